// Checks one folder, in a temporary one that is gone afterwards, as is every process.

import fs from "node:fs";
import { JavaExamination } from "../../core/features/check/examination.ts";
import { reportOn } from "../../core/features/check/findings.ts";
import type { CheckedFolder } from "../../core/features/check/report.ts";
import { CannotCheck } from "../../core/features/check/subject.ts";
import { explain, isHostError } from "../failures.ts";
import { build } from "./build.ts";
import type { Jdk } from "./jdk.ts";
import { Jvm } from "./jvm.ts";
import { findSubmission, notesOnUnused } from "./submission.ts";

/** After the first, no further script is started. At the second, the check is given up. */
const [SOFT_LIMIT_S, HARD_LIMIT_S] = [60, 120];

interface FolderOptions {
  jdk: Promise<Jdk>;
  course?: string;
  /** Its reason is thrown. */
  interruption: AbortSignal;
}

export async function checkFolder(folder: string, options: FolderOptions): Promise<CheckedFolder> {
  const { course, interruption } = options;
  const scratch = Deno.makeTempDirSync({ prefix: "threados-check-" });
  const overdue = new AbortController();
  const giveUp = () => overdue.abort(new CannotCheck(`It took over ${HARD_LIMIT_S} seconds.`));
  const timer = setTimeout(giveUp, 1000 * HARD_LIMIT_S);
  const [signal, started] = [AbortSignal.any([interruption, overdue.signal]), performance.now()];
  let jvm: Jvm | undefined;
  try {
    const submission = findSubmission(folder, course);
    const jdk = await options.jdk;
    const program = await build(submission, { jdk, scratch, signal });
    jvm = new Jvm(jdk, { scratch, signal });
    const isTimeUp = () => performance.now() - started > 1000 * SOFT_LIMIT_S;
    const result = await new JavaExamination(jvm, { program, isTimeUp }).run();
    const notes = [...notesOnUnused(submission, program), ...submission.notes];
    return { folder, report: reportOn(result, program, notes) };
  } catch (error) {
    interruption.throwIfAborted();
    if (error instanceof CannotCheck) return { folder, error };
    if (isHostError(error)) return { folder, error: new CannotCheck(explain(error)) };
    throw error;
  } finally {
    clearTimeout(timer);
    await jvm?.stop();
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
