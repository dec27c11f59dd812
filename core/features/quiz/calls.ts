// `calls`: which call turned this state into that one.

import { choiceForm, letterOf, listingOf } from "../../text/answers.ts";
import { captionStep, timelineOf } from "../../timeline/timeline.ts";
import { Bench, descriptorsIn } from "./bench.ts";
import { Draft, type LineKind } from "./draft.ts";
import { type Exercise, firstGood, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { StudentModel } from "./model.ts";
import { commandOf, type ProgramLine } from "./program.ts";
import type { Difference } from "./rules.ts";
import { sentences } from "./wording.ts";

const MOVES: [from: number, LineKind][] = [
  [0, "open"],
  [0, "read"],
  [0, "write"],
  [0, "seek"],
  [0, "close"],
  [0, "dup"],
  [0.3, "fork"],
  [0.5, "dup2"],
  [0.5, "exit"],
];

const BELIEFS = ["opensShare", "dupCopies", "closeFrees", "oneTable", "writeInserts", "exitKeeps"] as const;

/** The calls in each of these leave similar traces. */
const FAMILIES = [["read", "seek", "write"], ["open", "dup", "dup2", "fork"], ["close", "dup2", "exit"]];

interface Choice {
  line: ProgramLine;
  /** With it, the line would seem to be the right one. */
  belief?: Misconception;
}

export async function calls(setting: Setting): Promise<Exercise> {
  const { rules } = setting;
  const move = pickReached(setting, MOVES);
  const { draft: { program, model }, made, choices } = await firstGood(setting, async () => {
    const draft = draftOf(setting);
    const lines = draft.possible(move);
    if (lines.length === 0) return undefined;
    const made = setting.random.pick(lines);
    const wrong = (await wrongChoices(draft, made, setting)).slice(0, scaled(setting, 3, 5));
    return { draft, made, choices: setting.random.shuffled<Choice>([{ line: made }, ...wrong]) };
  });

  const bench = await Bench.after(program, rules);
  const [start, before, { tid }] = [bench.state, stateListing(bench), bench.view.self];
  bench.startTimeline();
  await bench.run(made);
  const [after, step] = [stateListing(bench), bench.latestStep];
  const leadsThere = async ({ line }: Choice) =>
    String(stateListing(await Bench.after([...program, line], rules))) === String(after);
  const right = (await Promise.all(choices.map(leadsThere))).indexOf(true);
  const texts = choices.map(({ line }) => choiceText(line));
  return {
    question: [
      "These are a kernel's threads, file-table entries and files. 3→#1 is a descriptor 3 that leads to entry #1.",
      before,
      `Then thread ${tid} makes one call, and they are:`,
      after,
      "Which call was it?",
      listingOf(texts),
    ],
    form: choiceForm(texts),
    answer: letterOf(right),
    mistakes: choices.flatMap(({ belief }, i): Mistake[] => belief ? [[letterOf(i), belief]] : []),
    // Those of the right choice alone would give it away.
    dependsOn: choices.flatMap(({ line }) => differencesIn(line, model)),
    explanation: sentences(`The call was: ${choiceText(made)}.`, SIGNS[move]),
    timeline: bench.timeline(),
    // It has what the call changed, and not the call.
    picture: timelineOf(start, [{ ...captionStep("One call later.", step.writes), tables: step.tables }]),
  };
}

/** How each call can be told by what it leaves behind. */
const SIGNS: Partial<Record<LineKind, string>> = {
  open: "A new entry has come, and only open makes one. Its mode is that of the open.",
  read: "One entry's pointer has moved forward by the bytes that were read, and no file has changed.",
  write:
    "A file has new bytes. They start at the writer's pointer, or in mode a at the end, and that pointer is now behind them.",
  seek:
    "One entry's pointer has moved, and no file has changed. A seek counts from the start, unless it says cur or end.",
  close: "One descriptor has gone, so its entry counts one less. An entry goes when its count reaches 0.",
  dup: "The lowest free descriptor now leads to an entry that was there before, whose count has gone up.",
  dup2:
    "The second descriptor now leads to the entry of the first. If it was open, its old entry counts one less.",
  fork: "A new thread has the same descriptors. They lead to the same entries, whose counts have gone up.",
  exit: "The thread has gone with all its descriptors, and their entries count that many less.",
};

/** Why this call would leave another state under the other rules. */
function differencesIn(line: ProgramLine, model: StudentModel): Difference[] {
  if (line.call === "open") {
    if (line.mode !== "r+" && model.files.get(line.name) === "") return [];
    return line.mode === "a" ? ["appender"] : line.mode.endsWith("+") ? ["keeps"] : [];
  }
  if (line.call !== "write") return [];
  const writer = model.table.get(line.fd)!;
  const grows = writer.mode === "a" ||
    model.pointerOf(writer) + line.data.length > model.files.get(writer.file)!.length;
  const entries = model.tables.flatMap((table) => [...table.values()]);
  return grows && entries.some(({ file, mode }) => file === writer.file && mode === "a") ? ["appender"] : [];
}

function choiceText(line: ProgramLine): string {
  return line.call === "fork" ? "start a child thread" : line.call === "exit" ? "exit" : commandOf(line);
}

function draftOf(setting: Setting): Draft {
  const { random } = setting;
  const draft = new Draft(setting);
  for (const file of ["f", "g"].slice(0, scaled(setting, 1, 2))) draft.addFile(file, random.between(4, 8));
  draft.make("open", ["r", "r+"]);
  for (let moves = scaled(setting, 2, 8) + random.between(0, 2); moves > 0; moves--) {
    draft.make(random.chance(0.3) ? "open" : pickReached(setting, MOVES), ["r", "r+", "a"]);
  }
  return draft;
}

/** The calls that lead elsewhere. Those that a misconception would take for right come first, and then near misses. */
async function wrongChoices(draft: Draft, made: ProgramLine, setting: Setting): Promise<Choice[]> {
  const imagined = (line: ProgramLine, belief?: Misconception) => {
    const model = Object.assign(new StudentModel(draft.program, draft.rules), { belief });
    model.run(line);
    return model.facts();
  };
  const truth = imagined(made);
  const distance = (facts: string[]) =>
    facts.filter((fact) => !truth.includes(fact)).length +
    truth.filter((fact) => !facts.includes(fact)).length;
  const lines = MOVES.flatMap(([from, move]) => from <= setting.difficulty ? draft.possible(move) : []);
  const ranked: (Choice & { isKin: boolean; miss: number })[] = [];
  for (const line of setting.random.shuffled(lines)) {
    await setting.host.takeTurn();
    const isKin = FAMILIES.some((family) => family.includes(line.call) && family.includes(made.call));
    const miss = distance(imagined(line));
    const belief = isKin ? BELIEFS.find((belief) => distance(imagined(line, belief)) === 0) : undefined;
    if (miss > 0) ranked.push({ line, isKin, miss, belief });
  }
  ranked.sort((a, b) =>
    Number(!a.belief) - Number(!b.belief) || Number(!a.isKin) - Number(!b.isKin) || a.miss - b.miss
  );
  // No call comes too often. The right choice counts too, or the most frequent call would give it away.
  const kinds = [made, ...ranked.map(({ line }) => line)].map(({ call }) => call);
  return ranked.filter(({ line }, i) =>
    kinds.slice(0, i + 1).filter((call) => call === line.call).length < scaled(setting, 2, 3)
  );
}

function stateListing(bench: Bench): string[] {
  const { view } = bench;
  const heldBy = (tid: number) => view.descriptors(tid).map(({ fd, entry }) => `${fd}→#${entry}`).join(" ");
  const entries = new Map(descriptorsIn(view).map((each) => [each.entry, each]));
  return [
    ...view.tids().map((tid) => `thread ${tid}: ${heldBy(tid) || "no files"}`),
    ...[...entries.values()].sort((a, b) => a.entry - b.entry).map(({ entry, file, mode, seekPtr, count }) =>
      `#${entry}: ${file}, mode ${mode}, pointer ${seekPtr}, count ${count}`
    ),
    ...view.names().map((name) => `${name}: ${bench.textIn(name) || "empty"}`),
  ];
}
