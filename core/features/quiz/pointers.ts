// `pointers`: what a short program prints, with own, forked, duplicated and appending descriptors.

import type { Mode, RuleSet } from "../../fs/modes.ts";
import { range } from "../../fsck/numbers.ts";
import type { Step } from "../../kernel/step.ts";
import { isSameAnswer } from "../../text/answers.ts";
import { LETTERS } from "./answers.ts";
import { Bench } from "./bench.ts";
import { Draft, type LineKind } from "./draft.ts";
import { type Exercise, firstGood, pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { ABOUT_UPDATE, mistakesIn } from "./model.ts";
import { commandsOf, introductionTo, listingOf, type ProgramLine, usesMode } from "./program.ts";
import { otherThan } from "./rules.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

const FILE = "f";

/** What a program must have, for a student with this misconception to go wrong. */
interface Trap {
  belief: Misconception;
  moves: LineKind[];
  modes: Mode[];
}

const trapsUnder = (rules: RuleSet): [from: number, Trap][] => [
  [0, { belief: "opensShare", moves: ["open"], modes: ["r", "r", "r+"] }],
  [0, { belief: "childCopies", moves: ["fork"], modes: ["r", "r+"] }],
  [0, { belief: "dupCopies", moves: ["dup"], modes: ["r", "r+"] }],
  [0, { belief: ABOUT_UPDATE[rules], moves: ["write"], modes: ["w+"] }],
  [0.2, { belief: "writeKeeps", moves: ["write", "open"], modes: ["w", "r+"] }],
  [0.3, { belief: "appendsOnce", moves: ["open", "write"], modes: ["a", "a", "r+"] }],
  [0.5, { belief: "dupCopies", moves: ["open", "dup2"], modes: ["r", "r+", "a"] }],
  [0.5, { belief: "oneTable", moves: ["fork", "open", "dup2"], modes: ["r", "r+"] }],
];

export async function pointers(setting: Setting): Promise<Exercise> {
  const { rules } = setting;
  const traps = trapsUnder(rules);
  const trap = pickReached(setting, traps);
  const beliefs: Misconception[] = [...traps.map(([, { belief }]) => belief), "writeInserts", "writeStays"];
  const { program, mistakes } = await firstGood(setting, () => {
    const program = draftWith(trap, setting);
    const mistakes = mistakesIn({ program, rules }, [trap.belief, ...beliefs], ({ printed }) => printed)
      .filter(([answer]) => LETTERS.read(answer));
    const isGood = mistakes[0]?.[1] === trap.belief && mistakes.length >= scaled(setting, 1, 3);
    return isGood ? { program, mistakes } : undefined;
  });
  const bench = await Bench.after(program, rules);
  const other = await Bench.after(program, otherThan(rules));
  const [answer, elsewhere] = [bench.printed.at(-1)!, other.printed.at(-1)!];
  // `read` prints no newline, so the answer needs an `echo` in front of it to have a line to itself.
  const script = [
    ...rules === "linux" ? ["rules linux"] : [],
    ...commandsOf(program).toSpliced(-1, 0, "echo"),
  ];
  const listing = listingOf(program, bench.printed);
  return {
    question: [introductionTo(program), listing, `What does line ${program.length} print?`],
    form: LETTERS,
    answer,
    mistakes,
    dependsOn: elsewhere !== answer || usesMode("r+", program) ? ["keeps"] : [],
    isRightElsewhere: (given) => isSameAnswer(given, elsewhere),
    timeline: bench.timeline(),
    decides: preparing(bench.latestSteps),
    explanation: sentences(ruleBehind(mistakes), await storyOf(program, rules)),
    script: `${script.join("\n")}\n`,
  };
}

/** Tells the earlier steps that changed the file, or the entry through which the last line reads. */
function preparing(lastLine: Step[]): (step: Step) => boolean {
  const entriesOf = ({ tables }: Step) =>
    tables.flatMap((change) => change.table === "entries" ? change.after?.id ?? [] : []);
  const used = lastLine.flatMap(entriesOf);
  const movesPointer = (step: Step) =>
    ["open", "read", "seek"].includes(step.call) && entriesOf(step).some((id) => used.includes(id));
  return (step) => !lastLine.includes(step) && (step.files.length > 0 || movesPointer(step));
}

function draftWith(trap: Trap, setting: Setting): ProgramLine[] {
  const { random, rules } = setting;
  const traps = [trap, ...range(0, scaled(setting, 0, 2)).map(() => pickReached(setting, trapsUnder(rules)))];
  const modes = traps.flatMap(({ modes }) => modes);
  const uses = range(0, scaled(setting, 2, 4) + random.between(0, 1))
    .map(() => random.pick<LineKind>(["read", "read", "write", "write", "seek"]));
  const moves = random.shuffled([...new Set(traps.flatMap(({ moves }) => moves)), ...uses]);
  if (moves.includes("fork")) {
    moves.splice(random.between(moves.indexOf("fork") + 2, moves.length + 1), 0, "exit");
  }

  const draft = new Draft(setting);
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
async function storyOf(program: ProgramLine[], rules: RuleSet): Promise<string> {
  const [bench, last] = [new Bench({ rules }), program.at(-1)!];
  const [writes, moves]: [string[], { line: number; entry: number }[]] = [[], []];
  for (const [i, line] of program.slice(0, -1).entries()) {
    if (line.call === "read" || line.call === "write" || line.call === "seek") {
      const { entry, mode, length, seekPtr } = bench.view.descriptor(line.fd)!;
      moves.push({ line: i + 1, entry });
      if ("data" in line) {
        writes.push(`${line.data} at byte ${mode === "a" ? length : seekPtr} (line ${i + 1})`);
      }
    }
    await bench.run(line);
  }
  const contents = writes.length > 0 &&
    `The writes put ${listed(writes)}, so ${FILE} holds ${bench.textIn(FILE)}.`;
  if (last.call !== "read") return sentences(contents);
  const { entry, seekPtr } = bench.view.descriptor(last.fd)!;
  const movers = moves.filter((move) => move.entry === entry).map(({ line }) => line);
  const moved = movers.length === 0
    ? "No line has moved"
    : `${movers.length > 1 ? "Lines" : "Line"} ${listed(movers)} moved`;
  const start = `and the last read starts at byte ${seekPtr}`;
  return sentences(contents, `${moved} the seek pointer that fd ${last.fd} uses, ${start}.`);
}
