// `threados race`

import { basename } from "node:path";
import { COMMANDS } from "../../core/features.ts";
import { findingsOf } from "../../core/features/race/findings.ts";
import { reportOf } from "../../core/features/race/report.ts";
import { parseSchedule } from "../../core/features/race/schedule.ts";
import { FIRST_TID, privateStateOf, type Start } from "../../core/features/race/start.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { notText } from "../../core/shell/errors.ts";
import { Scope } from "../../core/shell/language/scope.ts";
import { MAX_TEXT } from "../../core/shell/limits.ts";
import { flag, one, option, rulesOption, word, wordOption } from "../../core/shell/params.ts";
import { Shell } from "../../core/shell/shell.ts";
import { UNLIMITED } from "../../core/shell/terminal.ts";
import { fileText } from "../../core/text/file_text.ts";
import { grouped } from "../../core/text/mod.ts";
import { socketsPolled } from "../clock.ts";
import { inspectImage, readStart } from "./images.ts";
import { print } from "./print.ts";
import { sharing } from "./serve.ts";

/** How long Ctrl-C may go unheard. */
const TURN_MS = 100;

export const race: Subcommand = subcommand({
  name: "race",
  summary: "run a program under every order of its threads' calls, and list the outcomes",
  params: {
    path: word("SCRIPT"),
    image: wordOption("--image", "IMAGE", "start from a copy of this disk, and not from a new one"),
    json: flag("--json", "print the outcomes as JSON"),
    schedule: option("--schedule", {
      ...one("SCHEDULE", parseSchedule),
      help: "run one order, such as 3x2,4",
    }),
    sharing,
    rules: rulesOption("linux: the calls answer as they do there"),
  },
  async run({ path, image, json, schedule, sharing, rules }) {
    const scope = Scope.fresh(UNLIMITED, FIRST_TID);
    scope.args = [await readScript(path), basename(path)];
    const kernel = image === undefined ? Kernel.boot() : await inspectImage(image);
    const state = privateStateOf(new KernelView(kernel.spawn({ name: "guest" })), { sharing, rules });
    const start: Start = {
      state,
      line: 'sh -c -- "$@"',
      place: { line: 1 },
      scope: scope.saved(),
    };
    const findings = await withTurns((takeTurn) =>
      findingsOf(start, {
        runLine: Shell.runnerWith(COMMANDS),
        takeTurn,
        reserve: () => UNLIMITED,
        showProgress: (text) => Deno.stderr.isTerminal() && print(`${text}\n`, Deno.stderr),
      }, schedule)
    );
    const { stdout, stderr, status } = reportOf(findings, { json });
    print([...stdout].join(""));
    print(stderr, Deno.stderr);
    return status;
  },
});

async function readScript(path: string): Promise<string> {
  const bytes = await readStart(path, MAX_TEXT);
  if (bytes.length <= MAX_TEXT) return fileText(bytes) ?? notText(path);
  throw new SystemError("EFBIG", `${path} is too large; the limit is ${grouped(MAX_TEXT)} bytes`);
}

/** The work gets a `takeTurn` that throws EINTR after Ctrl-C. */
async function withTurns<T>(work: (takeTurn: () => Promise<void>) => Promise<T>): Promise<T> {
  let [isInterrupted, turnEnds] = [false, performance.now() + TURN_MS];
  const interrupt = () => isInterrupted = true;
  Deno.addSignalListener("SIGINT", interrupt);
  try {
    return await work(async () => {
      if (performance.now() < turnEnds) return;
      await socketsPolled();
      if (isInterrupted) throw new SystemError("EINTR", "interrupted");
      turnEnds = performance.now() + TURN_MS;
    });
  } finally {
    Deno.removeSignalListener("SIGINT", interrupt);
  }
}
