// Lessons, played as `threados record` plays them.

import { FEATURES } from "../../core/features.ts";
import { playLesson } from "../../core/features/lesson/play.ts";
import { DENO_CLOCK } from "../../server/clock.ts";

export const play = (lesson, options?) =>
  playLesson(typeof lesson === "string" ? new TextEncoder().encode(lesson) : lesson, {
    name: "untitled",
    features: FEATURES,
    clock: DENO_CLOCK,
    ...options,
  });
