/** The page: what the user has given and done, which makes the question, and the answer so far. */

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { PUZZLE_NETLIST } from "../examples.js";
import type { Edit, GivenFile, Puzzle, Question, View } from "../messages.js";
import { Answer } from "./answer.js";
import { asset } from "./assets.js";
import { Bench } from "./bench.js";
import { Downloads } from "./downloads.js";
import type { Engine } from "./engine.js";
import { Files } from "./files.js";
import { Lesson } from "./lesson.js";
import { Status, Welcome } from "./status.js";
import { Table, TYPED } from "./table.js";

const EMPTY: Question = { files: [], stuckAt: false, edits: [] };

let fileCount = 0;
const given = (name: string, content: Blob): GivenFile => ({ id: ++fileCount, name, content });
const packaged = async (path: string): Promise<GivenFile> => given(path.replace(/.*\//, ""), await asset(path));

async function hiddenFault(engine: Engine): Promise<[GivenFile[], Puzzle]> {
  const netlist = await packaged(PUZZLE_NETLIST);
  const puzzle = await engine.call("puzzle", [await netlist.content.text(), Math.floor(Math.random() * 2 ** 31)]);
  return [[netlist, given("board.csv", new Blob([puzzle.measurements]))], puzzle];
}

/** A page is not told the folders, so files of one name get a number. */
function named(files: readonly File[]): GivenFile[] {
  const counts = new Map<string, number>();
  return files
    .toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))
    .map((file) => {
      const count = (counts.get(file.name) ?? 0) + 1;
      counts.set(file.name, count);
      return given(count > 1 ? file.name.replace(/(?=\.|$)/, `(${count})`) : file.name, file);
    });
}

/** Each question's view starts from the one before, so that the page does not jump. `isStale` holds until its device is told. */
function useAnswer(engine: Engine, question: Question): View & { isStale?: boolean } {
  const [view, setView] = useState<View & { isStale?: boolean; of?: Question["files"] }>({});
  useEffect(() => {
    let isCurrent = true;
    const { files } = question;
    if (files.length === 0) {
      engine.stop();
      return setView({});
    }
    const fresh = {
      progress: "Starting",
      error: undefined,
      next: undefined,
      wasStopped: false,
      isStale: true,
      of: files,
    };
    setView((old) => ({ ...(old.of === files && old), ...fresh }));
    const onView = (more: View): void =>
      setView((old) => (isCurrent ? { ...old, ...more, isStale: old.isStale && !more.device } : old));
    engine.call("ask", [question], onView).catch(({ message }) => onView({ error: message, progress: undefined }));
    return () => {
      isCurrent = false;
    };
  }, [engine, question]);
  return view;
}

/** Files may be dropped anywhere. Says whether some are over the page. */
function useDrop(onFiles: (files: File[]) => void): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listen = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover");
      if (event.type === "drop") onFiles([...event.dataTransfer.files]);
    };
    const types = ["dragover", "dragleave", "drop"] as const;
    for (const type of types) addEventListener(type, listen);
    return () => {
      for (const type of types) removeEventListener(type, listen);
    };
  });
  return isOver;
}

export function App({ engine }: { engine: Engine }): JSX.Element {
  const [question, setQuestion] = useState(EMPTY);
  const [puzzle, setPuzzle] = useState<Puzzle>();
  /** An example gives way to the user's own files. */
  const [isExample, setExample] = useState(false);
  const [isTyping, setTyping] = useState(false);
  const view = useAnswer(engine, question);
  /** What is being fetched or drawn. Any later choice of files overtakes it. */
  const awaited = useRef<object>(undefined);
  const [isHiding, setHiding] = useState(false);

  const change = (changes: Partial<Question>): void => setQuestion((old) => ({ ...old, ...changes }));
  const setFiles = (files: readonly GivenFile[], example = false, hidden?: Puzzle): void => {
    setQuestion({ ...EMPTY, files, stuckAt: hidden !== undefined || (question.stuckAt && !puzzle) });
    awaited.current = undefined;
    setHiding(false);
    setExample(example);
    setPuzzle(hidden);
    setTyping(isTyping && !example && files.length > 0);
  };
  const add = (files: readonly GivenFile[], kept: readonly GivenFile[]): void => {
    const names = new Set(files.map(({ name }) => name));
    setFiles([...kept.filter(({ name }) => !names.has(name)), ...files]);
  };
  const addOwn = (files: readonly File[]): void => {
    if (files.length > 0) add(named(files), isExample ? [] : question.files);
  };
  const addTyped = async (rows: string[][]): Promise<void> => {
    const design = view.files?.filter(({ role }) => role === "netlist" || role === "library").map(({ id }) => id);
    const kept = question.files.filter(({ id }) => !isExample || design?.includes(id));
    add([given(TYPED, new Blob([await engine.call("csvOf", [rows])]))], kept);
  };
  const setExampleOnce = async (coming: Promise<[GivenFile[], Puzzle?]>): Promise<void> => {
    awaited.current = coming;
    const [files, hidden] = await coming;
    if (awaited.current === coming) setFiles(files, true, hidden);
  };
  const learn = (): void => {
    setHiding(true);
    void setExampleOnce(hiddenFault(engine));
  };
  const setEdits = (edits: readonly Edit[]): void => change({ edits, device: view.device?.index });

  const bench = { view, edits: question.edits, setEdits };
  return (
    <div class={useDrop(addOwn) ? "workbench dragging" : "workbench"}>
      <aside>
        <Files
          files={question.files}
          view={view}
          onAdd={addOwn}
          onChange={(files) => setFiles(files, isExample && files.length > 0)}
          onExample={(paths) => setExampleOnce(Promise.all(paths.map(packaged)).then((files) => [files]))}
          onLearn={learn}
          onType={view.circuit && !isTyping && !puzzle ? () => setTyping(true) : undefined}
        />
        {view.device &&
          (puzzle ? (
            <Lesson {...bench} key={question.files[1].id} puzzle={puzzle} onAgain={learn} />
          ) : (
            <Bench {...bench} engine={engine} />
          ))}
        {view.commands && !puzzle && <Downloads engine={engine} view={view} question={question} />}
      </aside>
      <main class="answer">
        {isHiding && <p role="status">Hiding a fault…</p>}
        {question.files.length === 0 ? (
          <Welcome />
        ) : (
          <Status
            view={view}
            onStop={() => engine.stop()}
            onAgain={() => change(question.edits.length > 0 ? {} : { device: undefined })}
          />
        )}
        {isTyping && <Table circuit={view.circuit} onUse={addTyped} onClose={() => setTyping(false)} />}
        <Answer engine={engine} view={view} question={question} change={change} isLesson={puzzle !== undefined} />
      </main>
    </div>
  );
}
