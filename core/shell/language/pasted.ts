// Lines and programs are often pasted from handouts. So a byte order mark and no-break spaces count as blanks, and a
// prompt before a line is passed over. quotes.ts deals with curly quotes.

/** Those of a Unix shell, of our terminal and manual, and of the ThreadOS loader and shell, and a slide's bullet. */
export const PROMPT =
  /[^\S\n]*(?:(?:(?:[\w.-]{1,64}(?:@\d+ |@[\w.-]{1,64}:[\w~/.-]{0,99})?)?\$|[%•]|shell\[\d+\]%)(?!\S)|-->)/y;

/** A newline, or how slides and word processors end a line. */
export const LINE_BREAK = /[\n\v\f\u2028\u2029]/y;

export const BLANKS_AND_COMMENT =
  /[^\S\n\v\f\u2028\u2029]*(?:\u200b[^\S\n\v\f\u2028\u2029]*)*(?:#[^\n\v\f\u2028\u2029]*)?/y;

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

const SIGNS: Record<string, string> = { "∗": "*", "∣": "|", "ˆ": "^", "˜": "~" };

/** Nobody types these. A PDF or a slide puts them there, in names and in text alike. */
export function withoutTypesetting(program: string): string {
  return program
    .replace(/[\ufb00-\ufb06∗∣ˆ˜]/g, (char) => SIGNS[char] ?? char.normalize("NFKC"))
    .replace(/[\u00ad\u200b\u200e\u2060\ufeff]/g, "")
    .replace(/[\v\u2028\u2029]/g, "\n");
}

/** For a program's text outside of quotes. Within them, a dash may be meant. */
export function withHyphens(text: string): string {
  return text.replace(/[‐‑‒–−]/g, "-");
}
