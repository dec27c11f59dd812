// Reports as plain text that fits on one screen.

import { grouped, plural } from "../text/mod.ts";
import { paragraph, USUAL_COLUMNS, wrap } from "../text/wrap.ts";
import type { Finding, Repair, Report } from "./report.ts";
import { describeAge, describeProgress, timeSince, WHEN_JAVA_SAVES } from "./which_run.ts";

const ROWS = 36;

interface Width {
  columns?: number;
}

/** For an image that is a file: when it was last written, and the time now. */
interface Saved {
  saved?: { at: Date; now: Date };
}

export function renderReport(report: Report, { columns = USUAL_COLUMNS, saved }: Width & Saved = {}): string {
  const { findings, test5 } = report;
  const say = (text: string) => paragraph(text, { columns });
  const progress = test5 &&
    `${describeProgress(test5)} To see that step on a sound disk, type l Test5 on the page, press ` +
      `Step through, and choose chapter ${test5.step}.`;
  const notes = saved && say(`${describeAge(saved)} ${WHEN_JAVA_SAVES}`) + (progress ? say(progress) : "");
  for (let inFull = findings.length;; inFull--) {
    const rest = findings.slice(inFull).map(({ kind }) => kind).join(", ");
    const text = [
      say(headline(report)),
      ...findings.slice(0, inFull).map((finding) => renderFinding(finding, columns)),
      rest && say(`Also found: ${rest}. threados fsck --json lists them.`),
      notes,
    ].filter(Boolean).join("\n");
    if (inFull <= 1 || text.split("\n").length - 1 <= ROWS * USUAL_COLUMNS / columns) return text;
  }
}

/** The report in one line, for a list of many. */
export function renderLine(report: Report, { saved }: Saved = {}): string {
  const { verdict, findings, files, layout, test5 } = report;
  return [
    findings.length > 0 ? `${verdict}: ${findings.map(({ kind }) => kind).join(", ")}` : verdict,
    layout && plural(files.length, "file"),
    test5 && `Test5 step ${test5.step}`,
    saved && `saved ${timeSince(saved)}`,
  ].filter(Boolean).join("; ");
}

function headline({ verdict, findings, files, layout }: Report): string {
  if (!layout) return "foreign: not a ThreadOS disk";
  const unnamed = files.filter((file) => file.name === null).length;
  const contents = `${plural(layout.totalBlocks, "block")}, ${plural(layout.totalInodes, "inode")}, ` +
    plural(files.length, "file") + (unnamed > 0 ? ` (${grouped(unnamed)} unnamed)` : "");
  return `${verdict}: ${findings.length > 0 ? `${plural(findings.length, "finding")}; ` : ""}${contents}`;
}

function renderFinding({ kind, message, cost, guess }: Finding, columns: number): string {
  return paragraph(message, { columns, lead: `[${kind}] `, indent: 2 }) +
    paragraph(cost, { columns, lead: "  Cost:  " }) +
    (guess ? paragraph(guess, { columns, lead: "  Guess: " }) : "");
}

export function renderRepair({ changes, losses }: Repair, { columns = USUAL_COLUMNS }: Width = {}): string {
  if (changes.length === 0) return "Repair changed nothing.\n";
  const list = (items: string[], rows: number): string[] => {
    const lines: string[] = [];
    for (const [n, item] of items.entries()) {
      const wrapped = wrap(item, { columns, lead: "  - " });
      if (lines.length + wrapped.length >= rows) return [...lines, `  - and ${items.length - n} more`];
      lines.push(...wrapped);
    }
    return lines;
  };
  const lost = losses.length > 0 ? ["Could not save:", ...list(losses, ROWS / 2)] : ["Nothing was lost."];
  return ["Repair changed:", ...list(changes, ROWS - 1 - lost.length), ...lost, ""].join("\n");
}
