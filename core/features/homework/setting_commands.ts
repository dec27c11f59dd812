// The `lab` commands that set homework: its questions, its students and its deadline.

import type { RuleSet } from "../../fs/modes.ts";
import { type Command, command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { choice, count, flag, many, option, optional, rulesOption, word, yes } from "../../shell/params.ts";
import { plural, quote, some } from "../../text/mod.ts";
import { MAX_LESSON_BYTES, textOf } from "../lesson/script.ts";
import { momentIn, readDeadline, spelled } from "./deadline.ts";
import type { Homework } from "./homework.ts";
import { hostFor } from "./hosts.ts";
import { PlayedLesson } from "./lesson_questions.ts";
import { runLesson } from "./lesson_run.ts";
import { homeworkForOperator, name, said, student, zoneOf } from "./params.ts";
import { USUAL_COUNT } from "./questions.ts";
import { MAX_QUESTIONS } from "./records.ts";
import { MAX_ROSTER_BYTES, readRoster } from "./roster_file.ts";
import { dueFor, rollOf, studentCalled } from "./students.ts";

export function assign(offered: readonly string[]): Command {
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
      if (own) {
        await homework.lessons.get(
          lab.secret,
          () => Promise.resolve({ value: own.played, bytes: own.played.bytes }),
        );
      }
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
  const timeline = await runLesson(text, { rules, room, host }).finally(host.releaseMemory);
  return { text, played: new PlayedLesson(timeline, rules) };
}

const roster = command({
  name: "lab roster",
  summary: "say who does the homework, for the operator",
  details: "It takes the CSV that Canvas or Moodle exports, or a list with one student in each line.\n" +
    "The page asks for the file, and threados shell reads its standard input. A newer roster loses no work.",
  params: { name },
  async run({ name }, invocation) {
    const homework = homeworkForOperator(invocation, "set a roster");
    await homework.labs.lab(name);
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
    const homework = homeworkForOperator(invocation, "set a deadline");
    const [lab, zone] = [await homework.labs.lab(name), zoneOf(invocation)];
    // A space may stand for the T.
    const [, clock = "", called] = (student ?? "").match(/^(\d\d?:\d\d\S*)?\s*(.*)$/s)!;
    const moment = /^none$/i.test(time) && !clock ? undefined : readDeadline(`${time} ${clock}`.trim(), zone);
    const due = moment && new Date(moment.epochMilliseconds).toISOString();
    const sayWhen = (whose: string) =>
      said([
        moment ? `${whose} is ${spelled(moment)}.` : `${whose} is taken away.`,
        moment && moment.offset !== momentIn(zone, due!).offset &&
        `That is ${spelled(momentIn(zone, due!))}.`,
        moment && moment.epochMilliseconds < Date.now() &&
        "It has passed, and answers since then are not counted.",
      ], invocation);
    if (called === "") return await homework.setDeadline(name, due).then(() => sayWhen("The deadline"));

    const found = studentCalled(called, await rollOf(lab, homework.labs));
    if (due && dueFor({ ...found, record: { ...found.record, extension: due } }, lab) !== due) {
      throw new UsageError(
        `an extension ends after the class's deadline, ${spelled(momentIn(zone, lab.due!))}`,
      );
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

export const SETTING_COMMANDS: Command[] = [roster, due, remove];
