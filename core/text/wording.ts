// Names, numbers and lists as they stand in a sentence.

import { escapeLine } from "./escapes.ts";

/** A user's text inside a message: quoted, on one line, and cut short if it is long. */
export function quote(text: string): string {
  return `"${escapeLine(text.length > 64 ? `${text.slice(0, 64)}…` : text).toWellFormed()}"`;
}

/** `136704` as `136,704`. */
export function grouped(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 block`, `2 blocks`. */
export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** `a, b, c and 7 more`. If `items` are only the first of a longer list, `total` is its length. */
export function some(items: readonly string[], most = 5, total: number = items.length): string {
  const shown = items.slice(0, most);
  return shown.join(", ") + andMore(total - shown.length);
}

/** `[4, 5, 6, 9]` as `4-6, 9`. After `most` runs it counts the numbers that are left, of `total`. */
export function ranges(numbers: readonly number[], most = Infinity, total: number = numbers.length): string {
  const runs: string[] = [];
  let first = 0;
  for (let last = 0; first < numbers.length && runs.length < most; first = ++last) {
    while (numbers[last + 1] === numbers[last] + 1) last++;
    runs.push(first === last ? `${numbers[first]}` : `${numbers[first]}-${numbers[last]}`);
  }
  return runs.join(", ") + andMore(total - first);
}

function andMore(count: number): string {
  return count > 0 ? ` and ${grouped(count)} more` : "";
}
