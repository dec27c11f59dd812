// Breaks sentences into lines that fit a terminal.

export const USUAL_COLUMNS = 80;

/** Of several spaces, the last. */
export const SPACE = / (?! )/;

interface Margins {
  columns?: number;
  /** What the first line starts with. */
  lead?: string;
  /** How far the other lines are indented. */
  indent?: number;
}

/** A text breaks at spaces, and within a word that is longer than a line. The pieces of a list are never broken. */
export function wrap(
  text: string | string[],
  { columns = USUAL_COLUMNS, lead = "", indent = lead.length }: Margins = {},
): string[] {
  const isList = Array.isArray(text);
  const lines: string[] = [];
  let [line, width] = [lead, widthOf(lead)];
  for (const [i, word] of (isList ? text : text.split(SPACE)).entries()) {
    let gap = i > 0 ? " " : "";
    for (const piece of isList || widthOf(word) + indent <= columns ? [word] : word) {
      width += gap.length + widthOf(piece);
      if (width <= columns || line === "") line += gap + piece;
      else {
        lines.push(line.trimEnd());
        line = " ".repeat(Math.max(0, Math.min(indent, columns - widthOf(piece)))) + piece;
        width = widthOf(line);
      }
      gap = "";
    }
  }
  return [...lines, line];
}

/** `wrap`, as text that ends in a newline. */
export function paragraph(text: string | string[], margins?: Margins): string {
  return `${wrap(text, margins).join("\n").trimEnd()}\n`;
}

/** Pieces for `wrap`, each but the last with its comma. */
export function withCommas(items: string[]): string[] {
  return items.map((item, i) => i < items.length - 1 ? `${item},` : item);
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
