// The card of a question to the class, and the frames that carry it.

import * as z from "zod/mini";
import { Stretch } from "../../inspect/views.ts";
import { frame } from "../../protocol/frames.ts";
import { type AnswerKey, choiceForm, listingOf } from "../../text/answers.ts";
import { escapeLine, escapeText, plural, quote } from "../../text/mod.ts";
import { printedKey } from "./printed_key.ts";

const [number, text] = [z.number(), z.string()];
const short = text.check(z.maxLength(5000));

/** So many fit a projector. */
export const MOST_BARS = 6;

/** What is asked. `text` is a command line, or with `choices` a question in words. */
export const Posed = z.object({
  text,
  choices: z.optional(z.array(text).check(z.minLength(2), z.maxLength(MOST_BARS))),
  /** The text of the program that the command runs. */
  program: z.optional(short),
});
export type Posed = z.infer<typeof Posed>;

/** Those who gave one answer. `answer` is null if the operator has hidden it. */
export const Bar = z.object({ answer: z.nullable(text), count: number, isRight: z.boolean() });
export type Bar = z.infer<typeof Bar>;

/** What the command of a question did, or which of its choices is right. */
export const Revelation = z.object({
  /** Both streams, in their order. */
  printed: short,
  stderr: short,
  /** Sentences on its steps, and on the step that led up to them. */
  why: z.array(short).check(z.maxLength(3)),
  /** Its steps in the room's history, if it made any. */
  stretch: z.optional(Stretch),
  /** The number of the step that led up to them. */
  cause: z.optional(number),
  /** A letter. A question of opinion has none. */
  choice: z.optional(short),
});
export type Revelation = z.infer<typeof Revelation>;

export const Tally = z.object({
  ...Revelation.shape,
  /** All the choices, or else the right answer and the commonest others. */
  bars: z.array(Bar),
  /** How many gave an answer that has no bar. */
  others: number,
});
export type Tally = z.infer<typeof Tally>;

/** A question as one person sees it. */
export const Card = z.object({
  id: text,
  posed: Posed,
  /** The thread that will run it, and its name. */
  tid: number,
  by: text,
  /** It is a question of a lesson that the lecturer plays, and the lesson will run it. */
  isOfLesson: z.boolean(),
  /** The steps of the room's history at which it was asked and revealed. A lesson's question has none. */
  asked: z.optional(number),
  revealed: z.optional(number),
  /** How many have answered. Until the tally, only the operator is told. */
  count: z.optional(number),
  /** This person's own answer. */
  answer: z.optional(text),
  /** When it was given, as `at` of an `answer` frame says. */
  answeredAt: z.optional(number),
  tally: z.optional(Tally),
});
export type Card = z.infer<typeof Card>;

/** The room's question. Null takes the card away. */
export const CardFrame = frame("card", { card: z.nullable(Card) });

/** What a client may send. `card` is the id of the card that is meant. All but `answer` are for the operator. */
export const CLASS_FRAMES = {
  /** `at` is when it was given, in ms since 1970. One that is sent again must not undo a later one. */
  answer: frame("answer", { card: text, text, at: z.optional(number) }),
  /** Hides the words of one bar, counted from 1, or else takes the whole card away. */
  hide: frame("hide", { card: text, bar: z.optional(z.int()) }),
  /** A lesson in the lecturer's page has come to a question, and then to what its command printed. */
  pose: frame("pose", { posed: Posed }),
  settle: frame("settle", { card: text, revelation: Revelation }),
};
export type ClassMessage = z.infer<typeof CLASS_FRAMES[keyof typeof CLASS_FRAMES]>;

/** The `at` of an answer that follows one of that time. It is later even if their clocks differ. */
export function timeAfter(earlier = 0): number {
  return Math.max(Date.now(), earlier + 1);
}

export function keyOf({ choices }: Posed, revelation: Revelation): AnswerKey {
  return choices ? { form: choiceForm(choices), answer: revelation.choice } : printedKey(revelation);
}

/** An answer as a chart shows it. */
export function labelOf(answer: string | null): string {
  return answer === null ? "(hidden)" : escapeLine(answer) || "(nothing)";
}

/** Such as `12 of 45 answers were right.` */
export function scoreOf({ bars, others }: Tally): string {
  const count = bars.reduce((sum, { count }) => sum + count, others);
  const right = bars.find(({ isRight }) => isRight)?.count;
  if (count === 0) return "Nobody answered.";
  if (right === undefined) return `${plural(count, "answer")}.`;
  return `${right} of ${plural(count, "answer")} ${right === 1 || count === 1 ? "was" : "were"} right.`;
}

const LONGEST_BAR = 20;

export function cardText({ by, posed: { text, choices, program }, count, answer, tally }: Card): string {
  if (tally) return chartText(tally);
  const asked = choices ? listingOf(choices) : [text, ...program ? ["", program.trimEnd()] : []];
  const lines = [
    `${escapeLine(by)} asks: ${choices ? escapeLine(text) : "what will this print?"}`,
    escapeText(asked.join("\n")).replace(/^(?=.)/gm, "  "),
  ];
  const howToReveal = choices
    ? "Type reveal, with the right letter if there is one."
    : "Type reveal to run it.";
  if (count !== undefined) lines.push(`${plural(count, "answer")} so far. ${howToReveal}`);
  else if (answer === undefined) lines.push(`Type answer and your ${choices ? "letter" : "prediction"}.`);
  if (answer !== undefined) lines.push(`Your answer is ${quote(answer)}.`);
  return `${lines.join("\n")}\n`;
}

function chartText(tally: Tally): string {
  const { bars, others, why } = tally;
  const most = Math.max(1, ...bars.map(({ count }) => count));
  const width = String(most).length;
  const hasRight = bars.some(({ isRight }) => isRight);
  const lines = bars.map(({ answer, count, isRight }, i) => {
    const bar = "#".repeat(Math.ceil(LONGEST_BAR * count / most)).padEnd(LONGEST_BAR);
    const verdict = isRight ? " right" : hasRight ? " wrong" : "";
    return `${i + 1}. ${bar} ${String(count).padStart(width)}${verdict}  ${labelOf(answer)}`;
  });
  if (others > 0) lines.push(`and ${plural(others, "other answer")}`);
  return `${[...lines, scoreOf(tally), ...why].join("\n")}\n`;
}
