// Breaks sentences into lines that fit a terminal.

export const USUAL_COLUMNS = 80;

export interface Margins {
  columns?: number;
  /** What the first line starts with. */
  lead?: string;
  /** How far the other lines are indented. */
  indent?: number;
}

/** Breaks at spaces, and within a word only if it is longer than a line. */
export function wrap(
  text: string,
  { columns = USUAL_COLUMNS, lead = "", indent = lead.length }: Margins = {},
): string[] {
  const lines = [lead];
  const pieces = new RegExp(`\\S{1,${Math.floor(columns / 2) - 5}}`, "gu");
  let isFirst = true;
  for (const word of text.split(" ")) {
    (widthOf(word) + indent > columns ? word.match(pieces) ?? [] : [word]).forEach((piece, n) => {
      const longer = lines.at(-1) + (isFirst || n > 0 ? "" : " ") + piece;
      if (widthOf(longer) <= columns) lines[lines.length - 1] = longer;
      else lines.push(" ".repeat(indent) + piece);
      isFirst = false;
    });
  }
  return lines;
}

/** `wrap`, as text that ends in a newline. */
export function paragraph(text: string, margins?: Margins): string {
  return `${wrap(text, margins).join("\n")}\n`;
}

export type Term = [term: string, meaning: string];

/** Each meaning beside its term, or below it where the terms take up too much of the line. */
export function glossary(terms: Term[], columns = USUAL_COLUMNS): string {
  const width = Math.max(...terms.map(([term]) => term.length)) + 2;
  return terms.map(([term, meaning]) =>
    width <= columns / 2
      ? paragraph(meaning, { columns, lead: term.padEnd(width) })
      : `${term}\n${paragraph(meaning, { columns, lead: "      " })}`
  ).join("");
}

/** Errs on the wide side: any character from U+1100 on may take two columns. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u1100-\ud7ff\ue000-\uffff]/g)?.length ?? 0);
}
