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
    if (cuts.length === 0) {
      yield paragraph("The command wrote no block, so a crash could lose nothing.", { columns });
      return;
    }
    if (audience) {
      const title = `crash ${order ? `--order ${order} ` : ""}${excerpt(line, LONGEST_TITLE)}`;
      const timeline = lab.timelineOf(cuts.map(stepOf), { title, role: view.self.role });
      audience.offer({ kind: "run", title: "the crash" }, packTimeline(timeline));
    }
    const writes = plural(cuts.length, "block write");
    yield paragraph(`${writes} on a copy of the disk. If the power failed right after each:`, { columns });
    yield listed(cuts.map(rowOf), columns);
    const findings = cuts.flatMap(({ nth, bare }) => bare.findings.map((finding) => ({ nth, ...finding })));
    for (const [kind, [{ nth, message }]] of Map.groupBy(findings, ({ kind }) => kind)) {
      yield `\n${paragraph(`${kind}, after write ${nth}: ${message}`, { columns })}`;
    }
  },
});

export const crash: Feature = { commands: () => ({ Disk: [crashCommand] }) };

function stepOf({ nth, holds, bare, files, write }: Cut): Step {
  const found = `Without a journal, ${files}. To fsck the disk is ${verdict(bare)}.`;
  const caption = `The power fails after write ${nth}, of block ${write.block} (${holds}). ${found}`;
  return captionStep(caption, [write]);
}

type CutRow = [nth: number, block: number, holds: string, bare: string, journalled: string, files: string];

function rowOf({ nth, write, holds, bare, files, journal: { call, recovered, outcome } }: Cut): CutRow {
  return [nth, write.block, holds, verdict(bare), `${verdict(recovered)}, ${call} ${outcome}`, files];
}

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
