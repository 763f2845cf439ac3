/** Faulty netlists for other tools to judge, made by editing the text of a .bench file. */

/** As ABC and Atalanta want it. */
export const plainBench = (text: string): string =>
  text
    .replace(/#.*|[ \t\r]/g, "")
    .replace(/\w+\(/g, (type) => type.toUpperCase())
    .replaceAll("=", " = ")
    .replaceAll(",", ", ");

/** With a site tied off, or nothing if no gate reads it. `text` is plain. */
export function withStuck(text: string, fault: string): string | undefined {
  const [, net, reader, repeat = "1", value] = /^(.*?)(?:->(.*?))?(?:#(\d+))?\/([01])$/.exec(fault) as string[];
  let seen = 0;
  const edited = text.replace(/^(\S+) = (\w+)\((.*)\)/gm, (line, gate: string, type: string, pins: string) => {
    if (reader && gate !== reader) return line;
    const isHit = (pin: string): boolean => pin === net && (!reader || ++seen === Number(repeat));
    return `${gate} = ${type}(${pins
      .split(", ")
      .map((pin) => (isHit(pin) ? "tied_off" : pin))
      .join(", ")})`;
  });
  return edited === text ? undefined : `${edited}\ntied_off = ${value === "1" ? "vdd" : "gnd"}\n`;
}
