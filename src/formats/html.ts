const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Markup, as opposed to text. Only `html` and `trusted` make it. */
export class Markup {
  constructor(readonly source: string) {}
}

type Piece = Markup | string | number | false | undefined | readonly Piece[];

function render(piece: Piece): string {
  if (piece instanceof Markup) return piece.source;
  if (Array.isArray(piece)) return piece.map(render).join("");
  return piece === false || piece === undefined ? "" : String(piece).replace(/[&<>"']/g, (char) => ENTITIES[char]);
}

/** A template in which every value is text, unless it is markup already. */
export function html(parts: TemplateStringsArray, ...values: Piece[]): Markup {
  return new Markup(parts.reduce((source, part, i) => source + render(values[i - 1]) + part));
}

/** For markup that holds nothing of the user's, or that a DOM has serialised. */
export const trusted = (source: string): Markup => new Markup(source);

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 1400px; margin: 1.5em auto; padding: 0 1em }
h1 { font-size: 1.6em } h2 { font-size: 1.2em; margin-top: 1.6em; border-bottom: 1px solid #d0d7de }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; margin-bottom: 1.2em }
caption { text-align: left; font-weight: 600; padding-bottom: .3em }
th, td { padding: .2em .6em; text-align: right; border-bottom: 1px solid #e3e7eb } th { vertical-align: bottom }
th:first-child, td:first-child { text-align: left }`;

/** `policy` is a Content Security Policy. */
export function page(title: string, style: string, body: Markup, policy?: string): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${policy && html`<meta http-equiv="Content-Security-Policy" content="${policy}">`}
<title>${title}</title><style>${trusted(STYLE + style)}</style></head>
<body><h1>${title}</h1>
${body}
</body></html>
`.source;
}
