// `blocks`: three kinds of question, each in a file of its own.

import { blockOfByte } from "./block_of_byte.ts";
import { blocksOfCall } from "./blocks_of_call.ts";
import { blocksOfFile } from "./blocks_of_file.ts";
import { type Exercise, pickReached, type Setting } from "./exercise.ts";

export async function blocks(setting: Setting): Promise<Exercise> {
  const make = pickReached(setting, [[0, blocksOfFile], [0, blockOfByte], [0.2, blocksOfCall]]);
  const exercise = await make(setting);
  return { ...exercise, timeline: { ...exercise.timeline, kind: "disk" } };
}
