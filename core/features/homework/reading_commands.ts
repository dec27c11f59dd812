// The `lab` commands that give out links and results.

import { randomId } from "../../base/ids.ts";
import { SystemError } from "../../fs/errors.ts";
import { PARTICIPANT } from "../../room/room.ts";
import { type Command, command } from "../../shell/command.ts";
import { Status, UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { flag, optional } from "../../shell/params.ts";
import { plural, quote, table } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { momentIn, spelled } from "./deadline.ts";
import type { SheetKind } from "./frames.ts";
import type { Homework } from "./homework.ts";
import { homeworkForOperator, homeworkOf, name, said, student, zoneOf } from "./params.ts";
import { type Lab, questionCount } from "./records.ts";
import { answersOf, answersText, reportOn, reportText } from "./report.ts";
import { sheetOf } from "./report_sheets.ts";
import { type Roll, rollOf, studentCalled } from "./students.ts";

const start = command({
  name: "lab start",
  summary: "print the link at which you do the homework",
  details:
    "The operator gets a trial. It is what a student sees, it starts anew each time, and it is in no report.",
  params: { name },
  async run({ name }, invocation) {
    const homework = homeworkOf(invocation);
    if (invocation.view.self.role === "operator") return `Trial link: ${await homework.startTrial(name)}\n`;
    const lab = await homework.labs.lab(name);
    if (!lab.roster) return `Homework link: ${homework.linkTo(lab)}\n`;
    throw new UsageError(
      "each student has a link of their own; ask your instructor for yours",
      Status.failed,
    );
  },
});

const links = command({
  name: "lab links",
  summary: "give each student's own link, as a sheet for a mail merge, for the operator",
  params: { name },
  async run({ name }, invocation) {
    const homework = homeworkForOperator(invocation, "have the links");
    return await giveSheet("links", { homework, lab: await homework.labs.lab(name) }, invocation);
  },
});

const reset = command({
  name: "lab reset",
  summary: "replace a student's link, for the operator",
  details: "The old link stops working, and the answers stay.",
  params: { name, student },
  async run({ name, student }, invocation) {
    const homework = homeworkForOperator(invocation, "replace a link");
    const lab = await homework.labs.lab(name);
    const found = studentCalled(student, await rollOf(lab, homework.labs));
    const changed = await homework.changeRecord(lab, found, () => ({ link: randomId() }));
    return `The new link of ${quote(found.name)}: ${homework.linkTo(lab, changed)}\n`;
  },
});

const report = command({
  name: "lab report",
  summary: "show everyone's results, or one student's answers, for the operator",
  params: {
    name,
    student: optional(student),
    gradebook: flag("--gradebook", "give the sheet of marks that Canvas or Moodle imports"),
    csv: flag("--csv", "give a sheet with every question, for Excel"),
  },
  async run({ name, student, gradebook, csv }, invocation) {
    const homework = homeworkForOperator(invocation, "have the report");
    const [lab, { columns, toPerson }] = [await homework.labs.lab(name), invocation];
    if ([student, gradebook, csv].filter(Boolean).length > 1) {
      throw new UsageError("give only one of STUDENT, --gradebook and --csv");
    }
    if (gradebook || csv) return await giveSheet(csv ? "csv" : "gradebook", { homework, lab }, invocation);
    const roll = await checkedRoll({ homework, lab }, invocation);
    if (student) {
      return answersText(answersOf(studentCalled(student, roll), lab), { zone: zoneOf(invocation), columns });
    }
    if (toPerson) invocation.service(PARTICIPANT).session.outbox.send({ type: "report", lab: name });
    return reportText(reportOn(lab, roll), columns);
  },
});

const list = command({
  name: "lab list",
  summary: "list the homework, with its links for the operator",
  params: {},
  async run(_, invocation) {
    const [homework, { columns = Infinity }] = [homeworkOf(invocation), invocation];
    const rowOf = (lab: Lab) => {
      const { name, lesson, topics, rules, due, roster } = lab;
      const sources = [...lesson ? ["lesson"] : [], ...topics, ...rules === "linux" ? ["(linux)"] : []];
      const link = invocation.view.self.role === "operator" ? homework.linkTo(lab) : "";
      const enrolled = roster &&
        plural(roster.students.filter(({ isDropped }) => !isDropped).length, "student");
      const deadline = due ? `due ${spelled(momentIn(zoneOf(invocation), due))}` : "";
      return [name, plural(questionCount(lab), "question"), sources.join(" "), deadline, enrolled ?? link];
    };
    const rows = await Promise.all(
      (await homework.labs.names()).map((name) =>
        homework.labs.lab(name).then(
          rowOf,
          (error) => error instanceof SystemError ? [name, "", "", error.message, ""] : Promise.reject(error),
        )
      ),
    );
    if (rows.length === 0) return "There is no homework.\n";
    if (table(rows).split("\n").every(({ length }) => length <= columns)) return table(rows);
    // A link has a line to itself and is never broken, so that it can be clicked and copied.
    return rows.map(([name, count, sources, deadline, audience]) =>
      paragraph(count ? `${name}  ${count}: ${sources}` : name, { columns, indent: 4 }) +
      (deadline && paragraph(deadline, { columns, lead: "  ", indent: 4 })) +
      (audience && `  ${audience}\n`)
    ).join("");
  },
});

interface OpenLab {
  homework: Homework;
  lab: Lab;
}

async function checkedRoll({ homework, lab }: OpenLab, invocation: Invocation): Promise<Roll> {
  const roll = await rollOf(lab, homework.labs);
  for (const problem of roll.problems) await invocation.warn(problem);
  if (roll.problems.length > 0) invocation.status = Status.failed;
  return roll;
}

/** A page saves it as a file. Its terminal may be on a projector. */
async function giveSheet(sheet: SheetKind, open: OpenLab, invocation: Invocation): Promise<string> {
  const [roll, { session }] = [await checkedRoll(open, invocation), invocation.service(PARTICIPANT)];
  if (sheet !== "csv" && roll.students.length + roll.problems.length === 0) {
    throw new UsageError(`it has no students yet; lab roster ${open.lab.name} adds them`, Status.failed);
  }
  if (!invocation.toPerson || !session.page) {
    return sheetOf(sheet, { ...open, roll, isForEyes: !session.terminal.wantsBytes });
  }
  session.outbox.send({ type: "report", lab: open.lab.name, sheet });
  return said(["The sheet goes to your browser's downloads."], invocation);
}

export const READING_COMMANDS: Command[] = [start, links, reset, report, list];
