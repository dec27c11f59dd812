// Lines and programs are often pasted from handouts. So a byte order mark, no-break spaces and curly quotes count
// as what they look like, and a prompt before a line is passed over. The patterns here are all sticky.

/** The marks that open a quote, each with those that close it. */
export const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": '”“"', "„": '“”"', "‘": "’'" };

/**
 * Marks that are also apostrophes, inches and commas. They quote only as a pair around whole words.
 * The same goes for a straight quote that is closed by a curly one alone.
 */
export const PAIRED_MARKS =
  /(?:[’‚′'](?<single>[^\n’‘′']*(?:(?<=\p{L})’\p{L}[^\n’‘′']*)*)[’‘′']|[”″"][^\n”“″"]*[”“″"])(?![^\s&|<>;)])/uy;

export const PAIRED_DOUBLE_CLOSERS = '”“″"';

/** Inside a word, with the real closing mark still to come. */
export const APOSTROPHE = /(?<=\p{L})’(?=\p{L}[^\n‘’]*’)/uy;

/** Those of a Unix shell, of our terminal and manual, and of the ThreadOS loader and shell, and a slide's bullet. */
export const PROMPT =
  /[^\S\n]*(?:(?:(?:[\w.-]{1,64}(?:@\d+ |@[\w.-]{1,64}:[\w~/.-]{0,99})?)?\$|[%•]|shell\[\d+\]%)(?!\S)|-->)/y;

/** A newline, or how slides and word processors end a line. */
export const LINE_BREAK = /[\n\v\f\u2028\u2029]/y;

export const BLANKS_AND_COMMENT = /(?:[^\S\n\v\f\u2028\u2029]|\u200b)*(?:#[^\n\v\f\u2028\u2029]*)?/y;

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** Nobody types a ligature or a soft hyphen: a PDF puts them there, in names and in text alike. */
export function withoutTypesetting(program: string): string {
  return program.replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize("NFKC")).replaceAll(
    "\u00ad",
    "",
  );
}
