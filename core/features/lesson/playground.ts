// What a playground starts with. It is packed into the playground's page.

import { pageWithBytes } from "../../base/page_data.ts";
import type { RuleSet } from "../../fs/modes.ts";
import { Packer, Unpacker } from "../../timeline/packing.ts";
import type { LessonFile } from "./script.ts";

export interface PlaygroundStart {
  /** It starts with the same disk and rules. */
  lesson?: Omit<LessonFile, "start">;
  image?: Uint8Array;
  rules?: RuleSet;
}

export function makePlayground(page: string, start: PlaygroundStart = {}): Promise<string> {
  return pageWithBytes(page, new Packer().value(start).packed(), "start");
}

export function unpackStart(bytes: Uint8Array): PlaygroundStart {
  return new Unpacker(bytes).value();
}
