// Lessons, played as `threados record` plays them.

import { FEATURES } from "../../core/features.ts";
import { playLesson, playUpTo } from "../../core/features/lesson/play.ts";
import { DENO_CLOCK } from "../../server/clock.ts";

const fileOf = (lesson, start) => ({
  name: "untitled",
  bytes: typeof lesson === "string" ? new TextEncoder().encode(lesson) : lesson,
  start,
});
const AROUND = { features: FEATURES, clock: DENO_CLOCK };

export const play = (lesson, { start, ...options }: any = {}) =>
  playLesson(fileOf(lesson, start), { ...AROUND, ...options });

export const playTo = (step, lesson) => playUpTo(step, fileOf(lesson, undefined), AROUND);
