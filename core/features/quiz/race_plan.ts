// The racing programs of exercises: two or three threads that work on one file, with one call in each line.

import { SEEK_END, SEEK_SET } from "../../fs/file_system.ts";
import type { Mode, RuleSet } from "../../fs/modes.ts";
import { pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { commandOf, type ProgramLine } from "./program.ts";
import { modeUnder } from "./rules.ts";

export const FILE = "f";

/** A line with a `variable` keeps what it prints there. */
type ThreadLine = ProgramLine & { variable?: string };

export interface Plan {
  rules: RuleSet;
  /** What the file holds at first. */
  text: string;
  /** It is there if the threads inherit their descriptor. Either way that is number 3. */
  inherited?: Mode;
  threads: ThreadLine[][];
}

export const THREAD_NAMES = "ABC";

/** What each thread writes. None is the name of a thread. */
const LETTERS = ["MNOP", "RSTU", "WXYZ"];

const open = (mode: Mode): ProgramLine => ({ call: "open", name: FILE, mode });
const write = (data: string): ProgramLine => ({ call: "write", fd: 3, data });
const seekTo = (offset: number): ProgramLine => ({ call: "seek", fd: 3, offset, whence: SEEK_SET });
const TO_END: ProgramLine = { call: "seek", fd: 3, offset: 0, whence: SEEK_END };
const READ_DIGIT = { call: "read", fd: 3, length: 1, variable: "n" } as const;

export function scriptOf({ rules, text, inherited, threads }: Plan): string[] {
  const spelled = (line: ProgramLine) =>
    commandOf(line.call === "open" ? open(modeUnder(rules, line.mode)) : line);
  const indented = (line: ThreadLine) =>
    line.variable ? `  ${line.variable}=$(${spelled(line)})` : `  ${spelled(line)}`;
  const jobs = threads.flatMap((own, i) => [`{ # thread ${THREAD_NAMES[i]}`, ...own.map(indented), "} &"]);
  return [`echo -n ${text} > ${FILE}`, ...inherited ? [spelled(open(inherited))] : [], ...jobs, "wait"];
}

export function planOf(setting: Setting): Plan {
  return pickReached(setting, [[0, writers], [0, writers], [0.3, counters]])(setting);
}

function writers(setting: Setting): Plan {
  const { random, difficulty, rules } = setting;
  const text = "defg".slice(0, random.between(1, 4));
  const inherited = random.chance(0.4) ? "r+" : undefined;
  const threadCount = random.chance(difficulty - 0.6) ? 3 : 2;
  const threads = LETTERS.slice(0, threadCount).map((letters) => {
    const mode = inherited ?? random.pick<Mode>(["r+", "r+", "a"]);
    const lines = inherited ? [] : [open(mode)];
    const writes = threadCount === 2 && random.chance(0.1 + 0.7 * difficulty) ? 2 : 1;
    for (let i = 0; i < writes; i++) {
      const seek = random.pick([TO_END, TO_END, seekTo(0), seekTo(random.between(1, text.length))]);
      if (mode !== "a" && random.chance(scaled(setting, 5, 7) / 10)) lines.push(seek);
      lines.push(write(letters.slice(2 * i, 2 * i + random.between(1, 2))));
    }
    return lines;
  });
  return { rules, text, inherited, threads };
}

/** Each thread reads a digit, and writes another in its place. */
function counters({ random, difficulty, rules }: Setting): Plan {
  const changes = random.shuffled(["n + 1", "n + 1", "n + 2", "n + 3", "n + 4", "n * 2", "n * 3", "n - 1"]);
  const threads = changes.slice(0, random.chance(difficulty - 0.5) ? 3 : 2)
    .map((change) => [open("r+"), READ_DIGIT, seekTo(0), write(`$((${change}))`)]);
  return { rules, text: String(random.between(1, 4)), threads };
}

/** The program that a student with each misconception has in mind, where that is another one. */
export function imaginedPlans(plan: Plan): [Misconception, Plan][] {
  const { inherited, threads } = plan;
  const replacing = (replace: (line: ProgramLine) => ProgramLine[] | false): Plan => ({
    ...plan,
    threads: threads.map((lines) => lines.flatMap((line) => replace(line) || line)),
  });
  const opens = (line: ProgramLine, mode: Mode) => line.call === "open" && line.mode === mode;
  const opening = (mode: Mode) => threads.map((lines) => [open(mode), ...lines]);
  const bytewise = (line: ProgramLine) =>
    line.call === "write" && line.data.length === 2 && [...line.data].map(write);
  const imagined: [Misconception, Plan][] = [
    inherited
      ? ["childCopies", { ...plan, inherited: undefined, threads: opening(inherited) }]
      : ["opensShare", { ...replacing((line) => opens(line, "r+") && []), inherited: "r+" }],
    ["appendsOnce", replacing((line) => opens(line, "a") && [open("r+"), TO_END])],
    ["updateEmpties", replacing((line) => plan.rules === "threados" && opens(line, "r+") && [open("w")])],
    ["callsInterleave", replacing(bytewise)],
  ];
  const hasAppender = threads.flat().some((line) => opens(line, "a"));
  return imagined.filter(([belief, other]) =>
    String(scriptOf(other)) !== String(scriptOf(plan)) && !(belief === "opensShare" && hasAppender)
  );
}
