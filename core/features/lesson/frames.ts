// What a room tells a page about lessons.

import * as z from "zod/mini";
import { frame } from "../../protocol/frames.ts";

/** Play the lesson in `file`, or ask for one from the user's computer. */
export const LessonFrame = frame("lesson", { file: z.optional(z.string()) });
