// Turns what happens in one terminal into the pieces of a copy of it, for a presentation, a lesson or a recording.

import { escapeText } from "../text/mod.ts";
import type { TerminalText } from "../timeline/timeline.ts";
import type { Output } from "./frames.ts";

/** What a copy shows in the place of private output. */
const LEFT_OUT = "(private, and so left out)\n";

export type TextPiece = Pick<TerminalText, "style" | "text">;

/** What a terminal goes on from. `question` is the prompt of a command that waits for a line. */
export interface TerminalPast {
  shown: TextPiece[];
  question: string | undefined;
}

export function promptOf({ name, tid }: { name: string; tid: number }): string {
  return `${name}@${tid} $ `;
}

export class Transcriber {
  /** The latest output was private. What is typed until its command ends is an answer to it. */
  #isPrivate = false;

  /** A line for a command that reads has no `prompt`, since that came with the output. */
  typed(line: string, prompt?: string): TextPiece[] {
    return this.#isPrivate
      ? []
      : piecesOf(["prompt", prompt], ["plain", `${line.replaceAll("\n", "\n> ")}\n`]);
  }

  output({ stdout, stderr, info, remark, action, isPrivate = false }: Partial<Output>): TextPiece[] {
    const wasPrivate = this.#isPrivate;
    this.#isPrivate = isPrivate;
    if (isPrivate) return wasPrivate ? [] : piecesOf(["muted", LEFT_OUT]);
    const prompt = action?.kind === "input" ? action.prompt : undefined;
    return piecesOf(["plain", stdout], [info ? "muted" : "error", stderr], ["muted", remark], [
      "plain",
      prompt,
    ]);
  }
}

function piecesOf(...texts: [TextPiece["style"], string | undefined][]): TextPiece[] {
  return texts.flatMap(([style, text]) => text ? { style, text: escapeText(text) } : []);
}
