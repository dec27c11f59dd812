// The racing programs of exercises: two or three threads that work on one file, with one call in each line.

import type { Mode } from "../../fs/file_table.ts";
import { pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";

export const FILE = "f";

export interface Plan {
  /** What the file holds at first. */
  text: string;
  /** It is there if the threads inherit their descriptor. Either way that is number 3. */
  inherited?: Mode;
  threads: string[][];
}

export const THREAD_NAMES = "ABC";

/** What each thread writes. None is the name of a thread. */
const LETTERS = ["MNOP", "RSTU", "WXYZ"];

export function scriptOf({ text, inherited, threads }: Plan): string[] {
  return [
    `echo -n ${text} > ${FILE}`,
    ...inherited ? [`open ${FILE} ${inherited}`] : [],
    ...threads.flatMap((
      lines,
      i,
    ) => [`{ # thread ${THREAD_NAMES[i]}`, ...lines.map((line) => `  ${line}`), "} &"]),
    "wait",
  ];
}

export function planOf(setting: Setting): Plan {
  return pickReached(setting, [[0, writers], [0, writers], [0.3, counters]])(setting);
}

function writers(setting: Setting): Plan {
  const { random, difficulty } = setting;
  const text = "defg".slice(0, random.between(1, 4));
  const inherited = random.chance(0.4) ? "w+" : undefined;
  const threadCount = random.chance(difficulty - 0.6) ? 3 : 2;
  const threads = LETTERS.slice(0, threadCount).map((letters) => {
    const mode = inherited ?? random.pick(["w+", "w+", "a"]);
    const lines = inherited ? [] : [`open ${FILE} ${mode}`];
    const writes = threadCount === 2 && random.chance(0.1 + 0.7 * difficulty) ? 2 : 1;
    for (let i = 0; i < writes; i++) {
      const seek = `seek 3 ${random.pick(["0 end", "0 end", "0", random.between(1, text.length)])}`;
      if (mode !== "a" && random.chance(scaled(setting, 5, 7) / 10)) lines.push(seek);
      lines.push(`write 3 ${letters.slice(2 * i, 2 * i + random.between(1, 2))}`);
    }
    return lines;
  });
  return { text, inherited, threads };
}

/** Each thread reads a digit, and writes another in its place. */
function counters({ random, difficulty }: Setting): Plan {
  const changes = random.shuffled(["n + 1", "n + 1", "n + 2", "n + 3", "n + 4", "n * 2", "n * 3", "n - 1"]);
  const threads = changes.slice(0, random.chance(difficulty - 0.5) ? 3 : 2)
    .map((change) => [`open ${FILE} w+`, "n=$(read 3 1)", "seek 3 0", `write 3 $((${change}))`]);
  return { text: String(random.between(1, 4)), threads };
}

/** The program that a student with each misconception has in mind, where that is another one. */
export function imaginedPlans(plan: Plan): [Misconception, Plan][] {
  const { inherited, threads } = plan;
  const replacing = (pattern: RegExp, replace: (...groups: string[]) => string[]): Plan => ({
    ...plan,
    threads: threads.map((lines) =>
      lines.flatMap((line) => pattern.test(line) ? replace(...line.match(pattern)!) : line)
    ),
  });
  const imagined: [Misconception, Plan][] = [
    inherited
      ? ["childCopies", {
        text: plan.text,
        threads: threads.map((lines) => [`open ${FILE} ${inherited}`, ...lines]),
      }]
      : ["opensShare", { ...replacing(/^open .* w\+$/, () => []), inherited: "w+" }],
    ["appendsOnce", replacing(/^open .* a$/, () => [`open ${FILE} w+`, "seek 3 0 end"])],
    ["updateEmpties", replacing(/^open .* w\+$/, () => [`open ${FILE} w`])],
    [
      "callsInterleave",
      replacing(/^write 3 (\w)(\w)$/, (_, first, second) => [`write 3 ${first}`, `write 3 ${second}`]),
    ],
  ];
  const hasAppender = threads.flat().some((line) => line.endsWith(" a"));
  return imagined.filter(([belief, other]) =>
    String(scriptOf(other)) !== String(scriptOf(plan)) && !(belief === "opensShare" && hasAppender)
  );
}
