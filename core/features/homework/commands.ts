// `lab`: homework that checks itself.

import { SystemError } from "../../fs/errors.ts";
import { PARTICIPANT } from "../../room/room.ts";
import { type Command, command } from "../../shell/command.ts";
import { Status, UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import {
  choice,
  count,
  flag,
  many,
  one,
  option,
  optional,
  type Param,
  rulesOption,
  yes,
} from "../../shell/params.ts";
import { fields } from "../../shell/tables.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { plural, quote } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { Homework } from "./homework.ts";
import { noRecordOf } from "./lab_folder.ts";
import { USUAL_COUNT } from "./questions.ts";
import { LAB_NAME, MAX_QUESTIONS, MAX_TRIES } from "./records.ts";
import { readReport, reportOn, reportText, rowOf, sheetOf } from "./report.ts";
import { signIn, studentName } from "./sign_in.ts";
import { sit } from "./sitting.ts";

const name = one("NAME", (text) => {
  const name = plainWord(text).toLowerCase();
  if (LAB_NAME.test(name)) return name;
  throw new UsageError(
    `${quote(text)} is no name for a lab: it has up to 32 letters, digits, hyphens and underscores`,
  );
});

const student: Param<string> = {
  label: "STUDENT",
  least: 1,
  most: Infinity,
  parse: (words) => studentName(words.join(" ")),
};

function homeworkOf(invocation: Invocation): Homework {
  return new Homework(invocation.service(PARTICIPANT));
}

function homeworkForOperator(invocation: Invocation, action: string): Homework {
  invocation.view.requireOperator(action);
  return homeworkOf(invocation);
}

function assign(offered: readonly string[]): Command {
  return command({
    name: "lab assign",
    summary: "set homework and print its link, for the operator",
    details: `A TOPIC is one of ${offered.join(", ")}. They take turns, from easy to hard.`,
    params: {
      name,
      topics: many({ ...choice(offered), label: "TOPIC" }),
      count: option("--count", { ...count("N"), help: `ask this many questions, and not ${USUAL_COUNT}` }),
      rules: rulesOption("follow these rules, and not those that the room has now"),
    },
    async run(
      { name, topics, rules, count = Math.min(MAX_QUESTIONS, Math.max(USUAL_COUNT, topics.length)) },
      invocation,
    ) {
      const homework = homeworkForOperator(invocation, "set homework");
      if (count < 1 || count > MAX_QUESTIONS) throw new UsageError(`--count is from 1 to ${MAX_QUESTIONS}`);
      if (count < topics.length) {
        throw new UsageError(`${plural(count, "question")} cannot cover ${topics.length} topics`);
      }
      await homework.labs.assign({ name, topics, count, rules: rules ?? invocation.view.ruleSet });
      return `Homework link: ${homework.linkTo(name)}\n`;
    },
  });
}

const OTHERS: Command[] = [
  command({
    name: "lab start",
    summary: "do homework, or go on with it",
    details:
      `It asks for your name and your secret. After a wrong answer you get a like question, for ${MAX_TRIES} tries in all.\n` +
      "Each answer is saved at once, and Ctrl-D stops.",
    params: { name },
    async run({ name }, invocation) {
      const homework = homeworkOf(invocation);
      const assignment = await homework.labs.assignment(name);
      const about = `Homework ${name}: ${plural(assignment.count, "question")} on ${
        [...new Set(assignment.topics)].join(", ")
      }.`;
      await invocation.print(paragraph(about, { columns: invocation.columns }));
      const workbook = await signIn(name, invocation, { homework, maySignUp: true });
      // The lab may have been set anew while the student typed.
      return await sit(await homework.labs.assignment(name), workbook, invocation);
    },
  }),
  command({
    name: "lab report",
    summary: "show everyone's results to the operator, and a student their own",
    params: { name, csv: flag("--csv", "for the operator: print a sheet for Excel or a gradebook") },
    async run({ name, csv }, invocation) {
      const { view, columns, toPerson } = invocation;
      if (csv) view.requireOperator("have the sheet");
      const homework = homeworkOf(invocation);
      if (view.self.role !== "operator") {
        await homework.labs.assignment(name); // a wrong name shows before any question
        const workbook = await signIn(name, invocation, { homework, maySignUp: false });
        const assignment = await homework.labs.assignment(name);
        return reportText(reportOn(assignment, [rowOf(assignment, await workbook.read())]), columns);
      }
      const report = await readReport(homework.labs, name);
      for (const problem of report.problems) await invocation.warn(problem);
      if (report.problems.length > 0) invocation.status = Status.failed;
      if (csv) return sheetOf(report, { isForEyes: toPerson });
      if (toPerson) invocation.service(PARTICIPANT).session.outbox.send({ type: "report", lab: name });
      return reportText(report, columns);
    },
  }),
  command({
    name: "lab list",
    summary: "list the homework, with its links for the operator",
    params: {},
    async run(_, invocation) {
      const homework = homeworkOf(invocation);
      const linkTo = (name: string) => invocation.view.self.role === "operator" ? homework.linkTo(name) : "";
      const rows = await Promise.all(
        (await homework.labs.names()).map((name) =>
          homework.labs.assignment(name).then(
            (
              { count, topics, rules },
            ) => [
              name,
              plural(count, "question"),
              topics.join(" ") + (rules === "linux" ? " (linux)" : ""),
              linkTo(name),
            ],
            (error) => error instanceof SystemError ? [name, "", "", error.message] : Promise.reject(error),
          )
        ),
      );
      return rows.length > 0 ? fields(rows, invocation.columns) : "There is no homework.\n";
    },
  }),
  command({
    name: "lab reset",
    summary: "give a student a new secret, for the operator",
    details: "The old secret stops working, and the answers stay.",
    params: { name, student },
    async run({ name, student }, invocation) {
      const secret = await homeworkForOperator(invocation, "reset a secret").resetSecret(name, student);
      return `The new secret of ${quote(student)}: ${secret}\n`;
    },
  }),
  command({
    name: "lab delete",
    summary: "delete one student's record, or a lab with all of them, for the operator",
    params: { name, student: optional(student), yes },
    async run({ name, student, yes }, invocation) {
      const doomed = student
        ? `the answers of ${quote(student)}`
        : `the lab ${quote(name)} and everyone's answers`;
      const { labs } = homeworkForOperator(invocation, "delete homework");
      await labs.requireLab(name);
      if (student !== undefined && !await labs.hasRecord(name, student)) throw noRecordOf(student);
      if (!yes) await invocation.confirm(`this deletes ${doomed} for good`);
      await (student === undefined ? labs.deleteLab(name) : labs.deleteRecord(name, student));
    },
  }),
];

/** They print links, secrets and students' names and marks. */
export function homeworkCommands(topics: readonly string[]): Command[] {
  return [assign(topics), ...OTHERS].map((command) => ({ ...command, isPrivate: true, needsOthers: true }));
}
