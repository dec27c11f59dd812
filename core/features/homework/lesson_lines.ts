// A lesson that was written for a class, with the lines that homework needs: one `reveal` behind each `ask`.

import { UsageError } from "../../shell/errors.ts";
import type { Part, Typed } from "../lesson/script.ts";

/** What `ask` prints, which a pasted session has below it. */
export const ECHO_OF_ASK = /^What will this print\?.*\n?/m;

/** The commands of a line, with nothing in their quotes. */
export function commandsIn(line: string): string[] {
  return line.replace(/'[^']*'|"[^"]*"|[<>]&/g, "''").trim().split(/\s*[;&\n]+\s*/).filter(Boolean);
}

export function isAsk(part: Part): part is Part & Typed {
  return part.kind === "typed" &&
    commandsIn(part.text.split("<<")[0]).some((each) => /^ask\s+(?!--end\b)/.test(each));
}

export function forHomework(parts: Part[]): Part[] {
  // It goes backwards. This is the reveal of the question that comes next.
  let reveal: (Part & Typed) | undefined;
  return parts.toReversed().flatMap((part): Part[] => {
    if (part.kind !== "typed") return [part];
    const commands = commandsIn(part.text.split("<<")[0]);
    if (commands.some((each) => /^reveal\b/.test(each))) {
      // A student is shown all that comes before this line, and nothing of it.
      if (commands.length > 1 || /[|<>]/.test(commands[0])) {
        throw new UsageError(`line ${part.line}: give reveal a line of its own`);
      }
      // A class may be shown its chart before the right choice. Homework has no chart.
      return reveal && /^reveal\s+[^-#]/.test(reveal.text.trim()) ? [] : [reveal = { ...part }];
    }
    if (!isAsk(part)) return /^ask\s+--end$/.test(commands.join(";")) ? notesBelow(part) : [part];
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
