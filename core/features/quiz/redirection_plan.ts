// The scripts of `redirection`. A misconception is written as the script that would do what its student expects.

import { pickReached, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import type { Difference } from "./rules.ts";

export const TERMINAL = "the terminal";
/** The file to which the reader of a pipeline copies what it gets. */
export const COPY = "out";

export interface RedirectionPlan {
  lines: string[];
  imagined: [Misconception, string[]][];
  /** The files, or the terminal, that may be asked about. With none, the question is whether `cat` ends. */
  places: string[];
  dependsOn?: Difference[];
}

/** Gives a command that prints new letters to that descriptor. No letter comes twice. */
type Echo = (fd?: number | string) => string;

export function planOf(setting: Setting): RedirectionPlan {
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
function group(setting: Setting, echo: Echo): { ending(text: string): string[]; list: string[] } {
  const { random, difficulty } = setting;
  const body = mixed([1, 2], setting).map((fd) => `  ${echo(fd)}`);
  const list = random.shuffled([
    random.pick(["> f", "> f", "2> f"]),
    random.pick(["2>&1", "2>&1", "1>&2"]),
    ...random.chance(difficulty) ? [random.pick(["> g", "2> g"])] : [],
  ]);
  return { ending: (text) => ["{", ...body, `} ${text}`], list };
}

/** `> f 2>&1` against `2>&1 > f`. */
function order(setting: Setting, echo: Echo): RedirectionPlan {
  const { ending, list } = group(setting, echo);
  // To follow its original, a copy is made last, unless a later redirection replaces it.
  const at = list.findIndex((each) => each.includes("&"));
  const isReplaced = list.slice(at + 1).some((each) => each.startsWith("2") === list[at].startsWith("2"));
  const copiesLast = isReplaced ? list : [...list.toSpliced(at, 1), list[at]];
  return {
    lines: ending(list.join(" ")),
    imagined: [["copyFollows", ending(copiesLast.join(" "))], [
      "rightToLeft",
      ending(list.toReversed().join(" ")),
    ]],
    places: ["f", "f", TERMINAL],
  };
}

/** What the reader of a pipe gets. */
function piped(setting: Setting, echo: Echo): RedirectionPlan {
  const { ending, list } = group(setting, echo);
  const own = list.slice(setting.random.between(0, list.length)).join(" ");
  const into = (text: string) => ending(`${text} | cat > ${COPY}`.trim());
  return {
    lines: into(own),
    imagined: [["pipeTakesErrors", into(`2>&1 ${own}`)], [
      "pipeComesLast",
      into(`9>&1 > /dev/tty ${own} >&9`),
    ]],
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
  const last = echo(fd);
  const around = (
    open: string,
    close: string,
  ) => [`exec ${fd}> f`, open, ...own.map((line) => `  ${line}`), close, last];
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
