// `pointers`: what a short program prints, with own, forked, duplicated and appending descriptors.

import type { Mode } from "../../fs/modes.ts";
import { LETTERS } from "./answers.ts";
import { Bench } from "./bench.ts";
import { Draft, type LineKind } from "./draft.ts";
import { type Exercise, firstGood, pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { mistakesIn } from "./model.ts";
import { commandsOf, introductionTo, listingOf, type ProgramLine } from "./program.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

const FILE = "f";

/** What a program must have, for a student with this misconception to go wrong. */
interface Trap {
  belief: Misconception;
  moves: LineKind[];
  modes: Mode[];
}

const TRAPS: [from: number, Trap][] = [
  [0, { belief: "opensShare", moves: ["open"], modes: ["r", "r", "w+"] }],
  [0, { belief: "childCopies", moves: ["fork"], modes: ["r", "w+"] }],
  [0, { belief: "dupCopies", moves: ["dup"], modes: ["r", "w+"] }],
  [0, { belief: "updateEmpties", moves: ["write"], modes: ["w+"] }],
  [0.2, { belief: "writeKeeps", moves: ["write", "open"], modes: ["w", "w+"] }],
  [0.3, { belief: "appendsOnce", moves: ["open", "write"], modes: ["a", "a", "w+"] }],
  [0.5, { belief: "dupCopies", moves: ["open", "dup2"], modes: ["r", "w+", "a"] }],
  [0.5, { belief: "oneTable", moves: ["fork", "open", "dup2"], modes: ["r", "w+"] }],
];

const BELIEFS: Misconception[] = [...TRAPS.map(([, { belief }]) => belief), "writeInserts", "writeStays"];

export async function pointers(setting: Setting): Promise<Exercise> {
  const trap = pickReached(setting, TRAPS);
  const { program, mistakes } = await firstGood(setting, () => {
    const program = draftWith(trap, setting);
    const mistakes = mistakesIn(program, [trap.belief, ...BELIEFS], ({ printed }) => printed)
      .filter(([answer]) => LETTERS.read(answer));
    const isGood = mistakes[0]?.[1] === trap.belief && mistakes.length >= scaled(setting, 1, 3);
    return isGood ? { program, mistakes } : undefined;
  });
  const bench = await Bench.after(program);
  const commands = commandsOf(program);
  return {
    question: [
      introductionTo(program),
      listingOf(program, bench.printed),
      `What does line ${program.length} print?`,
    ],
    form: LETTERS,
    answer: bench.printed.at(-1)!,
    mistakes,
    timeline: bench.timeline(),
    explanation: sentences(ruleBehind(mistakes), await storyOf(program)),
    // `read` prints no newline, so the answer needs an `echo` in front of it to have a line to itself.
    script: `${[...commands.slice(0, -1), "echo", commands.at(-1)].join("\n")}\n`,
  };
}

function draftWith(trap: Trap, setting: Setting): ProgramLine[] {
  const { random } = setting;
  const traps = [trap, ...Array.from({ length: scaled(setting, 0, 2) }, () => pickReached(setting, TRAPS))];
  const modes = traps.flatMap(({ modes }) => modes);
  const uses = Array.from(
    { length: scaled(setting, 2, 4) + random.between(0, 1) },
    () => random.pick<LineKind>(["read", "read", "write", "write", "seek"]),
  );
  const moves = random.shuffled([...new Set(traps.flatMap(({ moves }) => moves)), ...uses]);
  if (moves.includes("fork")) {
    moves.splice(random.between(moves.indexOf("fork") + 2, moves.length + 1), 0, "exit");
  }

  const draft = new Draft(random);
  draft.addFile(FILE, random.between(4, 10));
  for (const move of ["open" as const, ...moves]) draft.make(move, [random.pick(modes)]);
  if (draft.model.tables.length > 1) return [];
  const reads = draft.possible("read").filter((line) => line.call === "read" && line.length > 1);
  const hasWritten = draft.program.some(({ call }) => call === "write");
  if (hasWritten && (reads.length === 0 || random.chance(0.4))) draft.add({ call: "cat", name: FILE });
  else if (reads.length > 0) draft.add(random.pick(reads));
  else return [];
  return draft.program;
}

/** Runs the program again, and tells what happens to the file and to the pointer that its last line uses. */
async function storyOf(program: ProgramLine[]): Promise<string> {
  const [bench, last] = [new Bench(), program.at(-1)!];
  const uses: { number: number; line: ProgramLine; entry: number; from: number }[] = [];
  for (const [i, line] of program.slice(0, -1).entries()) {
    const used = "fd" in line && bench.view.descriptor(line.fd);
    if (used) uses.push({ number: i + 1, line, entry: used.entry, from: used.seekPtr });
    await bench.run(line);
  }
  const writes = uses.flatMap(({ number, line, from }) =>
    line.call === "write" ? `${line.data} at byte ${from} (line ${number})` : []
  );
  const contents = writes.length > 0 &&
    `The writes put ${listed(writes)}, so ${FILE} holds ${bench.textIn(FILE)}.`;
  if (last.call !== "read") return sentences(contents);
  const { entry, seekPtr } = bench.view.descriptor(last.fd)!;
  const movers = uses.filter((use) =>
    use.entry === entry && ["read", "write", "seek"].includes(use.line.call)
  )
    .map(({ number }) => number);
  const moved = movers.length === 0
    ? "No line has moved the seek pointer"
    : `${movers.length > 1 ? "Lines" : "Line"} ${listed(movers)} moved the seek pointer`;
  return sentences(
    contents,
    `${moved} that fd ${last.fd} uses, and the last read starts at byte ${seekPtr}.`,
  );
}
