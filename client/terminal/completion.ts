// What Tab does with the server's candidates.

import { escapeLine, grouped } from "../../core/text.ts";
import { characters, widthOf } from "./characters.ts";
import type { Line } from "./line.ts";

const MOST_LISTED = 200;

/** The line with as much as is certain added, or undefined if nothing is. */
export function complete(line: Line, { start, words }: { start: number; words: string[] }): Line | undefined {
  if (words.length === 1) {
    const from = line.after.startsWith(" ") ? line.moveTo(line.right) : line;
    return from.replaceTo(start, `${words[0]} `);
  }
  const prefix = commonPrefix(words);
  return prefix.length > line.cursor - start ? line.replaceTo(start, prefix) : undefined;
}

function commonPrefix([first = "", ...others]: string[]): string {
  let prefix = "";
  for (const { text } of characters(first)) {
    if (!others.every((word) => word.startsWith(prefix + text))) break;
    prefix += text;
  }
  // Half an escape would swallow the next character typed.
  return prefix.replace(/\\(.?)/gs, (escape, escaped) => escaped ? escape : "");
}

/** The words in columns, to be read downwards, as `ls` has them. */
export function tabulate(words: string[], width: number): string {
  const shown = words.slice(0, MOST_LISTED).map(escapeLine);
  const columnWidth = Math.max(...shown.map(widthOf)) + 2;
  const height = Math.ceil(shown.length / Math.max(1, Math.floor(width / columnWidth)));
  const rows = Array.from({ length: height }, () => "");
  shown.forEach((word, i) => rows[i % height] += word + " ".repeat(columnWidth - widthOf(word)));
  if (words.length > shown.length) rows.push(`and ${grouped(words.length - shown.length)} more`);
  return rows.map((row) => row.trimEnd()).join("\n");
}
