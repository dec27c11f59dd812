// Reads the text of a lesson: lines to type, each behind the name of its terminal, among notes and headings.

import { plainWord } from "../../lookalikes.ts";
import { UsageError } from "../../shell/errors.ts";
import { LineJoiner } from "../../shell/language/joiner.ts";
import { withPlainLineEnds } from "../../shell/language/pasted.ts";
import { encodingOf, withoutEndMark } from "../../shell/program_text.ts";
import { asText, grouped } from "../../text.ts";

export const MAX_LESSON_BYTES = 1024 * 1024;

/** `ada$ ls`, `ada@2 $ ls` as the page shows it, and `$ ls` for the terminal of the line before. */
const TYPED = /^(\s*)(?:([\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,63})(?:@\d+\s)?)?\$(?:\s(.*))?$/u;
const FENCE = /^\s*(```|~~~)/;
const HEADING = /^ {0,3}#{1,6}\s+(.*?)[\s#]*$/;

/** Each has the number of its first line in the text. */
export type Part = { line: number } & (Heading | Note | Typed);

interface Heading {
  kind: "heading";
  text: string;
}

interface Note {
  kind: "note";
  text: string;
}

export interface Typed {
  kind: "typed";
  terminal: string;
  text: string;
  /** The lines right below it outside of a code block. They are its output or a note, which only a run can tell. */
  below: string[];
}

export function readLesson(bytes: Uint8Array): Part[] {
  const lines = withPlainLineEnds(decode(bytes)).split("\n");
  const parts: Part[] = [];
  let [isFenced, isBelowTyped, terminal] = [false, false, "you"];
  for (let at = 0; at < lines.length; at++) {
    const [text, line, latest] = [lines[at], at + 1, parts.at(-1)];
    const typed = text.replace(/^\p{Cf}+/u, "").match(TYPED);
    if (typed) {
      terminal = typed[2] === undefined ? terminal : plainWord(typed[2]).normalize();
      const command = joinCommand(typed[3] ?? "", { lines, at, indent: typed[1] });
      parts.push({ kind: "typed", line, terminal, text: command.text, below: [] });
      [at, isBelowTyped] = [command.end, true];
    } else if (FENCE.test(text)) [isFenced, isBelowTyped] = [!isFenced, false];
    else if (isFenced && isBelowTyped) continue; // the output, which comes from the run
    else if (!isFenced && HEADING.test(text)) {
      parts.push({ kind: "heading", line, text: text.match(HEADING)![1] });
      isBelowTyped = false;
    } else if (isBelowTyped && text.trim() !== "") (latest as Typed).below.push(text);
    else if (latest?.kind === "note") latest.text += `\n${text}`;
    else if (text.trim() !== "") parts.push({ kind: "note", line, text });
    else isBelowTyped = false;
  }
  if (parts.some(({ kind }) => kind === "typed")) return parts;
  throw new UsageError("it has no line to type; such a line starts with a name, as in ada$ open notes w");
}

function decode(bytes: Uint8Array): string {
  if (bytes.length > MAX_LESSON_BYTES) {
    throw new UsageError(`it is too large; the limit for a lesson is ${grouped(MAX_LESSON_BYTES)} bytes`);
  }
  const encoding = encodingOf(bytes);
  const isWindowsText = encoding === "utf-8" && asText(bytes) === undefined;
  const text = new TextDecoder(isWindowsText ? "windows-1252" : encoding).decode(bytes);
  if (/[\0-\cF]/.test(text)) throw new UsageError("it is a binary file, and a lesson is plain text");
  return withoutEndMark(text);
}

/** A command goes on until it is whole. Its further lines may have the second prompt, if all of them do. */
function joinCommand(
  first: string,
  { lines, at, indent }: { lines: string[]; at: number; indent: string },
): { text: string; end: number } {
  const joiner = new LineJoiner();
  const hasPrompts = lines[at + 1]?.startsWith(`${indent}> `);
  let [joined, end] = [joiner.add(first), at];
  while (!joined) {
    const next = lines[++end];
    if (next === undefined || (!joiner.isInDocument && (FENCE.test(next) || TYPED.test(next)))) {
      throw new UsageError(`line ${at + 1}: the command does not end; a quote or a loop may still be open`);
    }
    const text = next.startsWith(indent) ? next.slice(indent.length) : next;
    joined = joiner.add(hasPrompts ? text.replace(/^> ?/, "") : text);
  }
  return { text: joined.command, end };
}

/** Whether a lesson's lines say what was printed. In them, `…` stands for any text. */
export function saysOutput(line: string, printed: string): boolean {
  const plain = (text: string) => text.trim().replace(/\s+/g, " ");
  const pieces = plain(line).split(/…|\.\.\./);
  return printed.split("\n").map(plain).some((candidate) => {
    if (pieces.length === 1) return candidate === pieces[0];
    return candidate.startsWith(pieces[0]) && pieces.every((piece) => candidate.includes(piece));
  });
}
