// What a lecturer presents, and the frames that carry it.

import * as z from "zod/mini";
import { frame } from "../../protocol/frames.ts";
import type { Timeline } from "../../timeline/timeline.ts";

const [number, text] = [z.number(), z.string()];

/** Where the lecturer looks. Without a `position` it is the present. `timeline` names one that is not the room's. */
export const Viewpoint = z.object({
  tab: z.optional(text.check(z.maxLength(40))),
  /** The inode of the file that is picked. */
  file: z.optional(z.int()),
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
  /** The thread of the terminal whose page the class follows. */
  leader: number,
  terminals: z.array(z.object({ tid: number, name: text })),
  texts: z.array(PresentedText),
  viewpoint: Viewpoint,
});
export type Show = z.infer<typeof Show>;

/** For terminals: what the operator presents, with the text that is new. Null ends it. */
export const ShowFrame = frame("show", { show: z.nullable(Show) });

/** For the operator to send. */
export const LookFrame = frame("look", { viewpoint: Viewpoint });
export type LookFrame = z.infer<typeof LookFrame>;

/** How far the class may have a timeline while the lecturer is at `position`: not into a question that is to come. */
export function lastToShow({ questions = [], stops = [] }: Timeline, position: number): number {
  const next = questions.find(({ revealed, over }) => position < (revealed?.step ?? over ?? Infinity));
  return next ? Math.max(position, stops.findLast((stop) => stop < next.asked) ?? 0) : Infinity;
}
