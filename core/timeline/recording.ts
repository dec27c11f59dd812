// A recording is the player's page with a timeline in it.

import { bytesInPage, pageWithBytes } from "../base/page_data.ts";
import { takeOutLinks } from "./pasted_links.ts";
import { packTimeline, stretchOf, type Timeline, unpackTimeline } from "./timeline.ts";

/** A copy that can be handed on, without the links that were pasted. It is at its start. */
export function copyForOthers(timeline: Timeline): Timeline {
  const copy = structuredClone(stretchOf(timeline, { first: timeline.first, last: Infinity }));
  takeOutLinks(copy);
  return copy;
}

export function makeRecording(timeline: Timeline, { player }: { player: string }): Promise<string> {
  return pageWithBytes(player, packTimeline(copyForOthers(timeline)));
}

export async function readRecording(base64: string): Promise<Timeline> {
  return unpackTimeline(await bytesInPage(base64));
}
