// Commands that run programs, and that wait for jobs.

import { fileText } from "../../text/file_text.ts";
import { escapeLine, quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import type { Frame } from "../context.ts";
import { causeOf, notText, Status, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { jumpFor } from "../language/failures.ts";
import { type Option, readOptions } from "../language/options.ts";
import { runInChild } from "../language/pipeline.ts";
import { withScript } from "../language/scripts.ts";
import { runCalled } from "../language/simple_command.ts";
import { file, many, source, threadOrJob, words } from "../params.ts";
import { excerpt } from "../raw_text.ts";
import { isBadName } from "../sources.ts";
import { fields } from "../tables.ts";

const LONGEST_NAME = 256;

interface ProgramText {
  /** What errors call it, and `$0`. */
  name: string;
  text: string;
}

async function readProgram(path: string, invocation: Invocation): Promise<ProgramText> {
  try {
    const name = source().parse([path]);
    return { name: path, text: fileText(await invocation.readFile(name)) ?? notText(quote(name)) };
  } catch (error) {
    if (!isBadName(error)) throw error;
    throw new UsageError(causeOf(error, () => invocation.view.names()));
  }
}

interface ProgramOptions {
  args: string[];
  options?: Map<Option, boolean>;
  onlyChecks?: boolean;
  /** What `$$` is, given the child's tid. */
  idFor?(tid: number): number;
}

/** Runs a program in a child thread, and waits for it. The command gets its status. */
export async function runProgram(
  { name: fullName, text }: ProgramText,
  invocation: Invocation,
  { args, options = new Map(), onlyChecks, idFor = (tid) => tid }: ProgramOptions,
): Promise<void> {
  const name = excerpt(fullName, LONGEST_NAME);
  const origin = { name } as const;
  invocation.status = await withScript({ text, origin }, invocation.frame, async (body, frame) => {
    const start = async (frame: Frame) => {
      frame.scope.startProgram({ name, tid: idFor(frame.shell.view.self.tid) }, args);
      frame.scope.changeOptions(options);
      return await frame.shell.execute(body, { ...frame, isTested: false, loops: 0 });
    };
    const task = (frame: Frame) =>
      runCalled(start, frame).catch(async (error) => {
        throw await jumpFor(error, frame, { place: { ...origin, line: 1 } });
      });
    if (onlyChecks) return Status.ok;
    const { room, audience, view } = frame.shell;
    if (!room || !audience) return await runInChild(task, frame, invocation);
    // The user can then step through that stretch of the room's history, however the program has ended.
    const [first, tid] = [room.history.last + 1, view.self.tid];
    return await runInChild(task, frame, invocation).finally(() =>
      audience.offer({ kind: "run", title: name, stretch: { first, last: room.history.last, tid } })
    );
  });
}

const programWords = { ...words("WORD"), label: "FILE [ARG]", complete: file().complete };

export const PROGRAM_COMMANDS: Command[] = [
  command({
    name: "sh",
    summary: "run a program in a child thread",
    inHelp: ["Run threads", "sh FILE"],
    details: "The child has a copy of your descriptors. Without FILE it runs what is piped in.\n" +
      "sh -c TEXT runs the text, sh -x FILE prints each command, and sh -n FILE only checks the syntax.\n" +
      'A program can use x=1, $x, ${x:-0}, $1, $#, "$@", $?, $(COMMAND), $((1 + 2)) and <<EOF, and these:\n' +
      "if A; then B; else C; fi\nwhile A; do B; done\nfor x in a b; do A; done\ncase $x in a*) A;; *) B;; esac\n" +
      "f() { A; }\nA & runs A in a child thread. l lists some examples.",
    params: { words: programWords },
    async run({ words }, invocation) {
      const { changes: options, others, rest: [first, ...args] = [] } = readOptions(words, "cn");
      let program: ProgramText;
      if (first === undefined && (others.includes("c") || invocation.fromTerminal)) {
        throw new UsageError("a program is missing; usage: sh FILE [ARG…], or sh -c TEXT");
      } else if (others.includes("c")) program = { text: first, name: args.shift() ?? "sh" };
      else if (first !== undefined) program = await readProgram(first, invocation);
      else program = { name: "sh", text: fileText(await invocation.wholeInput()) ?? notText("the input") };
      await runProgram(program, invocation, { args, options, onlyChecks: others.includes("n") });
    },
  }),
  command({
    name: ".",
    summary: "run a program in this thread",
    details: "Its variables, its functions and the files that it opens stay.",
    params: { path: { ...source("FILE"), parse: ([path]) => path }, args: words("ARG") },
    isSpecial: true,
    async run({ path, args }, invocation) {
      const { shell, frame: { scope } } = invocation;
      const { name, text } = await readProgram(path, invocation);
      const run = () =>
        withScript({ text, origin: { name } }, invocation.frame, (body, frame) => {
          return runCalled((frame) => shell.execute(body, frame), { ...frame, isTested: false });
        });
      invocation.status = await (args.length > 0 ? scope.withArgs(args, run) : run());
    },
  }),
  command({
    name: "wait",
    summary: "wait for all your jobs, or for these",
    details: "With a TID, such as $!, its status is that of the job.",
    params: { named: many(threadOrJob, 0) },
    async run({ named }, invocation) {
      const { sys, shell, frame: { scope } } = invocation;
      const [jobs, tids] = [[...scope.jobs.keys()], named.map((tidIn) => tidIn(scope))];
      for (const tid of tids.length > 0 ? tids : jobs) {
        const status = await sys.wait(tid);
        if (status < 0 && sys.error!.code !== "ECHILD") throw sys.error;
        if (status < 0 && tids.length > 0) await invocation.warn(sys.error!.message);
        if (tids.length > 0) invocation.status = status < 0 ? Status.notFound : status;
        scope.jobs.delete(tid);
        await shell.pace();
      }
    },
  }),
  command({
    name: "jobs",
    summary: "list your jobs that have not ended",
    params: {},
    looksAtKernel: true,
    run(_, { view, columns, frame: { scope } }) {
      const running = [...scope.jobs].filter(([tid]) => view.thread(tid));
      return fields(running.map(([tid, { text }]) => [`[${tid}]`, "Running", escapeLine(text)]), columns);
    },
  }),
];
