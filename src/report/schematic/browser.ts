/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/// <reference lib="dom.asynciterable" />

/** Pan, zoom, search and the choice of a diagnosis. Its source text goes into the page, so it may use nothing outside itself. */
export function makeInteractive(section: HTMLElement): void {
  const svg = section.querySelector<SVGSVGElement>("svg.schematic");
  if (!svg) return;
  const one = <Found extends Element>(selector: string): Found => section.querySelector(selector) as Found;
  const parts = [...svg.querySelectorAll<SVGGElement>(".part")];
  const view = svg.viewBox.baseVal;
  const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
  const status = one<HTMLElement>(".status");
  const pointAt = (x: number, y: number): DOMPoint => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM()?.inverse());

  const zoom = (factor: number, { x, y } = { x: view.x + view.width / 2, y: view.y + view.height / 2 }): void => {
    const scale = Math.min(Math.max(factor, 60 / view.width), (4 * Math.max(whole.width, 500)) / view.width);
    Object.assign(view, {
      x: x - (x - view.x) * scale,
      y: y - (y - view.y) * scale,
      width: view.width * scale,
      height: view.height * scale,
    });
  };
  const frame = (shown: readonly Element[]): void => {
    if (shown.length === 0) return;
    const boxes = shown.map((part) => part.getBoundingClientRect());
    const from = pointAt(Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top)));
    const to = pointAt(Math.max(...boxes.map((box) => box.right)), Math.max(...boxes.map((box) => box.bottom)));
    const [width, height] = [Math.max(to.x - from.x + 80, 600), Math.max(to.y - from.y + 80, 300)];
    Object.assign(view, { x: (from.x + to.x - width) / 2, y: (from.y + to.y - height) / 2, width, height });
  };

  /** Where the whole is too small to read, starts at the suspects, or at the likeliest if they lie far apart. */
  const openReadably = (): void => {
    const READABLE_SCALE = 0.85;
    const isReadable = (): boolean => (svg.getScreenCTM()?.a ?? 1) >= READABLE_SCALE;
    const ranked = [...section.querySelectorAll<HTMLElement>("button[data-part]")].flatMap(({ dataset }) =>
      dataset.part?.split(" "),
    );
    const suspects = [...new Set(ranked)].flatMap((id) => parts.filter(({ dataset }) => dataset.id === id));
    for (let count = suspects.length; count > 0 && !isReadable(); count >>= 1) {
      frame(suspects.slice(0, count));
      if (isReadable()) zoom(Math.max(1, svg.getScreenCTM()?.a ?? 1));
    }
  };
  openReadably();

  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(event.deltaY / 500), pointAt(event.clientX, event.clientY));
  });
  let grabbed: DOMPoint | undefined;
  svg.addEventListener("pointerdown", (event) => {
    grabbed = pointAt(event.clientX, event.clientY);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const now = pointAt(event.clientX, event.clientY);
    if (grabbed) Object.assign(view, { x: view.x + grabbed.x - now.x, y: view.y + grabbed.y - now.y });
  });
  svg.addEventListener("lostpointercapture", () => {
    grabbed = undefined;
  });
  one(".zoom-in").addEventListener("click", () => zoom(0.7));
  one(".zoom-out").addEventListener("click", () => zoom(1 / 0.7));
  one(".fit").addEventListener("click", () => Object.assign(view, whole));

  const markFound = (found: readonly SVGGElement[]): void => {
    for (const part of parts) part.classList.toggle("found", found.includes(part));
    frame(found);
  };
  const search = one<HTMLInputElement>("input");
  search.addEventListener("input", () => {
    const text = search.value.trim().toLowerCase();
    const having = (test: (name: string) => boolean): SVGGElement[] =>
      text === ""
        ? []
        : parts.filter(({ dataset }) =>
            [dataset.name, dataset.net, dataset.unit].some((name) => test(name?.toLowerCase() ?? "")),
          );
    const exact = having((name) => name === text);
    const found = exact.length > 0 ? exact : having((name) => name.includes(text));
    markFound(found);
    status.textContent = text === "" ? "" : found.length > 0 ? `${found.length} found` : "Not in this drawing";
  });
  svg.addEventListener("keydown", (event) => {
    const [right, down] = ["ArrowLeft ArrowRight", "ArrowUp ArrowDown"].map(
      (keys) => [0, -1, 1][keys.split(" ").indexOf(event.key) + 1],
    );
    const factor = { "+": 0.7, "=": 0.7, "-": 1 / 0.7 }[event.key];
    if ((!right && !down && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (factor) zoom(factor);
    else Object.assign(view, { x: view.x + (right * view.width) / 8, y: view.y + (down * view.height) / 8 });
  });

  type Ids = ReadonlySet<string | undefined>;
  const idsIn = (text = ""): Ids => new Set(text.split(" ").filter(Boolean));
  const wires = [...svg.querySelectorAll<SVGElement>(".wire")];
  const light = (faulty: Ids, onPath: Ids): SVGGElement[] => {
    svg.classList.toggle("chosen", onPath.size > 0);
    for (const part of parts) {
      part.classList.toggle("on-path", onPath.has(part.dataset.id));
      part.classList.toggle("faulty", faulty.has(part.dataset.id));
    }
    for (const wire of wires)
      wire.classList.toggle("on-path", onPath.has(wire.dataset.from) && onPath.has(wire.dataset.to));
    return parts.filter((part) => onPath.has(part.dataset.id));
  };
  const reached = (start: Iterable<string | undefined>, from: "from" | "to", to: "from" | "to"): Ids => {
    const ids = new Set(start);
    for (const id of ids) for (const { dataset } of wires) if (dataset[from] === id) ids.add(dataset[to]);
    return ids;
  };

  const choice = one<HTMLSelectElement>("select");
  choice.addEventListener("change", () => {
    const { gates, path, length = "0" } = choice.selectedOptions[0].dataset;
    const shown = light(idsIn(gates), idsIn(path));
    status.textContent =
      shown.length < Number(length) ? `${shown.length} of the ${length} gates on this path are drawn` : "";
    if (shown.length > 0) frame(shown);
    else Object.assign(view, whole);
  });

  /** The simulated path if the suspect is a diagnosis by itself, and else every drawn way from it to a wrong net. */
  const pathFrom = (ids: string | undefined): Ids => {
    const own = [...choice.options].find(({ dataset }) => dataset.gates === ids);
    choice.selectedIndex = own?.index ?? 0;
    if (own) return idsIn(own.dataset.path);
    const toWrong = reached(
      parts.filter((part) => part.matches(".wrong")).map(({ dataset }) => dataset.id),
      "to",
      "from",
    );
    return new Set([...reached(idsIn(ids), "from", "to")].filter((id) => toWrong.has(id)));
  };
  for (const button of section.querySelectorAll<HTMLElement>("button[data-part]")) {
    button.addEventListener("click", () => {
      const ids = idsIn(button.dataset.part);
      const found = parts.filter(({ dataset }) => ids.has(dataset.id));
      markFound(found);
      frame([...found, ...light(new Set(), pathFrom(button.dataset.part))]);
      status.textContent = found.length > 0 ? "" : "Not in this drawing";
      svg.scrollIntoView({ block: "nearest" });
    });
  }
}
