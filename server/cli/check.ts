// `threados check`

import {
  type CheckedFolder,
  reportCsv,
  reportForGradescope,
  reportJson,
  reportLine,
  reportText,
} from "../../core/features/check/report.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { flag, many, word, wordOption } from "../../core/shell/params.ts";
import { escapeLine, escapeText } from "../../core/text/mod.ts";
import { checkFolder } from "../java/check_folder.ts";
import { findJdk } from "../java/jdk.ts";
import { writeCheckOutput } from "./check_output.ts";
import { print, printJson, warn } from "./print.ts";

const MOST_AT_ONCE = 8;

const CheckStatus = { sound: 0, faulty: 1, unchecked: 2 };

export const check: Subcommand = subcommand({
  name: "check",
  summary: "run a student's Java file system, and find its faults; several folders get a line each",
  details: "The status is 0 if nothing was found, 1 with findings, and 2 if a folder could not be checked.",
  params: {
    given: many(word("FOLDER"), 0),
    course: wordOption(
      "--course",
      "DIR|JAR",
      "the course's classes, if they are not in or beside the folder",
    ),
    showsAll: flag("--all", "show every fault in full"),
    out: wordOption(
      "--out",
      "DIR",
      "write a program for each fault there, and a page that steps through them",
    ),
    json: flag("--json", "print the findings as JSON, a line for each folder"),
    csv: flag("--csv", "print a sheet, with a row for each folder and a column for each rule"),
    gradescope: flag("--gradescope", "print Gradescope's results.json"),
  },
  failureStatus: CheckStatus.unchecked,
  async run({ given, course, showsAll, out, json, csv, gradescope }) {
    const folders = given.length > 0 ? given : ["."];
    if ([json, csv, gradescope].filter(Boolean).length > 1) {
      throw new UsageError("choose one of --json, --csv and --gradescope");
    }
    if (folders.length > 1 && (gradescope || out !== undefined)) {
      const option = gradescope ? "--gradescope" : "--out";
      throw new UsageError(`${option} takes one folder, not ${folders.length}`);
    }
    const width = Math.max(...folders.map((folder) => escapeLine(folder).length));
    const tell = (checked: CheckedFolder) => {
      const { folder, report, error } = checked;
      if (json) printJson({ ...folders.length > 1 && { folder }, ...reportJson(checked) });
      else if (gradescope) printJson(reportForGradescope(checked));
      else if (folders.length > 1) {
        const line = `${escapeLine(folder).padEnd(width)}  ${reportLine(checked)}\n`;
        print(line, csv ? Deno.stderr : Deno.stdout);
      } else if (report && !csv) {
        const columns = Deno.stdout.isTerminal() ? Deno.consoleSize().columns : undefined;
        print(reportText(report, showsAll, columns));
      }
      if (error && folders.length === 1) {
        warn(escapeLine(error.message) + escapeText(error.detail && `\n${error.detail}`));
      }
    };
    const all = await untilInterrupted((interruption) => checkEach(folders, { course, interruption, tell }));
    if (csv) print(reportCsv(all));
    if (out !== undefined && all[0].report) {
      const page = escapeLine(await writeCheckOutput(all[0].report, out));
      print(`Open ${page} to step through the calls. Each fault's program is beside it.\n`, Deno.stderr);
    }
    if (all.some(({ report }) => !report)) return CheckStatus.unchecked;
    return all.some(({ report }) => report!.findings.length > 0) ? CheckStatus.faulty : CheckStatus.sound;
  },
});

interface EachOptions {
  course?: string;
  interruption: AbortSignal;
  /** Is called in the order of the folders. */
  tell(checked: CheckedFolder): void;
}

/** As many at once as there are processors. */
async function checkEach(folders: string[], { tell, ...options }: EachOptions): Promise<CheckedFolder[]> {
  const jdk = findJdk();
  await jdk.catch(() => {}); // each folder reports that
  const all: CheckedFolder[] = [];
  let [next, done, told] = [0, 0, 0];
  const showProgress = (text: string) => Deno.stderr.isTerminal() && print(`\r\x1b[K${text}`, Deno.stderr);
  const progress = () => folders.length > 1 ? `Checked ${done} of ${folders.length}…` : "Checking…";
  showProgress(progress());
  const results = await Promise.allSettled(
    Array.from({ length: Math.min(navigator.hardwareConcurrency, MOST_AT_ONCE) }, async () => {
      while (next < folders.length) {
        const index = next++;
        all[index] = await checkFolder(folders[index], { jdk, ...options });
        showProgress("");
        for (done++; all[told]; told++) tell(all[told]);
        if (done < folders.length) showProgress(progress());
      }
    }),
  );
  for (const result of results) if (result.status === "rejected") throw (showProgress(""), result.reason);
  return all;
}

/** The work gets time to end its processes and remove its folders. */
async function untilInterrupted<T>(work: (interruption: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = () => controller.abort(new SystemError("EINTR", "interrupted"));
  const signals = Deno.build.os === "windows"
    ? ["SIGINT"] as const
    : ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) Deno.addSignalListener(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of signals) Deno.removeSignalListener(signal, interrupt);
  }
}
