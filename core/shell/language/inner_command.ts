// A command such as `crash`, `at` or `race` runs another. It gets the rest of its pipeline as text, without the quotes if
// that is one word. Nothing in that text is expanded here, since a `$(…)` would then run on the real disk.

import type { Frame } from "../context.ts";
import { literalOf, outlineOf, type Pipeline, type Statement, type Word } from "./syntax.ts";

export function stagesOf({ stages, text: whole }: Pipeline, { scope, shell }: Frame): Statement[] {
  const [first] = stages;
  if (first.kind !== "simple" || first.words.length === 0) return stages;
  const { words, wordEnds, redirections } = first;
  const name = literalOf(words[0]) ?? "";
  const own = shell.manual.ownWordCount(name, (at) => outlineOf(words[at + 1]));
  if (own === undefined || scope.function(name) || words.length <= own) return stages;
  if (words.length === 2 && literalOf(words[1]) === "--help") return stages;
  const text = whole.slice(wordEnds[own]).trim();
  const isOneWord = stages.length === 1 && words.length === own + 2 && redirections.length === 0;
  if (text === "" || (isOneWord && literalOf(words.at(-1)!) !== undefined)) return stages;
  const inQuotes = isOneWord ? /^["“„”](.*)["“”]$/s.exec(text)?.[1].replace(/\\([$`\\"])/g, "$1") : undefined;
  const inner: Word = [{ kind: "text", text: inQuotes ?? text, quoted: true }];
  return [{ ...first, redirections: [], words: [...words.slice(0, own + 1), inner] }];
}
