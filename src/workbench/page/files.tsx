/** The way in: the user's files, and the examples. */

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { plural } from "../../support/words.js";
import { EXAMPLES, SOURCE_EXAMPLE } from "../examples.js";
import { type FileState, type GivenFile, ROLES, type Role, type View } from "../messages.js";
import { assetNames } from "./assets.js";

/** Of a lot, only the logs that have a message get a line. */
const MOST_LISTED_LOGS = 6;

interface Props {
  readonly files: readonly GivenFile[];
  readonly view: View;
  onAdd(files: File[]): void;
  onChange(files: readonly GivenFile[]): void;
  onExample(paths: readonly string[]): void;
  onLearn(): void;
  onType?(): void;
}

function FileLine({
  file,
  state,
  onReplace,
}: {
  file: GivenFile;
  state?: FileState;
  onReplace(by: GivenFile[]): void;
}): JSX.Element {
  return (
    <li>
      <div class="row">
        <span class="grow">
          <span class={state?.isUnused ? "unused" : ""}>{file.name}</span>
          {state?.isUnused && " (not used)"}
        </span>
        {state && (
          <select
            aria-label={`What ${file.name} is`}
            value={state.role}
            onChange={({ currentTarget }) => onReplace([{ ...file, role: currentTarget.value as Role }])}
          >
            {ROLES.map((role) => (
              <option key={role}>{role}</option>
            ))}
          </select>
        )}
        <button type="button" class="button" aria-label={`Remove ${file.name}`} onClick={() => onReplace([])}>
          ×
        </button>
      </div>
      {state?.error && (
        <p class="problem" role="alert">
          {state.error}
        </p>
      )}
    </li>
  );
}

export function Files({ files, view, onAdd, onChange, onExample, onLearn, onType }: Props): JSX.Element {
  const chooser = useRef<HTMLInputElement>(null);
  const replace = (by: readonly GivenFile[]): void => {
    // The control that was used is about to go, and the keyboard needs a place to go on from.
    chooser.current?.focus();
    onChange(by);
  };
  const states = new Map(view.files?.map((state) => [state.id, state]));
  const isPlain = ({ id }: GivenFile): boolean =>
    !states.has(id) || (["log", "measurements"].includes(states.get(id)?.role ?? "") && !states.get(id)?.error);
  const plain = files.filter(isPlain);
  const listed = plain.length > MOST_LISTED_LOGS ? files.filter((file) => !isPlain(file)) : files;
  const examples = Object.entries({ ...EXAMPLES, ...SOURCE_EXAMPLE }).filter(([, [path]]) =>
    assetNames().includes(path),
  );
  return (
    <div class="card">
      <h2>Files</h2>
      <label class="drop">
        <b>Choose files, or drop them here</b>A netlist, and measurements or patterns with fail logs
        <input
          ref={chooser}
          type="file"
          multiple
          onChange={({ currentTarget: input }) => {
            onAdd([...(input.files ?? [])]);
            input.value = "";
          }}
        />
      </label>
      <ul>
        {listed.map((file) => (
          <FileLine
            key={file.id}
            file={file}
            state={states.get(file.id)}
            onReplace={(by) => replace(files.flatMap((one) => (one === file ? by : one)))}
          />
        ))}
        {listed !== files && <li>{plural(plain.length, listed.length > 0 ? "more file" : "file")}</li>}
      </ul>
      {files.length > 0 && (
        <div class="row">
          {onType && (
            <button type="button" class="button" onClick={onType}>
              Type measurements
            </button>
          )}
          <button type="button" class="button" onClick={() => replace([])}>
            Clear all
          </button>
        </div>
      )}
      <p class="legend">Or try an example:</p>
      <div class="row">
        {examples.map(([name, paths]) => (
          <button type="button" class="button" key={name} onClick={() => onExample(paths)}>
            {name}
          </button>
        ))}
        <button type="button" class="button" onClick={onLearn}>
          Find a hidden fault
        </button>
      </div>
    </div>
  );
}
