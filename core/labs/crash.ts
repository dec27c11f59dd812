// The crash lab: what a power failure would leave behind, at every block write of a command.

import { SystemError } from "../fs/errors.ts";
import type { Report } from "../fsck/mod.ts";
import type { Terminal } from "../kernel/terminal.ts";
import { paragraph, USUAL_COLUMNS } from "../prose.ts";
import { type Command, command } from "../shell/command.ts";
import type { Invocation } from "../shell/invocation.ts";
import { text } from "../shell/params.ts";
import { unattended } from "../shell/terminal.ts";
import { plural, table } from "../text.ts";
import { CrashLab, IMAGES_KEPT } from "./crash_lab.ts";

export const crash: Command = command({
  name: "crash",
  summary: "run a command on a copy of the disk, and cut the power at each block write",
  details:
    "The copy has your descriptors. Pipes and redirections belong to COMMAND; quote it to use ; or &&.",
  params: { line: text("COMMAND") },
  takesPipeline: true,
  hasChildren: true,
  async *run({ line }, invocation) {
    const lab = await runInLab(line, invocation);
    const { columns } = invocation;
    const rows: CutRow[] = [];
    const explained = new Map<string, string>();
    for (const { block, holds, call, bare, recovered, outcome } of lab.cuts()) {
      const nth = rows.length + 1;
      rows.push([nth, block, holds, verdict(bare), `${verdict(recovered)}, ${call} ${outcome}`]);
      for (const { kind, message } of bare.findings) {
        if (!explained.has(kind)) explained.set(kind, `${kind}, after write ${nth}: ${message}`);
      }
      await invocation.shell.pace();
    }
    if (rows.length === 0) {
      yield paragraph("The command wrote no block, so a crash could lose nothing.", { columns });
      return;
    }
    const writes = plural(rows.length, "block write");
    yield paragraph(`${writes} on a copy of the disk. If the power failed right after each:`, { columns });
    yield listed(rows, columns);
    for (const text of explained.values()) yield `\n${paragraph(text, { columns })}`;
  },
});

type CutRow = [nth: number, block: number, holds: string, bare: string, journalled: string];

/** A table, or three lines for each write where that is too wide. */
function listed(rows: CutRow[], columns = Infinity): string {
  const wide = table([["#", "BLOCK", "HOLDS", "FSCK, NO JOURNAL", "AFTER THE JOURNAL"], ...rows]);
  if (columns >= USUAL_COLUMNS || wide.split("\n").every((line) => line.length <= columns)) return wide;
  return rows.map(([nth, block, holds, bare, journalled]) =>
    paragraph(`block ${block}, ${holds}`, { columns, lead: `${nth}. ` }) +
    paragraph(bare, { columns, lead: "   no journal: " }) +
    paragraph(journalled, { columns, lead: "   journal:    " })
  ).join("");
}

function verdict({ verdict, findings }: Report): string {
  const kinds = [...new Set(findings.map(({ kind }) => kind))];
  return kinds.length > 0 ? `${verdict}: ${kinds.join(", ")}` : verdict;
}

async function runInLab(line: string, invocation: Invocation): Promise<CrashLab> {
  const { shell, sys, view, frame, place } = invocation;
  // Each lab holds copies of the disk, so a user gets one at a time.
  if (shell.isInBackground) {
    throw new SystemError("EINVAL", "it runs neither in the background nor in another crash");
  }
  invocation.reserve().resize(IMAGES_KEPT * view.imageSize);
  const write: Terminal["write"] = (fd, bytes) => shell.print(fd, bytes);
  const terminal = unattended({
    write,
    forJob: () => ({ ...shell.terminal.forJob(), write }),
    pace: () => shell.terminal.pace(),
    reserve: () => shell.terminal.reserve(),
  });
  const lab = new CrashLab(view, terminal);
  const running = shell.runPrivately(line, { sys: lab.sys, terminal, scope: frame.scope, place });
  invocation.status = await sys.waitFor("crash", running).finally(() => lab.close());
  return lab;
}
