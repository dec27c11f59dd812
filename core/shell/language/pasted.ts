// Lines and programs are often pasted from handouts, with prompts, odd blanks and odd line ends. quotes.ts deals with
// curly quotes.

/**
 * Those of a Unix shell, of our terminal and manual, and of the ThreadOS loader and shell, and a slide's bullet.
 * Before `|` or `)` it is a pattern of `case`.
 */
export const PROMPT =
  /[^\S\n]*(?:(?:(?:[\w.-]{1,64}(?:@\d+ |@[\w.-]{1,64}:[\w~/.-]{0,99})?)?\$|[%•]|shell\[\d+\]%)(?!\S|[ \t]*[|)])|-->)/y;

/** A newline, or how slides and word processors end a line. */
export const LINE_BREAK = /[\n\r\v\f\u2028\u2029]/y;

export const COMMENT = /#[^\n\r\v\f\u2028\u2029]*/y;

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

const ODD_BLANK = /\p{Zs}/u;
const INVISIBLE = /\p{Cf}/u;

/**
 * Says what parts words. To sh a no-break or a wide space is text. But no command's name has one, so it is a blank
 * before and behind a name, and from there on for as long as each word is followed by the same one.
 */
export class Blanks {
  /** The one odd blank that still parts words, or a plain space if none does. */
  #odd: string | undefined;

  /** No word of the command has been read yet. */
  get isAtStart(): boolean {
    return this.#odd === undefined;
  }

  restart(): void {
    this.#odd = undefined;
  }

  /** `next` follows a word. */
  narrowTo(next: string): void {
    this.#odd = this.has(next) ? next : " ";
  }

  narrowToPlain(): void {
    this.#odd = " ";
  }

  has(char: string): boolean {
    if (char === " " || char === "\t") return true;
    return this.isAtStart ? char > "~" && ODD_BLANK.test(char) : char === this.#odd;
  }

  /** Whether it is passed over before a token. */
  skips(char: string): boolean {
    return this.has(char) || (this.isAtStart && char > "~" && INVISIBLE.test(char));
  }
}
