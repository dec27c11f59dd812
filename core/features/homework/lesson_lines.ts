// A lesson that was written for a class, with the lines that homework needs: one `reveal` behind each `ask`.

import { UsageError } from "../../shell/errors.ts";
import { parse, TYPED } from "../../shell/language/parser.ts";
import { BadSyntax } from "../../shell/language/scanner.ts";
import { outlineOf, type Statement } from "../../shell/language/syntax.ts";
import { plainWord } from "../../text/lookalikes.ts";
import type { Part, Typed } from "../lesson/script.ts";

/** What `ask` prints, which a pasted session has below it. */
export const ECHO_OF_ASK = /^What will this print\?.*\n?/m;

interface ParsedLine {
  /** The words of each command that it runs. */
  commands: string[][];
  /** If all of the line is one pipeline that starts with a plain command: its stages. */
  stages?: Statement[];
}

/** A line that the shell refuses has no command, and says so itself when it is played. */
function parsedLine(text: string): ParsedLine {
  try {
    const { body, commands, functions } = parse(text, TYPED);
    const pipelines = body.flatMap((chain) => chain.pipelines);
    const outermost = pipelines.flatMap(({ stages }) => stages);
    // To define a function is not to run its commands.
    const run = commands.filter((command) => functions.size === 0 || outermost.includes(command));
    return {
      commands: run.map(({ words }) => words.map((word) => plainWord(outlineOf(word)))),
      stages: pipelines.length === 1 && outermost[0].kind === "simple" ? outermost : undefined,
    };
  } catch (error) {
    if (error instanceof BadSyntax) return { commands: [] };
    throw error;
  }
}

export function isAsk(part: Part): part is Part & Typed {
  return part.kind === "typed" &&
    parsedLine(part.text).commands.some(([name, first = "--end"]) => name === "ask" && first !== "--end");
}

/** The words of the line's `reveal`, if it has one. */
export function revealIn(text: string): string[] | undefined {
  return parsedLine(text).commands.find(([name]) => name === "reveal");
}

/** Pipes belong to the command that is asked. */
export function onlyAsks(text: string): boolean {
  return parsedLine(text).stages !== undefined;
}

export function forHomework(parts: Part[]): Part[] {
  // It goes backwards. This is the reveal of the question that comes next.
  let reveal: (Part & Typed) | undefined;
  return parts.toReversed().flatMap((part): Part[] => {
    if (part.kind !== "typed") return [part];
    const { commands, stages } = parsedLine(part.text);
    if (revealIn(part.text)) {
      // A student is shown all that comes before this line, and nothing of it.
      if (stages?.length !== 1 || stages[0].redirections.length > 0) {
        throw new UsageError(`line ${part.line}: give reveal a line of its own`);
      }
      // A class may be shown its chart before the right choice. Homework has no chart.
      const choice = reveal && revealIn(reveal.text)![1];
      return choice && !choice.startsWith("-") ? [] : [reveal = { ...part }];
    }
    if (!isAsk(part)) return stages && String(commands) === "ask,--end" ? notesBelow(part) : [part];
    const added = reveal ? [] : [reveal = { ...part, text: "reveal", below: [] }];
    // What stands right below a question may be its answer.
    if (!part.isFenced) {
      reveal.below = [...part.below.filter((line) => !ECHO_OF_ASK.test(line)), ...reveal.below];
    }
    reveal = undefined;
    return [...added, { ...part, below: [] }];
  }).reverse();
}

function notesBelow({ line, below, isFenced }: Part & Typed): Part[] {
  return isFenced || below.length === 0 ? [] : [{ kind: "note", line, text: below.join("\n") }];
}
