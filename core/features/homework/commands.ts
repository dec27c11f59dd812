// The `lab` commands: they set homework, with its students and its deadline, and give out links and results.

import { randomId } from "../../base/ids.ts";
import { SystemError } from "../../fs/errors.ts";
import type { RuleSet } from "../../fs/modes.ts";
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
  word,
  yes,
} from "../../shell/params.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { plural, quote, some, table } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { MAX_LESSON_BYTES, textOf } from "../lesson/script.ts";
import { momentIn, readDeadline, spelled, zoneOr } from "./deadline.ts";
import type { SheetKind } from "./frames.ts";
import { HOMEWORK, type Homework } from "./homework.ts";
import { hostFor } from "./hosts.ts";
import type { PlayedLesson } from "./lesson_questions.ts";
import { runLesson } from "./lesson_run.ts";
import { USUAL_COUNT } from "./questions.ts";
import { type Lab, LAB_NAME, MAX_QUESTIONS, questionCount } from "./records.ts";
import { answersOf, answersText, reportOn, reportText } from "./report.ts";
import { MAX_ROSTER_BYTES, readRoster } from "./roster_file.ts";
import { sheetOf } from "./sheets.ts";
import { dueFor, LINKS_ARE_PERSONAL, type Roll, rollOf, studentCalled } from "./students.ts";

const name: Param<string> = one("NAME", (text) => {
  const name = plainWord(text).toLowerCase();
  if (LAB_NAME.test(name)) return name;
  const rule = "it has up to 32 letters, digits, hyphens and underscores";
  throw new UsageError(`${quote(text)} is no name for a lab: ${rule}`);
});

/** A name, or anything by which the roster knows them. */
const student: Param<string> = { label: "STUDENT", least: 1, most: Infinity, parse: (all) => all.join(" ") };

function homeworkOf(invocation: Invocation): Homework {
  const homework = invocation.service(PARTICIPANT).room.services.find(HOMEWORK);
  if (homework) return homework;
  throw new UsageError("homework needs a server, which keeps the records");
}

function homeworkForOperator(invocation: Invocation, action: string): Homework {
  invocation.view.requireOperator(action);
  return homeworkOf(invocation);
}

interface OpenLab {
  homework: Homework;
  lab: Lab;
}

async function openLab(name: string, invocation: Invocation, action: string): Promise<OpenLab> {
  const homework = homeworkForOperator(invocation, action);
  return { homework, lab: await homework.labs.lab(name) };
}

function zoneOf(invocation: Invocation): string {
  return zoneOr(invocation.service(PARTICIPANT).session.zone);
}

function said(sentences: (string | false | undefined)[], { columns }: Invocation): string {
  return paragraph(sentences.filter(Boolean).join(" "), { columns });
}

function assign(offered: readonly string[]): Command {
  return command({
    name: "lab assign",
    summary: "set homework from your own lesson, from topics, or from both, for the operator",
    details: `A TOPIC is one of ${offered.join(", ")}. They take turns, from easy to hard.`,
    params: {
      name,
      topics: many({ ...choice(offered), label: "TOPIC" }, 0),
      hasLesson: flag(
        "--lesson",
        "ask the questions of a lesson: a file that you choose, or the standard input",
      ),
      count: option("--count", {
        ...count("N"),
        help: `ask this many on the topics, and not ${USUAL_COUNT}`,
      }),
      rules: rulesOption("follow these rules, and not those that the room has now"),
    },
    async run({ name, topics, hasLesson, count: given, rules: named }, invocation) {
      const homework = homeworkForOperator(invocation, "set homework");
      const [count, rules] = [countOn(topics, given), named ?? invocation.view.ruleSet];
      if (count === 0 && !hasLesson) throw new UsageError("TOPIC is missing; name a topic, or add --lesson");
      await homework.requireRoomFor(name);
      const own = hasLesson ? await lessonFrom(invocation, homework, rules) : undefined;
      const lesson = own && { text: own.text, questions: own.played.titles };
      const all = count + (lesson?.questions.length ?? 0);
      if (all > MAX_QUESTIONS) {
        throw new UsageError(`that makes ${all} questions, and the limit is ${MAX_QUESTIONS}`);
      }
      const lab = await homework.assign({ name, lesson, topics, count, rules });
      if (own) await homework.lessons.get(lab.secret, () => ({ value: own.played, bytes: own.played.bytes }));
      return `Homework link: ${homework.linkTo(lab)}\n` + said([
        `It has ${plural(all, "question")}. At that link each student gives a name, unless you add a roster`,
        `with lab roster ${name}. To try it yourself, type lab start ${name}.`,
      ], invocation);
    },
  });
}

function countOn(topics: string[], given: number | undefined): number {
  if (topics.length === 0) {
    if (given === undefined) return 0;
    throw new UsageError("--count is the number of questions on topics, and TOPIC is missing");
  }
  const count = given ?? Math.min(MAX_QUESTIONS, Math.max(USUAL_COUNT, topics.length));
  if (count < 1 || count > MAX_QUESTIONS) throw new UsageError(`--count is from 1 to ${MAX_QUESTIONS}`);
  if (count < topics.length) {
    throw new UsageError(`${plural(count, "question")} cannot cover ${topics.length} topics`);
  }
  return count;
}

async function lessonFrom(
  invocation: Invocation,
  { room }: Homework,
  rules: RuleSet,
): Promise<{ text: string; played: PlayedLesson }> {
  const host = hostFor(invocation);
  const text = textOf(await invocation.usersFile({ what: "a lesson", most: MAX_LESSON_BYTES }));
  return { text, played: await runLesson(text, { rules, room, host }).finally(host.releaseMemory) };
}

const roster = command({
  name: "lab roster",
  summary: "say who does the homework, for the operator",
  details: "It takes the CSV that Canvas or Moodle exports, or a list with one student in each line.\n" +
    "The page asks for the file, and threados shell reads its standard input. A newer roster loses no work.",
  params: { name },
  async run({ name }, invocation) {
    const { homework } = await openLab(name, invocation, "set a roster");
    const roster = readRoster(await invocation.usersFile({ what: "a roster", most: MAX_ROSTER_BYTES }));
    const { added, dropped, recognised } = await homework.setRoster(name, roster);
    const list = (label: string, names: string[]) =>
      names.length > 0 && `${label}: ${some(names.map(quote))}.`;
    const source =
      { canvas: "from Canvas", moodle: "from Moodle", list: "from a plain list" }[roster.form.kind];
    return said([
      `The roster has ${plural(roster.students.length, "student")}, ${source}.`,
      list("Added", added),
      list("Dropped, with their work kept", dropped),
      list("Found among those who had given a name, and given a new link", recognised),
      added.length + recognised.length > 0 && `lab links ${name} gives the links to send.`,
    ], invocation);
  },
});

const due = command({
  name: "lab due",
  summary: "set the deadline, or one student's extension, for the operator",
  details: "TIME is such as 2027-01-15T23:59 in your own time zone, or 2027-01-15T23:59-08:00.\n" +
    "A date alone lasts to its end, and none takes the deadline or the extension away.",
  params: { name, time: word("TIME"), student: optional(student) },
  async run({ name, time, student }, invocation) {
    const { homework, lab } = await openLab(name, invocation, "set a deadline");
    const zone = zoneOf(invocation);
    // A space may stand for the T.
    const [, clock = "", called] = (student ?? "").match(/^(\d\d?:\d\d\S*)?\s*(.*)$/s)!;
    const moment = /^none$/i.test(time) && !clock ? undefined : readDeadline(`${time} ${clock}`.trim(), zone);
    const due = moment && new Date(moment.epochMilliseconds).toISOString();
    const here = due === undefined ? undefined : momentIn(zone, due);
    const sayWhen = (whose: string) =>
      said([
        moment ? `${whose} is ${spelled(moment)}.` : `${whose} is taken away.`,
        here && here.offset !== moment!.offset && `That is ${spelled(here)}.`,
        here && here.epochMilliseconds < Date.now() &&
        "It has passed, and answers since then are not counted.",
      ], invocation);
    if (called === "") return await homework.setDeadline(name, due).then(() => sayWhen("The deadline"));

    const found = studentCalled(called, await rollOf(lab, homework.labs));
    if (due && dueFor({ ...found, record: { ...found.record, extension: due } }, lab) !== due) {
      const deadline = spelled(momentIn(zone, lab.due!));
      throw new UsageError(`an extension ends after the class's deadline, ${deadline}`);
    }
    await homework.changeRecord(lab, found, () => ({ extension: due }));
    return sayWhen(`The extension of ${quote(found.name)}`);
  },
});

const remove = command({
  name: "lab delete",
  summary: "delete one student's answers, or a lab with all of them, for the operator",
  params: { name, student: optional(student), yes },
  async run({ name, student, yes }, invocation) {
    const homework = homeworkForOperator(invocation, "delete homework");
    if (student === undefined) {
      await homework.labs.require(name);
      if (!yes) {
        await invocation.confirm(`this deletes the lab ${quote(name)} and everyone's answers for good`);
      }
      return await homework.deleteLab(name);
    }
    const lab = await homework.labs.lab(name);
    const found = studentCalled(student, await rollOf(lab, homework.labs));
    if (!yes) await invocation.confirm(`this deletes the answers of ${quote(found.name)} for good`);
    await homework.deleteWork(lab, found);
  },
});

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
    if (lab.roster) throw new UsageError(LINKS_ARE_PERSONAL, Status.failed);
    return `Homework link: ${homework.linkTo(lab)}\n`;
  },
});

const links = command({
  name: "lab links",
  summary: "give each student's own link, as a sheet for a mail merge, for the operator",
  params: { name },
  async run({ name }, invocation) {
    return await giveSheet("links", await openLab(name, invocation, "have the links"), invocation);
  },
});

const reset = command({
  name: "lab reset",
  summary: "replace a student's link, for the operator",
  details: "The old link stops working, and the answers stay.",
  params: { name, student },
  async run({ name, student }, invocation) {
    const { homework, lab } = await openLab(name, invocation, "replace a link");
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
    const { homework, lab } = await openLab(name, invocation, "have the report");
    const { columns, toPerson } = invocation;
    if ([student, gradebook, csv].filter(Boolean).length > 1) {
      throw new UsageError("give only one of STUDENT, --gradebook and --csv");
    }
    if (gradebook || csv) return await giveSheet(csv ? "csv" : "gradebook", { homework, lab }, invocation);
    const roll = await checkedRoll({ homework, lab }, invocation);
    if (student) {
      return answersText(answersOf(studentCalled(student, roll), lab), zoneOf(invocation), columns);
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
    const whole = table(rows);
    if (whole.split("\n").every(({ length }) => length <= columns)) return whole;
    // A link has a line to itself and is never broken, so that it can be clicked and copied.
    return rows.map(([name, count, sources, deadline, audience]) =>
      paragraph(count ? `${name}  ${count}: ${sources}` : name, { columns, indent: 4 }) +
      (deadline && paragraph(deadline, { columns, lead: "  ", indent: 4 })) +
      (audience && `  ${audience}\n`)
    ).join("");
  },
});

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

export function labCommands(topics: readonly string[]): Command[] {
  // They print links, and students' names and marks.
  return [assign(topics), roster, due, remove, start, links, reset, report, list]
    .map((command) => ({ ...command, isPrivate: true, needsOthers: true }));
}
