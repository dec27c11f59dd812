// Homework as it is stored: what was assigned, and what a student has answered. docs/format.md explains it.

import * as z from "zod/mini";
import { RULE_SETS } from "../../fs/modes.ts";
import { Listed, RosterForm } from "./roster.ts";

export const LAB_NAME = /^[a-z\d][a-z\d_-]{0,31}$/;

export const MAX_QUESTIONS = 50;

/** After a wrong answer on a topic comes another question of the same kind, until this many have been asked. */
const MAX_TRIES = 3;

const moment = z.iso.datetime();

/** Whoever has left the roster stays in it, so that their work and their link are back if they return. */
export const Enrolled = z.object({ ...Listed.shape, id: z.string(), isDropped: z.optional(z.boolean()) });
export type Enrolled = z.infer<typeof Enrolled>;

export const Lab = z.object({
  name: z.string().check(z.regex(LAB_NAME)),
  /** All its links are made from this. */
  secret: z.string(),
  /** Its questions come first. Each is named here by its command or its words. */
  lesson: z.optional(z.object({ text: z.string(), questions: z.array(z.string()) })),
  /** They take turns, in `count` more questions. */
  topics: z.array(z.string()),
  count: z.int().check(z.minimum(0), z.maximum(MAX_QUESTIONS)),
  rules: z.enum(RULE_SETS),
  due: z.optional(moment),
  roster: z.optional(z.object({ form: RosterForm, students: z.array(Enrolled) })),
});
export type Lab = z.infer<typeof Lab>;

export const Attempt = z.object({
  /** Counted from 1. */
  question: z.int(),
  isRight: z.boolean(),
  given: z.string(),
  misconception: z.optional(z.string()),
  at: moment,
});
export type Attempt = z.infer<typeof Attempt>;

export const StudentRecord = z.object({
  student: z.string(),
  /** Their questions are made from it, so it never leaves the server. */
  seed: z.string(),
  /** It changes when their link is replaced. */
  link: z.optional(z.string()),
  extension: z.optional(moment),
  /** Oldest first. */
  attempts: z.array(Attempt),
});
export type StudentRecord = z.infer<typeof StudentRecord>;

export function questionCount({ lesson, count }: Lab): number {
  return (lesson?.questions.length ?? 0) + count;
}

/** Undefined for a question of the lesson. `index` counts the topics' questions from 0. */
export function topicOf(lab: Lab, question: number): { topic: string; index: number } | undefined {
  const { lesson, topics } = lab;
  const index = question - 1 - (lesson?.questions.length ?? 0);
  return index < 0 ? undefined : { topic: topics[index % topics.length], index };
}

export function subjectOf(lab: Lab, question: number): string {
  return topicOf(lab, question)?.topic ?? lab.lesson!.questions[question - 1];
}

/** A lesson has no like question to ask after a wrong answer. */
export function triesAt(lab: Lab, question: number): number {
  return topicOf(lab, question) ? MAX_TRIES : 1;
}

/** The question that a student is at, and which try it is. Past the last question, the work is done. */
export function placeAfter(lab: Lab, attempts: Attempt[]): { question: number; tryNumber: number } {
  const latest = attempts.at(-1);
  if (!latest) return { question: 1, tryNumber: 1 };
  const tries = attempts.filter(({ question }) => question === latest.question).length;
  return latest.isRight || tries >= triesAt(lab, latest.question)
    ? { question: latest.question + 1, tryNumber: 1 }
    : { question: latest.question, tryNumber: tries + 1 };
}
