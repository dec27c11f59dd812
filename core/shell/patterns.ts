// Turns `*` patterns into the names that they match.

import { MAX_NAME_CHARS, normalized } from "../fs/names.ts";
import { grouped } from "../text.ts";
import type { ShellContext } from "./context.ts";
import { UsageError } from "./errors.ts";
import { MAX_PATTERNS, MAX_WORDS } from "./limits.ts";
import type { Word } from "./tokens.ts";

/** A pattern that matches nothing stays as it is, as in sh. A name that is found is never a flag. */
export async function expand(words: Word[], shell: ShellContext): Promise<Word[]> {
  const patterns = words.filter((word) => word.pattern).length;
  if (patterns === 0) return words;
  if (patterns > MAX_PATTERNS) {
    throw new UsageError(`the command has ${patterns} * patterns; the limit is ${MAX_PATTERNS}`);
  }
  const files = shell.view.names().map((text) => ({ text, quoted: true }));
  const expanded: Word[] = [];
  for (const word of words) {
    const matches = word.pattern && matcher(word.pattern);
    const found = matches ? files.filter(({ text }) => matches(text)) : [];
    expanded.push(...found.length > 0 ? found : [word]);
    if (matches) await shell.pace();
  }
  if (expanded.length <= MAX_WORDS) return expanded;
  throw new UsageError(
    `the command has ${grouped(expanded.length)} words; the limit is ${grouped(MAX_WORDS)}`,
  );
}

// Taking each part at its earliest place is always right, so nothing is tried twice.
export function matcher(pattern: string[]): (name: string) => boolean {
  const first = normalized(pattern[0]).replace(/^\//, "");
  const last = normalized(pattern.at(-1)!);
  const middle = pattern.slice(1, -1).filter(Boolean).slice(0, MAX_NAME_CHARS + 1).map(normalized);
  return (name) => {
    if (!name.startsWith(first)) return false;
    let at = first.length;
    for (const part of middle) {
      const found = name.indexOf(part, at);
      if (found < 0) return false;
      at = found + part.length;
    }
    return name.length - at >= last.length && name.endsWith(last);
  };
}
