// Small random programs with jobs, and a search for their outcomes that shares no code with `race`.

import { COMMANDS } from "../../core/features.ts";
import { findingsOf } from "../../core/features/race/findings.ts";
import { privateStateOf } from "../../core/features/race/start.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { peek } from "../../core/inspect/layout.ts";
import { Kernel } from "../../core/mod.ts";
import { Scope } from "../../core/shell/language/scope.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended, UNLIMITED } from "../../core/shell/terminal.ts";
import { seeded, settle, text } from "./kernel.ts";

/** Two threads that each add 1 so many times, or more threads. */
export function counter({ threads = 2, times = 2 } = {}) {
  return `printf 0 > count
add() {
  fd=$(open count w+)
  for i in $(seq ${times}); do
    seek $fd 0
    n=$(read $fd 1)
    seek $fd 0
    write $fd $((n + 1))
  done
}
${"add &\n".repeat(threads)}wait
`;
}

/** One text for an outcome of either search. It leaves out the order of return values, and which threads an error names. */
export function summary({ output, returned, stderr, status, files, deadlock }: any) {
  const [values, errors] = [returned.split("\n").sort(), stderr.replace(/held open by .*|thread \d+/g, "")];
  return JSON.stringify([output, values, errors, status, files.toSorted(), Boolean(deadlock)]);
}

/** Races a typed line on a copy of the disk of `sys`. The other options are the host's. */
export function findingsFor(line, { sys, schedule, ...host }: any) {
  const start = {
    state: privateStateOf(new KernelView(sys)),
    line,
    place: { line: 1 },
    scope: Scope.fresh(UNLIMITED, 1).saved(),
  };
  const usual = {
    runLine: Shell.runnerWith(COMMANDS),
    reserve: () => UNLIMITED,
    takeTurn: async () => {},
    showProgress() {},
  };
  return findingsOf(start, { ...usual, ...host }, schedule);
}

const SMALL_DISK = Kernel.boot({ blocks: 30 }).image;

/** Runs the line once. Each time, `choose` picks one of the `count` threads that stand before a call. */
export async function outcomeOfOrder(line, { choose, ...options }) {
  const [kernel, waiting] = [Kernel.boot({ image: SMALL_DISK, ...options }), []];
  const seen = { output: "", returned: "", stderr: "", status: undefined, deadlock: false };
  const terminal = unattended({
    write: (fd, bytes) => seen[fd === 1 ? "output" : "stderr"] += text(bytes),
    inform() {},
    scheduler: {
      beforeCall: () => new Promise((resolve) => waiting.push(resolve)),
      noteResult: (text) => seen.returned += text,
    },
    skipsSleep: true,
  });
  kernel.steps.listen(({ error }) => seen.deadlock ||= error?.code === "EDEADLK");
  new Shell(kernel.spawn({ terminal, name: "ada" }), { commands: COMMANDS, terminal }).run(line)
    .then((status) => seen.status = status);
  await settle();
  while (waiting.length > 0) {
    waiting.splice(choose(waiting.length), 1)[0]();
    await settle();
  }
  const files = kernel.fs.names().map((name) => [name, text(peek(kernel, name))]);
  return summary({ ...seen, files });
}

/** Runs the line once for every order of all its calls, and skips none. Undefined if there are more than `most`. */
export async function outcomesOfEveryOrder(line, { sharing, most }) {
  const outcomes = new Set();
  const untried = [[]];
  for (let count = 0; untried.length > 0; count++) {
    if (count === most) return undefined;
    const choices = untried.pop();
    let at = 0;
    const choose = (count) => {
      if (at === choices.length) {
        for (let other = 1; other < count; other++) untried.push([...choices, other]);
        choices.push(0);
      }
      return choices[at++];
    };
    outcomes.add(await outcomeOfOrder(line, { sharing, choose }));
  }
  return [...outcomes].sort();
}

/** A line with redirections and pipes. It has too many calls to try every order of them. */
export function randomPlumbing(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const command = (mark) =>
    pick(
      `echo ${mark} > a`,
      `echo ${mark} >> a`,
      `echo ${mark} >&4`,
      `write 4 ${mark}${mark}`,
      `v=$(read 3 1); echo ${mark}$v`,
      "close 3",
      "close 4",
      "exec 3<&-",
      "close 4; cat <&3",
      "rm a",
      "mv a b",
      "wc -c < a",
      `echo ${mark} | cat >> a`,
      `echo ${mark} | true`,
      `v=$(echo ${mark} & echo z); echo $v`,
      `{ ( echo ${mark} & ); } > a`,
      `exec > a; echo ${mark}`,
    );
  const thread = (mark) => `{ ${command(mark)}${random(2) ? `; ${command(mark)}` : ""}; }`;
  const end = pick("wait", "wait; rm a", "rm a", "cat <&3");
  const threads = `${thread("A")} & ${thread("B")} ${pick("&", ";")} exec 4>&-; ${end}`;
  return {
    line: `printf xy > a; ( p=$(pipe); ${threads} ) 2> /dev/null`,
    rules: pick("threados", "threados", "linux"),
  };
}

/** A line that prints no tid, and ends in every order. */
export function randomRace(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const isExclusive = random(4) === 0;
  const file = () => pick("a", "a", "a", "b");
  const mode = () => pick("r", "w", "w+", "w+", "w+", "w+", "a");
  const simple = (mark) =>
    pick(
      () => `fd=$(open ${file()} ${mode()})`,
      () => `write $fd ${mark}`,
      () => `write $fd ${mark}${mark}`,
      () => `echo ${mark}`,
      () => `write $fd ${mark}$v`,
      () => `v=$(read $fd ${1 + random(2)})`,
      () => `read $fd 1`,
      () => `seek $fd ${pick("0", "0 end", "-1 cur")}`,
      () => `v=$(fsize $fd)`,
      () => `echo ${mark}$v$?`,
      () => `close $fd`,
      () => `delete ${file()}`,
      () => `mv ${pick("a b", "b a")}`,
      () => `echo ${mark}$v ${pick(">", ">>")} ${file()}`,
      () => `fd=$(dup $fd)`,
    )();
  const command = (mark) =>
    pick(
      ...Array(5).fill(() => simple(mark)),
      () => `${simple(mark)} ${pick("&&", "||")} ${simple(mark)}`,
      () => `if [ -e ${file()} ]; then ${simple(mark)}; fi`,
      () => `for i in 1 2; do ${simple(mark)}; done`,
      () => `for i in 1 2; do v=$(read $fd 1); v=\${v:-$i}; done; echo $v`,
      () => `i=0; while [ $i -lt 2 ] && ${simple(mark)}; do i=$((i + 1)); done; echo $i`,
      () => `( ${simple(mark)} )`,
      () => `{ echo ${mark} & ${simple(mark)}; wait; } > ${file()}`,
      () => `echo ${mark} | { ${simple(mark)}; cat; }`,
      () => `{ ${simple(mark)} & }; kill $!`,
    )();
  const thread = (mark, most) => {
    const opens = isExclusive ? pick(["a", "b"], ["b", "a"], ["a"]) : random(3) ? [] : [file()];
    const commands = Array.from({ length: isExclusive ? random(2) : random(most) }, () => command(mark));
    if (!isExclusive) commands.push(pick(`write $fd ${mark}$v`, `read $fd 1`, `echo ${mark}$v$?`));
    return `{ ${[...opens.map((name) => `fd=$(open ${name} ${mode()})`), ...commands].join("; ")}; }`;
  };
  const start = isExclusive ? "printf xy > a; fd=3" : `printf xy > a; fd=$(open a ${mode()})`;
  // A typed shell never exits, so under exclusive sharing it must hold no file.
  const last = isExclusive || random(4) === 0 ? `${thread("B", 2)} &` : `${thread("B", 2)};`;
  const end = random(6) === 0 ? "wait; cat a" : ":";
  return {
    line: `{ ${start}; ${thread("A", 3)} & ${last} ${end}; }${pick("", " 2> /dev/null")}`,
    sharing: isExclusive ? "exclusive" as const : "unix" as const,
  };
}

/** Threads that are alike or nearly so, and seek on entries of their own or on a shared one. Some spin. */
export function randomSeeking(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const spin = 'until [ "$n" = 1 ]; do seek $fd 0 > /dev/null; n=$(read $fd 1); done';
  const command = () =>
    pick(
      "seek $fd 0; n=$(read $fd 1); seek $fd 0; write $fd $((n + 1))",
      "seek $fd 0; write $fd x$n",
      "for i in 1 2; do seek $fd 0; n=$(read $fd 1); done; echo $n",
      "for i in 1 2; do get; write $fd 1$n; done",
      "n=$(read $fd 1); seek $fd $n; n=$(read $fd 1); echo $n",
      "n=$(read $fd 1); seek $fd 0; n=$(read $fd $n); echo $n",
      "n=$(read $fd 1); seek $fd 0; m=$n; n=$(read $fd 1); echo $m",
      "write $fd 2; seek $fd 0 end; write $fd y",
      "fsize $fd; seek $fd 3; seek $fd -1 cur; read $fd 1",
      "write $fd $!$$; seek $fd 0",
      "write $fd 0; seek $fd 0 & write $fd z; wait",
      "x=$(open a w); seek $fd 0",
      spin,
    );
  const opening = () => pick("", ...Array(3).fill("fd=$(open a w+); "));
  const [opens, body] = [opening(), command()];
  const other = pick(
    opens + body,
    opening() + body,
    opens + command(),
    opens + spin,
    `${opens}write $fd 1; seek $fd 0`,
  );
  const end = pick("wait", "wait", ":", ":", "kill $!", "exit", "lsof a > b", "rm a");
  return {
    line: "printf 01 > a; fd=$(open a w+); get() { seek $fd 0; n=$(read $fd 1); }; " +
      `{ { ${opens}${body}; } & { ${other}; } & ${end}; } 2> /dev/null`,
    rules: pick("threados", "threados", "linux"),
  };
}
