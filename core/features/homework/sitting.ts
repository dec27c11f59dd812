// A student at their homework. Each answer is stored before anything about the right one is given out.

import { SystemError } from "../../fs/errors.ts";
import { mark } from "../../text/answers.ts";
import { quote } from "../../text/mod.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import type { Host } from "../race/race.ts";
import type { HomeworkProgress, StudentView } from "./frames.ts";
import type { Homework } from "./homework.ts";
import type { PlayedLesson } from "./lesson_questions.ts";
import { runLesson } from "./lesson_run.ts";
import { type Judgement, type Problem, QUESTIONS } from "./questions.ts";
import { type Lab, placeAfter, questionCount, topicOf, triesAt } from "./records.ts";
import { rowOf } from "./report.ts";
import { dueFor, isLate, keyFor, type Student, TRIAL } from "./students.ts";

/** The lesson has been played once, so it ends. But now a whole class may share the server with it. */
const MS_PER_LINE_AGAIN = 120_000;

export class Sitting {
  constructor(readonly homework: Homework, readonly lab: Lab, public student: Student, readonly host: Host) {}

  /** The question that they are at. */
  async next(): Promise<StudentView> {
    const { length } = this.student.record.attempts;
    return this.#view(length, await this.#problemAfter(length));
  }

  /** Attempts are counted from 1. */
  async review(attempt: number): Promise<StudentView> {
    const problem = await this.#answered(attempt);
    return this.#reviewOf(attempt, problem, await problem.judge(this.student.record.attempts[attempt - 1]));
  }

  async picture(attempt: number): Promise<Timeline> {
    const timeline = (await this.#answered(attempt)).picture();
    return { ...timeline, title: `Question ${this.student.record.attempts[attempt - 1].question}` };
  }

  /** If that attempt has been made, on another device or by a request whose reply was lost, the first one stands. */
  async answer(attempt: number, { typed, at }: { typed: string; at: Date }): Promise<StudentView> {
    const { attempts } = this.student.record;
    if (attempt !== attempts.length + 1) return await this.review(attempt);
    const problem = await this.#problemAfter(attempts.length);
    if (!problem) throw new SystemError("EINVAL", "there is no question left");
    const marked = mark(typed, problem.key);
    if (!marked) throw new SystemError("EINVAL", `please answer with ${problem.key.form.wanted}`);
    const judgement = await problem.judge(marked);
    const { isRight, misconception } = judgement;
    const { question } = placeAfter(this.lab, attempts);
    const made = { question, isRight, given: marked.given, misconception, at: at.toISOString() };
    const [key, { seed }] = [keyFor(this.lab, this.student), this.student.record];
    this.student = await this.homework.changeRecord(this.lab, this.student, (student, lab) => {
      if (keyFor(lab, student) !== key || student.record.seed !== seed) {
        throw new SystemError("EACCES", "your instructor has just changed your record; open your link again");
      }
      return student.record.attempts.length < attempt ? { attempts: [...attempts, made] } : {};
    }).catch((error) => {
      const { code, message } = this.homework.room.storage.explain(error);
      throw new SystemError(code, `your answer was not saved: ${message}`);
    });
    const isOwn = this.student.record.attempts[attempt - 1] === made;
    return isOwn ? this.#reviewOf(attempt, problem, judgement) : await this.review(attempt);
  }

  #reviewOf(attempt: number, problem: Problem, { feedback, note }: Judgement): StudentView {
    const made = this.student.record.attempts[attempt - 1];
    const [{ given, isRight }, due] = [made, dueFor(this.student, this.lab)];
    const review = { attempt, given, isRight, isLate: isLate(made, due), feedback, note };
    return { ...this.#view(attempt - 1, problem), review };
  }

  #view(attemptsBefore: number, problem: Problem | undefined): StudentView {
    const place = placeAfter(this.lab, this.student.record.attempts.slice(0, attemptsBefore));
    const asked = problem && { ...place, tries: triesAt(this.lab, place.question), shown: problem.shown };
    return { progress: this.#progress(), asked };
  }

  #progress(): HomeworkProgress {
    const [lab, { id, name, record: { attempts } }] = [this.lab, this.student];
    const due = dueFor(this.student, lab);
    const done = Array.from({ length: placeAfter(lab, attempts).question - 1 }, (_, i) => {
      const index = attempts.findLastIndex(({ question }) => question === i + 1);
      return { attempt: index + 1, isRight: attempts[index].isRight, isLate: isLate(attempts[index], due) };
    });
    return {
      lab: lab.name,
      student: name,
      isTrial: id === TRIAL,
      due,
      now: new Date().toISOString(),
      count: questionCount(lab),
      mark: rowOf(this.student, lab).rightInTheEnd,
      attempts: attempts.length,
      done,
    };
  }

  async #answered(attempt: number): Promise<Problem> {
    if (this.student.record.attempts[attempt - 1]) return (await this.#problemAfter(attempt - 1))!;
    throw new SystemError("ENOENT", "you have not answered that question; open your link again");
  }

  async #problemAfter(attemptsBefore: number): Promise<Problem | undefined> {
    const [lab, { seed, attempts }] = [this.lab, this.student.record];
    const { question, tryNumber } = placeAfter(lab, attempts.slice(0, attemptsBefore));
    if (question > questionCount(lab)) return undefined;
    const ofTopic = topicOf(lab, question);
    if (!ofTopic) return (await this.#lesson()).problem(question - 1);
    const source = this.homework.room.services.find(QUESTIONS);
    if (!source) throw new SystemError("ENOENT", `this server has no questions on ${quote(ofTopic.topic)}`);
    const own = `${seed} ${question} ${tryNumber}`;
    return await source.make({ ...ofTopic, seed: own, count: lab.count, rules: lab.rules }, this.host);
  }

  #lesson(): Promise<PlayedLesson> {
    const [{ secret, lesson, rules }, { room, lessons }] = [this.lab, this.homework];
    return lessons.get(secret, async () => {
      const run = { rules, room, host: this.host, lineMs: MS_PER_LINE_AGAIN };
      const value = await runLesson(lesson!.text, run);
      if (String(value.titles) === String(lesson!.questions)) return { value, bytes: value.bytes };
      throw new SystemError("EIO", "the lesson no longer asks the same questions; tell your instructor");
    });
  }
}
