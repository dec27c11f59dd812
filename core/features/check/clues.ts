// Where to look for a fault: what the replay shows of their threads and their disk. It never says how to mend one.

import { accessClues, LINES_SHOWN } from "./accesses.ts";
import { byteClues } from "./byte_clues.ts";
import { crashClues } from "./crash_clues.ts";
import type { JavaFault } from "./faults.ts";
import { lastOf } from "./judge.ts";
import { callsTo, type Clue, distinct, headOf, lineOf } from "./places.ts";
import { rebootClues } from "./reboot_clues.ts";
import type { JavaProgram } from "./subject.ts";

/** The class and the method that serve a move, where that is not the file system's method of the same name. */
const SERVERS: Record<string, [string, string]> = {
  exec: ["Scheduler", "addThread"],
  exit: ["Scheduler", "deleteThread"],
  rawread: ["FileSystem", "format"],
  shutdown: ["FileSystem", "sync"],
  boot: ["FileSystem", "<init>"],
};

export function cluesTo(fault: JavaFault, program: JavaProgram): Clue[] {
  const { rule, mismatch } = fault;
  const { reply, move } = lastOf(mismatch);
  const clues = [
    ...reply.crash ? crashClues(mismatch, program) : rule.id === "equal-mode" ? samenessClues(program) : [],
    ...move.call === "shutdown" ? [] : rebootClues(mismatch, program),
    ...mismatch.symptom === "bytes" ? byteClues(mismatch, program) : [],
  ];
  if (!clues.some(({ place }) => place)) clues.push(...valueClues(fault, program));
  const [printed] = reply.printed.trim().split(/\r?\n/);
  if (printed && move.call !== "boot") clues.push({ text: `It printed: ${printed.slice(0, 200)}` });
  return clues;
}

function samenessClues(program: JavaProgram): Clue[] {
  const lines = [...program].flatMap(([owner, { methods }]) =>
    methods.flatMap(({ name, textsBySameness }) =>
      textsBySameness.filter(({ text }) => /^(r|w|w\+|a)$/.test(text))
        .flatMap(({ line }) => lineOf({ owner, method: name, line }, program) ?? [])
    )
  );
  return distinct(lines).slice(0, LINES_SHOWN).map((place) => ({
    text: "Guess: a mode is compared with == or != at",
    place,
  }));
}

/** The method and the blocks of the call that the rule is about, and the blocks of the one that shows the fault. */
function valueClues({ rule, mismatch: { moves, replies } }: JavaFault, program: JavaProgram): Clue[] {
  const cause = moves.findLastIndex(({ move, facts }) =>
    rule.suspect ? move.call === rule.suspect : rule.touches(move, facts)
  );
  const [{ call }, last] = [moves[cause].move, moves.length - 1];
  const blocks = [...new Set([cause, last])].flatMap((index) =>
    accessClues(replies[index].accesses, {
      who: index === last ? "The call" : `The earlier ${call}`,
      program,
    })
  );
  // The kernel may have refused the call itself, or have dropped its result.
  const suspectsKernel = cause === last && (blocks.length === 0 || replies[last].value < 0);
  const guesses = methodClues(call, { suspectsKernel, program });
  if (call === "rawread") return guesses;
  return [...guesses, ...blocks.length > 0 ? blocks : [{ text: "It did not reach the disk." }]];
}

function methodClues(
  call: string,
  { suspectsKernel, program }: { suspectsKernel: boolean; program: JavaProgram },
): Clue[] {
  const [server, method] = SERVERS[call] ?? ["FileSystem", call];
  const owner = [...program.keys()].find((name) => name.toLowerCase() === server.toLowerCase()) ?? server;
  const place = headOf({ owner, method }, program) ?? headOf({ owner: "SysLib", method }, program);
  const caller = callsTo({ owner, method }, program).find(({ owner }) => owner === "Kernel");
  const from = suspectsKernel && caller && lineOf(caller, program);
  return [
    ...place ? [{ text: "Guess: start at", place }] : [],
    ...from ? [{ text: place ? "or at" : "Guess: start at", place: from }] : [],
    ...program.has(owner) && !program.get(owner)!.source
      ? [{ text: `Guess: that is up to ${owner}. The folder has no source for it, so the course's ran.` }]
      : [],
  ];
}
