// A recording is the player's page with a timeline in it: packed, compressed and in base64, so that nothing in it
// can be taken for HTML.

import { takeOutLinks } from "./pasted_links.ts";
import { packTimeline, stretchOf, type Timeline, unpackTimeline } from "./timeline.ts";

/** Where in the player's page the timeline goes. */
const SLOT = /(?<=<div id="timeline" hidden>)(?=<\/div>)/;

/** A copy that can be handed on, without the links that were pasted. It is at its start. */
export function copyForOthers(timeline: Timeline): Timeline {
  const copy = structuredClone(stretchOf(timeline, { first: timeline.first, last: Infinity }));
  takeOutLinks(copy);
  return copy;
}

export async function makeRecording(timeline: Timeline, { player }: { player: string }): Promise<string> {
  const bytes = await through(new CompressionStream("gzip"), packTimeline(copyForOthers(timeline)));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (!SLOT.test(player)) throw new Error("Cannot make the recording: the player's page is damaged.");
  return player.replace(SLOT, base64);
}

export async function readRecording(base64: string): Promise<Timeline> {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  return unpackTimeline(await through(new DecompressionStream("gzip"), bytes));
}

async function through(stream: GenericTransformStream, bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer());
}
