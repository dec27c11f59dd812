// What a class is shown: the card of a question, what the lecturer presents, and the frames that carry them.

import * as z from "zod/mini";
import { Stretch } from "../../inspect/views.ts";
import { frame } from "../../protocol/frames.ts";
import { escapeLine, escapeText, plural, quote } from "../../text/mod.ts";

const [number, text] = [z.number(), z.string()];
const short = text.check(z.maxLength(5000));

/** Those who gave one answer. `answer` is null if the operator has hidden it. */
export const Bar = z.object({ answer: z.nullable(text), count: number, isRight: z.boolean() });
export type Bar = z.infer<typeof Bar>;

/** What the command of a question did. */
export const Revelation = z.object({
  stdout: short,
  stderr: short,
  /** That of the first error in `stderr`, such as ENOENT. */
  code: z.optional(short),
  /** Sentences on its steps, and on the step that led up to them. */
  why: z.array(short).check(z.maxLength(3)),
  /** Its steps in the room's history, if it made any. */
  stretch: z.optional(Stretch),
  /** The number of the step that led up to them. */
  cause: z.optional(number),
});
export type Revelation = z.infer<typeof Revelation>;

export const Tally = z.object({
  ...Revelation.shape,
  /** The answers that count as right. */
  accepted: z.array(text),
  /** The commonest answers, and always the right one. */
  bars: z.array(Bar),
  /** How many gave an answer that has no bar. */
  others: number,
});
export type Tally = z.infer<typeof Tally>;

/** A question as one person sees it. */
export const Card = z.object({
  id: text,
  command: text,
  /** The thread that will run it, and its name. */
  tid: number,
  by: text,
  /** It is a question of a lesson that the lecturer plays, and the lesson will run it. */
  isOfLesson: z.boolean(),
  /** How many have answered. Until the tally, only the operator is told. */
  count: z.optional(number),
  /** This person's own answer. */
  answer: z.optional(text),
  tally: z.optional(Tally),
});
export type Card = z.infer<typeof Card>;

/** Where the lecturer looks. Without a `position` it is the present. `timeline` names one that is not the room's. */
export const Viewpoint = z.object({
  tab: z.optional(text.check(z.maxLength(40))),
  position: z.optional(z.int()),
  timeline: z.optional(text.check(z.maxLength(40))),
});
export type Viewpoint = z.infer<typeof Viewpoint>;

/** A piece of a presented terminal. Pieces are numbered from 1, so that a page can drop those that it gets twice. */
export const PresentedText = z.object({
  number,
  step: number,
  tid: number,
  style: z.enum(["prompt", "plain", "error", "muted"]),
  text,
});
export type PresentedText = z.infer<typeof PresentedText>;

export const Show = z.object({
  id: text,
  terminals: z.array(z.object({ tid: number, name: text })),
  texts: z.array(PresentedText),
  viewpoint: Viewpoint,
});
export type Show = z.infer<typeof Show>;

/** The room's question. Null takes the card away. */
export const CardFrame = frame("card", { card: z.nullable(Card) });

/** For terminals: what the operator presents, with the text that is new. Null ends it. */
export const ShowFrame = frame("show", { show: z.nullable(Show) });

/** What a client may send. `card` is the id of the card that is meant. All but `answer` are for the operator. */
export const CLASS_FRAMES = {
  answer: frame("answer", { card: text, text }),
  /** Hides the words of one bar, counted from 1, or else takes the whole card away. */
  hide: frame("hide", { card: text, bar: z.optional(z.int()) }),
  look: frame("look", { viewpoint: Viewpoint }),
  /** A lesson in the lecturer's page has come to a question, and then to what its command printed. */
  pose: frame("pose", { command: text }),
  settle: frame("settle", { card: text, revelation: Revelation }),
};
export type ClassMessage = z.infer<typeof CLASS_FRAMES[keyof typeof CLASS_FRAMES]>;

/** An answer as a chart shows it. */
export function labelOf(answer: string | null): string {
  return answer === null ? "(hidden)" : escapeLine(answer) || "(nothing)";
}

/** Such as `12 of 45 answers were right.` */
export function scoreOf({ bars, others }: Tally): string {
  const count = bars.reduce((sum, { count }) => sum + count, others);
  const right = bars.find(({ isRight }) => isRight)!.count;
  if (count === 0) return "Nobody answered.";
  return `${right} of ${plural(count, "answer")} ${right === 1 || count === 1 ? "was" : "were"} right.`;
}

const LONGEST_BAR = 20;

export function cardText({ by, command, count, answer, tally }: Card): string {
  if (tally) return chartText(tally);
  const lines = [`${escapeLine(by)} asks: what will this print?`, `  ${escapeText(command)}`];
  if (count !== undefined) lines.push(`${plural(count, "answer")} so far. Type reveal to run it.`);
  else if (answer === undefined) lines.push("Type answer and your prediction.");
  if (answer !== undefined) lines.push(`Your answer is ${quote(answer)}.`);
  return `${lines.join("\n")}\n`;
}

function chartText(tally: Tally): string {
  const { bars, others, why } = tally;
  const most = Math.max(1, bars[0].count);
  const width = String(most).length;
  const lines = bars.map(({ answer, count, isRight }, i) => {
    const bar = "#".repeat(Math.ceil(LONGEST_BAR * count / most)).padEnd(LONGEST_BAR);
    return `${i + 1}. ${bar} ${String(count).padStart(width)} ${isRight ? "right" : "wrong"}  ${
      labelOf(answer)
    }`;
  });
  if (others > 0) lines.push(`and ${plural(others, "other answer")}`);
  return `${[...lines, scoreOf(tally), ...why].join("\n")}\n`;
}
