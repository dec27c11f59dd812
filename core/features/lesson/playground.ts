// What a playground starts with. It is packed into the playground's page.

import { pageWithBytes } from "../../base/page_data.ts";
import type { RuleSet } from "../../fs/modes.ts";
import { withoutLinks } from "../../text/links.ts";
import { utf8 } from "../../text/mod.ts";
import { Packer, Unpacker } from "../../timeline/packing.ts";
import { type LessonFile, textOf } from "./script.ts";

export interface PlaygroundStart {
  /** It starts with the same disk and rules. */
  lesson?: Omit<LessonFile, "start">;
  image?: Uint8Array;
  rules?: RuleSet;
}

/** It is made to be published, so a lesson goes in without its comments and without links that have a key. */
export function makePlayground(
  page: string,
  { lesson: given, ...start }: PlaygroundStart = {},
): Promise<string> {
  const lesson = given && { name: given.name, bytes: utf8(withoutLinks(textOf(given.bytes))) };
  return pageWithBytes(page, new Packer().value({ lesson, ...start }).packed(), "start");
}

export function unpackStart(bytes: Uint8Array): PlaygroundStart {
  return new Unpacker(bytes).value();
}
