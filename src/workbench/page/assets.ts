/** What the page carries as data. */

const elements = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>("[data-asset]")];

export const assetNames = (): string[] => elements().map(({ dataset }) => dataset.asset as string);

export function asset(name: string): Promise<Blob> {
  const text = atob(elements().find(({ dataset }) => dataset.asset === name)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}
