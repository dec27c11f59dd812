// `redirection`: where the bytes of a script end up, and whether a pipe's reader sees the end. The real shell runs it.
// A misconception is written as the script that would do what its student expects.

import type { RuleSet } from "../../fs/modes.ts";
import type { Step } from "../../kernel/step.ts";
import { textOf } from "../../shell/raw_text.ts";
import { isSameAnswer } from "../../text/answers.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import { LETTERS, YES_OR_NO } from "./answers.ts";
import { Bench, startOf } from "./bench.ts";
import { type Exercise, firstGood, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { type Difference, otherThan } from "./rules.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

const NOTHING = "nothing";
const TERMINAL = "the terminal";
/** The file to which the reader of a pipeline copies what it gets. */
const COPY = "out";

interface RedirectionPlan {
  lines: string[];
  imagined: [Misconception, string[]][];
  /** The files, or the terminal, that may be asked about. With none, the question is whether `cat` ends. */
  places: string[];
  dependsOn?: Difference[];
}

/** Gives a command that prints new letters to that descriptor. No letter comes twice. */
type Echo = (fd?: number | string) => string;

export function redirection(setting: Setting): Promise<Exercise> {
  const { random, rules, host } = setting;
  return firstGood(setting, async () => {
    const plan = planOf(setting);
    const { lines, imagined, places, dependsOn } = plan;
    const place = places.length > 0 ? random.pick(places) : undefined;
    const run = async (lines: string[], rules: RuleSet) => {
      const bench = new Bench({ rules });
      const shown = await bench.runScript(lines.join("\n"), host);
      const timeline = bench.timeline();
      if (!place) return { timeline, shown, answer: deadlockIn(timeline.steps) ? "no" : "yes" };
      const text = place === TERMINAL ? shown : bench.textIn(place);
      return { timeline, shown, answer: text || NOTHING };
    };
    const { answer, timeline, shown } = await run(lines, rules);
    const other = await run(lines, otherThan(rules));
    const mistakes: Mistake[] = [];
    for (const [belief, lines] of imagined) {
      const { answer: wrong } = await run(lines, rules);
      if (wrong !== answer && LETTERS.read(wrong)) mistakes.push([wrong, belief]);
    }
    const isDull = place && mistakes.length === 0 && other.answer === answer;
    if (isDull || !LETTERS.read(answer)) return undefined;
    const story = place ? storyOf(timeline, shown, plan) : endingOf(timeline.steps);
    return {
      question: [
        "A new thread runs this script on a new disk." +
        (lines.includes("(") ? " The lines in parentheses run in a child thread." : ""),
        lines,
        place
          ? `What ${place === TERMINAL ? "appears on the terminal" : `does ${place} hold at the end`}? ` +
            `Give the letters, or the word ${NOTHING}.`
          : "Does cat ever see the end of its input?",
      ],
      form: place ? LETTERS : YES_OR_NO,
      answer,
      mistakes,
      dependsOn,
      isRightElsewhere: (given) => isSameAnswer(given, other.answer),
      explanation: sentences(ruleBehind(mistakes), story),
      timeline,
      decides: ({ call }) => call === (place ? "write" : "read"),
    };
  });
}

function deadlockIn(steps: Step[]): Step["error"] {
  return steps.find(({ error }) => error?.code === "EDEADLK")?.error;
}

function endingOf(steps: Step[]): string {
  const deadlock = deadlockIn(steps);
  return deadlock
    ? `A write end stays open, so Unix would wait for ever. This kernel reports a ${deadlock.message}.`
    : "Every descriptor of the write end is closed, by its thread or by that thread's end. Then read returns 0.";
}

/** Where each write went. Printing on the terminal makes no step, so that is told from what was `shown`. */
function storyOf({ steps }: Timeline, shown: string, { dependsOn }: RedirectionPlan): string {
  const deeds = steps.flatMap((step) => {
    const { call, args, value, file, error } = step;
    // The shell moves what it opens to another descriptor, so only a script's own open is worth telling.
    if (call === "open" && dependsOn) return `${file} is opened as fd ${value}`;
    const text = call === "write" ? textOf(args[1] as Uint8Array) : "";
    if (!LETTERS.read(text) || file === COPY) return [];
    if (error) return `${text} is lost because fd ${args[0]} is closed`;
    if (!file) return `${text} goes into the pipe`;
    const start = startOf(step);
    return `${text} goes to ${start === undefined ? "the end" : `byte ${start}`} of ${file}`;
  });
  const ofTerminal = LETTERS.read(shown) && `The terminal gets ${shown}.`;
  return sentences(deeds.length > 0 && `Here ${listed(deeds)}.`, ofTerminal);
}

function planOf(setting: Setting): RedirectionPlan {
  const { random } = setting;
  const letters = [..."ABCDEHJKLMNPQRSTUVWXYZ"];
  const echo: Echo = (fd = 1) =>
    `echo -n ${letters.splice(0, random.between(1, 2)).join("")}${fd === 1 ? "" : ` >&${fd}`}`;
  const kinds = [[0, order], [0, entries], [0.2, child], [0.3, freedSlot], [0.5, piped], [0.6, end]] as const;
  return pickReached(setting, kinds)(setting, echo);
}

/** Each of the descriptors once, and a few more, in any order. */
function mixed(fds: (number | string)[], setting: Setting): (number | string)[] {
  const { random } = setting;
  const length = scaled(setting, 0, 2) + random.between(0, 2);
  return random.shuffled([...fds, ...Array.from({ length }, () => random.pick(fds))]);
}

/** A group that prints to 1 and 2, and some redirections for it. */
function group(setting: Setting, echo: Echo): { ending(list: string[]): string[]; list: string[] } {
  const { random, difficulty } = setting;
  const body = mixed([1, 2], setting).map((fd) => `  ${echo(fd)}`);
  const list = random.shuffled([
    random.pick(["> f", "> f", "2> f"]),
    random.pick(["2>&1", "2>&1", "1>&2"]),
    ...random.chance(difficulty) ? [random.pick(["> g", "2> g"])] : [],
  ]);
  return { ending: (list) => ["{", ...body, ["}", ...list].join(" ")], list };
}

/** `> f 2>&1` against `2>&1 > f`. */
function order(setting: Setting, echo: Echo): RedirectionPlan {
  const { ending, list } = group(setting, echo);
  // To follow its original, a copy is made last, unless a later redirection replaces it.
  const at = list.findIndex((each) => each.includes("&"));
  const isReplaced = list.slice(at + 1).some((each) => each.startsWith("2") === list[at].startsWith("2"));
  const copiesLast = isReplaced ? list : [...list.toSpliced(at, 1), list[at]];
  return {
    lines: ending(list),
    imagined: [["copyFollows", ending(copiesLast)], ["rightToLeft", ending(list.toReversed())]],
    places: ["f", "f", TERMINAL],
  };
}

/** What the reader of a pipe gets. */
function piped(setting: Setting, echo: Echo): RedirectionPlan {
  const { ending, list } = group(setting, echo);
  const own = list.slice(setting.random.between(0, list.length));
  const into = (...list: string[]) => ending([...list, `| cat > ${COPY}`]);
  const [withErrors, pipedLast] = [into("2>&1", ...own), into("9>&1 > /dev/tty", ...own, ">&9")];
  return {
    lines: into(...own),
    imagined: [["pipeTakesErrors", withErrors], ["pipeComesLast", pipedLast]],
    places: [COPY],
  };
}

/** Two opens against one shared entry. */
function entries(setting: Setting, echo: Echo): RedirectionPlan {
  const second = setting.random.pick(["4> f", "4> f", "4>&3", "4>&3", "4>> f"]);
  const writes = mixed([3, 4], setting).map(echo);
  const opening = (text: string) => ["exec 3> f", `exec ${text}`, ...writes];
  return {
    lines: opening(second),
    imagined: [second === "4>&3" ? ["dupCopies", opening("4> f")] : ["opensShare", opening("4>&3")]],
    places: ["f"],
  };
}

/** What a child inherits, and what it cannot change for its parent. */
function child(setting: Setting, echo: Echo): RedirectionPlan {
  const { random } = setting;
  const fd = random.pick([1, 3]);
  const own = mixed([fd], setting).map(echo);
  const moves = random.chance(0.7);
  if (moves) own.splice(random.between(0, own.length), 0, `exec ${fd}> g`);
  const [body, last] = [own.map((line) => `  ${line}`), echo(fd)];
  const around = (open: string, close: string) => [`exec ${fd}> f`, open, ...body, close, last];
  return {
    lines: around("(", ")"),
    imagined: [["oneTable", around("{", "}")], ["childCopies", around("(", `) ${fd}> f`)]],
    places: moves ? ["f", "f", "g"] : ["f"],
  };
}

/** A standard descriptor is closed, and then a file is opened. */
function freedSlot(setting: Setting, echo: Echo): RedirectionPlan {
  const { random, difficulty } = setting;
  const closed = random.shuffled([0, 1, 1]).slice(0, random.chance(difficulty) ? 2 : 1);
  const files = ["f", "g"].slice(0, closed.length);
  return {
    lines: [
      ...[...new Set(closed)].map((fd) => `exec ${fd}>&-`),
      ...files.map((file) => `fd_${file}=$(open ${file} w)`),
      ...mixed([1, ...files.map((file) => `$fd_${file}`)], setting).map(echo),
    ],
    imagined: [],
    places: files,
    dependsOn: ["lowest"],
  };
}

/** Whether a reader ever sees the end. Each thread may forget to close a write end. */
function end({ random }: Setting, echo: Echo): RedirectionPlan {
  const ends = [4, ...random.shuffled([5, 6]).slice(0, random.between(0, 2))];
  const closes = () => random.shuffled(ends).filter(() => random.chance(0.75)).map((fd) => `exec ${fd}>&-`);
  const start = ["pipe   # reads at 3, writes at 4", ...ends.slice(1).map((fd) => `exec ${fd}>&4`)];
  const [write, inChild, inParent] = [echo(random.pick(ends)), closes(), closes()];
  const [read, all] = ["cat <&3 > f", ends.map((fd) => `exec ${fd}>&-`)];
  const childReads = random.chance(0.5);
  const closing = (own: string[], parents: string[]) => [
    ...start,
    "(",
    ...(childReads ? [...own, read] : [write, ...own]).map((line) => `  ${line}`),
    ") &",
    ...childReads ? [write, ...parents, "wait"] : [...parents, read],
  ];
  const [either, allIfAny] = [[...inChild, ...inParent], (some: string[]) => some.length > 0 ? all : []];
  return {
    lines: closing(inChild, inParent),
    imagined: [
      ["oneTable", closing(either, either)],
      ["closeFrees", closing(allIfAny(inChild), allIfAny(inParent))],
      ["emptyIsEnd", closing(all, all)],
      // The write end that a child has left open would outlive it.
      ["exitKeeps", closing(inChild, inChild.length < ends.length ? [] : inParent)],
    ],
    places: [],
  };
}
