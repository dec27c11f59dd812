// Reads the text of a lesson: lines to type, each behind the name of its terminal, among notes and headings.

import type { BootOptions } from "../../kernel/kernel.ts";
import { notText, UsageError } from "../../shell/errors.ts";
import { LineJoiner } from "../../shell/language/joiner.ts";
import { withPlainLineEnds } from "../../shell/language/pasted.ts";
import { fileText } from "../../text/file_text.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { grouped } from "../../text/mod.ts";

export const MAX_LESSON_BYTES = 1024 * 1024;

/** `ada$ ls`, `ada@2 $ ls` as the page shows it, and `$ ls` for the terminal of the line before. It may be a list's item. */
const TYPED =
  /^\p{Cf}*(\s*)(?:(?:[-*+•]|\d+[.)])\s+)?(?:([\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,63})(?:@\d+\s)?)?\$(\s|$)?(.*)$/u;
const FENCE = /^\s*(```|~~~)/;
const HEADING = /^ {0,3}#{1,6}\s+(.*)$/;
const UNDERLINE = /^ {0,3}(={3,}|-{3,})\s*$/;
/** In prose: a comment, or else code or an escape, which may look like one. */
const COMMENT_OR_LITERAL = /(?<!`)(`{1,8})(?!`).*?(?<!`)\1(?!`)|\\.|<!--.*?(?:-->|$)/gs;

/** In characters. The next paragraph after this much is a note of its own, so that each fits a projector. */
const FULL_NOTE = 200;

/** A lesson as it is handed to a player. */
export interface LessonFile {
  /** Without its extension it is the title, unless the lesson starts with a heading. */
  name: string;
  bytes: Uint8Array;
  /** The disk and the rules that it starts with, if not the usual ones. */
  start?: Pick<BootOptions, "image" | "rules">;
  /** The width to which its commands fit what they print, if it is narrower than usual. */
  columns?: number;
}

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
  /** The lines right below it. They are its input, its output or a note, which only a run can tell. */
  below: string[];
  /** It is in a code block, which holds no notes. */
  isFenced: boolean;
}

export function readLesson(bytes: Uint8Array): Part[] {
  const parts = new Reader(linesOf(bytes)).read();
  if (parts.some(({ kind }) => kind === "typed")) return parts;
  throw new UsageError("it has no line to type; such a line starts with a name, as in ada$ open notes w");
}

/** The text that is played, without the comments. */
export function textOf(bytes: Uint8Array): string {
  const lines = linesOf(bytes);
  new Reader(lines).read();
  return lines.join("\n");
}

function linesOf(bytes: Uint8Array): string[] {
  return withoutComments(withPlainLineEnds(decode(bytes))).split("\n");
}

export function titleOf({ name }: LessonFile, [first]: Part[]): string {
  return first.kind === "heading" ? first.text : name.replace(/(?<=.)\.\w+$/, "");
}

/** It takes the comments out of the prose among its lines, since only it can tell prose from commands and input. */
class Reader {
  readonly #lines: string[];
  readonly #parts: Part[] = [];
  readonly #terminals = new Set<string>();
  #terminal = "you";
  #at = 0;
  #isFenced = false;
  /** Of the latest note. To look at its end would copy all of it, for each line. */
  #isAfterEmptyLine = false;
  /** The line after the paragraph that has lost its comments. */
  #cleanUntil = 0;
  /** The typed line that the next line would be right below. */
  #above: Typed | undefined;

  constructor(lines: string[]) {
    this.#lines = lines;
  }

  read(): Part[] {
    for (; this.#at < this.#lines.length; this.#at++) {
      const text = this.#lines[this.#at];
      if (this.#typedIn(text)) this.#readTyped();
      else if (FENCE.test(text)) this.#readFence();
      else if (this.#isFenced) this.#above?.below.push(text);
      else this.#readProse();
    }
    return this.#parts;
  }

  /** Without a space after the `$`, only the name of a known terminal makes a prompt, and not such as US$5. */
  #typedIn(text: string): { indent: string; name: string; command: string } | undefined {
    const [, indent, given, space, command] = text.match(TYPED) ?? [];
    const name = given === undefined ? this.#terminal : plainWord(given).normalize();
    const isPrompt = space !== undefined || command === "" ||
      (given !== undefined && this.#terminals.has(name));
    return isPrompt ? { indent, name, command } : undefined;
  }

  /** A command goes on until it is whole. Its further lines may have the second prompt, if all of them do. */
  #readTyped(): void {
    const [lines, line, joiner] = [this.#lines, this.#at + 1, new LineJoiner()];
    const { indent, name, command } = this.#typedIn(lines[this.#at])!;
    this.#terminals.add(this.#terminal = name);
    const hasPrompts = lines[this.#at + 1]?.startsWith(`${indent}> `);
    let joined = joiner.add(command);
    let cause = "a quote or a loop may still be open";
    while (!joined) {
      if (joiner.isInDocument) cause = joiner.hint ?? cause;
      const next = lines[++this.#at];
      if (next === undefined || (!joiner.isInDocument && (FENCE.test(next) || this.#typedIn(next)))) {
        throw new UsageError(`line ${line}: the command does not end; ${cause}`);
      }
      const text = next.startsWith(indent) ? next.slice(indent.length) : next;
      joined = joiner.add(hasPrompts ? text.replace(/^> ?/, "") : text);
    }
    const typed = {
      kind: "typed" as const,
      line,
      terminal: name,
      text: joined.command,
      below: [],
      isFenced: this.#isFenced,
    };
    this.#parts.push(this.#above = typed);
    if (!this.#isFenced) this.#readInput();
  }

  /** All up to a `^D` or `^C` is input, even what would be a heading or a new paragraph elsewhere. */
  #readInput(): void {
    const lines = this.#lines;
    for (let end = this.#at + 1; end < lines.length && !this.#typedIn(lines[end]); end++) {
      if (!/^\s*\^[CD]\s*$/.test(lines[end])) continue;
      this.#above!.below = lines.slice(this.#at + 1, end + 1);
      return void (this.#at = end);
    }
  }

  /** A code block with nothing to type is a part of a note. */
  #readFence(): void {
    this.#above = undefined;
    if (this.#isFenced) return void (this.#isFenced = false);
    let end = this.#at + 1;
    while (end < this.#lines.length && !FENCE.test(this.#lines[end])) end++;
    const block = this.#lines.slice(this.#at, end + 1);
    this.#isFenced = block.some((text) => this.#typedIn(text));
    if (this.#isFenced) return;
    this.#addToNote(block.join("\n"));
    this.#at = end;
  }

  #readProse(): void {
    if (this.#at >= this.#cleanUntil) this.#cleanParagraph();
    const text = this.#lines[this.#at];
    const isBlank = text.trim() === "";
    const isUnderlined = !isBlank && !this.#above && UNDERLINE.test(this.#lines[this.#at + 1] ?? "");
    const heading = isUnderlined ? text : text.match(HEADING)?.[1];
    if (heading !== undefined) {
      this.#parts.push({ kind: "heading", line: this.#at + 1, text: heading.trim() });
      if (isUnderlined) this.#at++;
    } else if (this.#above && !isBlank) return void this.#above.below.push(text);
    else if (!UNDERLINE.test(text)) this.#addToNote(text);
    this.#above = undefined;
  }

  #cleanParagraph(): void {
    const lines = this.#lines;
    const isProse = (text = "") => text.trim() !== "" && !FENCE.test(text) && !this.#typedIn(text);
    this.#cleanUntil = this.#at;
    while (isProse(lines[this.#cleanUntil])) this.#cleanUntil++;
    const paragraph = lines.slice(this.#at, this.#cleanUntil).join("\n");
    // An indented paragraph is code.
    if (!paragraph.includes("-->") || /^( {4}|\t)/.test(paragraph)) return;
    const clean = paragraph.replace(
      COMMENT_OR_LITERAL,
      (found) => /^<.*-->$/s.test(found) ? lineEndsOf(found) : found,
    );
    for (const [i, text] of clean.split("\n").entries()) lines[this.#at + i] = text;
  }

  #addToNote(text: string): void {
    const latest = this.#parts.at(-1);
    const isFull = latest?.kind === "note" && latest.text.length > FULL_NOTE && this.#isAfterEmptyLine;
    this.#isAfterEmptyLine = text === "";
    if (latest?.kind === "note" && !isFull) latest.text += `\n${text}`;
    else if (text.trim() !== "") this.#parts.push({ kind: "note", line: this.#at + 1, text });
  }
}

/** A comment that starts its line is for the lecturer alone. Its lines stay, empty, so that the numbers hold. */
function withoutComments(text: string): string {
  return text.replace(/^ {0,3}<!--(?:.*?-->|.*)/gms, (comment, at) => {
    if (comment.endsWith("-->")) return lineEndsOf(comment);
    throw new UsageError(`line ${text.slice(0, at).split("\n").length}: the comment has no --> to end it`);
  });
}

function lineEndsOf(text: string): string {
  return text.replace(/[^\n]/g, "");
}

function decode(bytes: Uint8Array): string {
  if (bytes.length > MAX_LESSON_BYTES) {
    throw new UsageError(`it is too large; the limit for a lesson is ${grouped(MAX_LESSON_BYTES)} bytes`);
  }
  return fileText(bytes) ?? notText("it");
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
