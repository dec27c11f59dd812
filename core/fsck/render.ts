// Reports as plain text that fits on one screen.

import { USUAL_COLUMNS, wrap } from "../prose.ts";
import { grouped, plural } from "../text.ts";
import type { Finding, Repair, Report } from "./report.ts";

const ROWS = 36;

interface Width {
  columns?: number;
}

export function renderReport(report: Report, { columns = USUAL_COLUMNS }: Width = {}): string {
  const { findings } = report;
  const compose = (inFull: number): string[] => {
    const rest = findings.slice(inFull).map((finding) => finding.kind);
    return [
      ...wrap(headline(report), { columns }),
      ...findings.slice(0, inFull).flatMap((finding) => renderFinding(finding, columns)),
      ...rest.length > 0
        ? ["", ...wrap(`Also found: ${rest.join(", ")}. threados fsck --json lists them.`, { columns })]
        : [],
    ];
  };
  let inFull = findings.length;
  while (inFull > 1 && compose(inFull).length > ROWS * USUAL_COLUMNS / columns) inFull--;
  return toText(compose(inFull));
}

function headline({ verdict, findings, files, layout }: Report): string {
  if (!layout) return "foreign: not a ThreadOS disk";
  const unnamed = files.filter((file) => file.name === null).length;
  const contents = `${plural(layout.totalBlocks, "block")}, ${plural(layout.totalInodes, "inode")}, ` +
    plural(files.length, "file") + (unnamed > 0 ? ` (${grouped(unnamed)} unnamed)` : "");
  return `${verdict}: ${findings.length > 0 ? `${plural(findings.length, "finding")}; ` : ""}${contents}`;
}

function renderFinding({ kind, message, cost, guess }: Finding, columns: number): string[] {
  return [
    "",
    ...wrap(message, { columns, lead: `[${kind}] `, indent: 2 }),
    ...wrap(cost, { columns, lead: "  Cost:  " }),
    ...guess ? wrap(guess, { columns, lead: "  Guess: " }) : [],
  ];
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
  return toText(["Repair changed:", ...list(changes, ROWS - 1 - lost.length), ...lost]);
}

function toText(lines: string[]): string {
  return `${lines.join("\n")}\n`;
}
