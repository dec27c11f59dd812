// The crash lab: what a power failure would leave behind, at every block write of a command.

import { inTurns } from "../../base/work.ts";
import type { Step } from "../../kernel/step.ts";
import type { Feature } from "../../room/feature.ts";
import { type Command, command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import { one, option, text } from "../../shell/params.ts";
import { PrivateRun } from "../../shell/private_run.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { plural, quote, table } from "../../text/mod.ts";
import { paragraph, USUAL_COLUMNS } from "../../text/wrap.ts";
import { captionStep, packTimeline } from "../../timeline/timeline.ts";
import { type BriefReport, CrashLab, type Cut, IMAGES_KEPT } from "./cuts.ts";

const LONGEST_TITLE = 60;

const HEADER = ["#", "BLOCK", "HOLDS", "NO JOURNAL: FSCK, FILES", "AFTER THE JOURNAL"];

const writeNumbers = one("ORDER", (text) => {
  if (/^\d{1,9}([, ] *\d{1,9})*$/.test(plainWord(text))) return plainWord(text).split(/[, ]+/).map(Number);
  throw new UsageError(`ORDER lists the writes by their numbers, as in 4,1,2,3, and is not ${quote(text)}`);
});

const crashCommand: Command = command({
  name: "crash",
  summary: "run a command on a copy of the disk, and cut the power at each block write",
  inHelp: ["Learn", "crash COMMAND"],
  details:
    "The copy has your descriptors. Pipes and redirections belong to COMMAND; quote it to use ; or &&.\n" +
    "In the page, Step through under the inspector then shows each cut on the map.",
  params: {
    order: option("--order", { ...writeNumbers, help: "write the blocks in this order, such as 4,1,2,3" }),
    line: text("COMMAND"),
  },
  takesPipeline: true,
  async *run({ order, line }, invocation) {
    const { columns, view, shell: { audience } } = invocation;
    const privateRun = new PrivateRun(invocation, { images: IMAGES_KEPT });
    const lab = new CrashLab(view, privateRun.terminal);
    const description = "the crash lab, which works on a copy and leaves this disk alone";
    await privateRun.run(line, lab.sys, { kind: "work", command: "crash", description });
    const cuts = await inTurns(lab.cuts(order), () => invocation.shell.pace());
    const rows: CutRow[] = [];
    const explained = new Map<string, string>();
    for (const { nth, write: { block }, holds, bare, files, journal: { call, recovered, outcome } } of cuts) {
      rows.push([nth, block, holds, verdict(bare), `${verdict(recovered)}, ${call} ${outcome}`, files]);
      for (const { kind, message } of bare.findings) {
        if (!explained.has(kind)) explained.set(kind, `${kind}, after write ${nth}: ${message}`);
      }
    }
    if (rows.length === 0) {
      yield paragraph("The command wrote no block, so a crash could lose nothing.", { columns });
      return;
    }
    if (audience) {
      const title = `crash ${order ? `--order ${order} ` : ""}${excerpt(line, LONGEST_TITLE)}`;
      audience.offer(
        { kind: "run", title: "the crash" },
        packTimeline(lab.timelineOf(cuts.map(stepOf), { title, role: view.self.role })),
      );
    }
    const writes = plural(rows.length, "block write");
    yield paragraph(`${writes} on a copy of the disk. If the power failed right after each:`, { columns });
    yield listed(rows, columns);
    for (const text of explained.values()) yield `\n${paragraph(text, { columns })}`;
  },
});

export const crash: Feature = { commands: () => ({ Disk: [crashCommand] }) };

function stepOf({ nth, holds, bare, files, write }: Cut): Step {
  const found = `Without a journal, ${files}. To fsck the disk is ${verdict(bare)}.`;
  return captionStep(`The power fails after write ${nth}, of block ${write.block} (${holds}). ${found}`, [
    write,
  ]);
}

type CutRow = [nth: number, block: number, holds: string, bare: string, journalled: string, files: string];

/** A table with the files below each verdict, or four lines for each write where that is too wide. */
function listed(rows: CutRow[], columns = USUAL_COLUMNS): string {
  const [header, ...lines] = table([HEADER, ...rows.map((row) => row.slice(0, -1))]).split(/(?<=\n)/);
  if (columns >= USUAL_COLUMNS || [header, ...lines].every((line) => line.trimEnd().length <= columns)) {
    const lead = " ".repeat(header.indexOf(HEADER[3]));
    return header + rows.map((row, i) => lines[i] + paragraph(row[5], { columns, lead })).join("");
  }
  return rows.map(([nth, block, holds, bare, journalled, files]) =>
    paragraph(`block ${block}, ${holds}`, { columns, lead: `${nth}. ` }) +
    paragraph(bare, { columns, lead: "   no journal: " }) +
    paragraph(files, { columns, lead: "               " }) +
    paragraph(journalled, { columns, lead: "   journal:    " })
  ).join("");
}

function verdict({ verdict, findings }: BriefReport): string {
  const kinds = [...new Set(findings.map(({ kind }) => kind))];
  return kinds.length > 0 ? `${verdict}: ${kinds.join(", ")}` : verdict;
}
