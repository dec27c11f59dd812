// Reports as plain text that fits on one screen.

import { grouped, plural } from "../text.ts";
import type { Finding, Repair, Report } from "./report.ts";

const COLUMNS = 80;
const ROWS = 36;

export function renderReport(report: Report): string {
  const { findings } = report;
  const compose = (inFull: number): string[] => {
    const rest = findings.slice(inFull).map((finding) => finding.kind);
    return [
      ...wrap(headline(report)),
      ...findings.slice(0, inFull).flatMap(renderFinding),
      ...rest.length > 0
        ? ["", ...wrap(`Also found: ${rest.join(", ")}. threados fsck --json lists them.`)]
        : [],
    ];
  };
  let inFull = findings.length;
  while (inFull > 1 && compose(inFull).length > ROWS) inFull--;
  return toText(compose(inFull));
}

function headline({ verdict, findings, files, layout }: Report): string {
  if (!layout) return "foreign: not a ThreadOS disk";
  const unnamed = files.filter((file) => file.name === null).length;
  const contents = `${plural(layout.totalBlocks, "block")}, ${plural(layout.totalInodes, "inode")}, ` +
    plural(files.length, "file") + (unnamed > 0 ? ` (${grouped(unnamed)} unnamed)` : "");
  return `${verdict}: ${findings.length > 0 ? `${plural(findings.length, "finding")}; ` : ""}${contents}`;
}

function renderFinding({ kind, message, cost, guess }: Finding): string[] {
  return [
    "",
    ...wrap(message, { lead: `[${kind}] `, indent: 2 }),
    ...wrap(cost, { lead: "  Cost:  " }),
    ...guess ? wrap(guess, { lead: "  Guess: " }) : [],
  ];
}

export function renderRepair({ changes, losses }: Repair): string {
  if (changes.length === 0) return "Repair changed nothing.\n";
  const list = (items: string[], rows: number): string[] => {
    const lines: string[] = [];
    for (const [n, item] of items.entries()) {
      const wrapped = wrap(item, { lead: "  - " });
      if (lines.length + wrapped.length >= rows) return [...lines, `  - and ${items.length - n} more`];
      lines.push(...wrapped);
    }
    return lines;
  };
  const lost = losses.length > 0 ? ["Could not save:", ...list(losses, ROWS / 2)] : ["Nothing was lost."];
  return toText(["Repair changed:", ...list(changes, ROWS - 1 - lost.length), ...lost]);
}

function toText(lines: string[]): string {
  return `${lines.join("\n")}\n`;
}

/** Breaks at spaces, and within a word only if it is longer than a line. */
function wrap(
  text: string,
  { lead = "", indent = lead.length }: { lead?: string; indent?: number } = {},
): string[] {
  const lines = [lead];
  const pieces = new RegExp(`\\S{1,${COLUMNS / 2 - 5}}`, "gu");
  let isFirst = true;
  for (const word of text.split(" ")) {
    (widthOf(word) + indent > COLUMNS ? word.match(pieces) ?? [] : [word]).forEach((piece, n) => {
      const longer = lines.at(-1) + (isFirst || n > 0 ? "" : " ") + piece;
      if (widthOf(longer) <= COLUMNS) lines[lines.length - 1] = longer;
      else lines.push(" ".repeat(indent) + piece);
      isFirst = false;
    });
  }
  return lines;
}

/** Errs on the wide side: any character from U+1100 on may take two columns. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u1100-\ud7ff\ue000-\uffff]/g)?.length ?? 0);
}
