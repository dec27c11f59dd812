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

export function makeRecording(timeline: Timeline, { player }: { player: string }): Promise<string> {
  return pageWithBytes(player, packTimeline(copyForOthers(timeline)));
}

export async function readRecording(base64: string): Promise<Timeline> {
  return unpackTimeline(await bytesInPage(base64));
}

export async function pageWithBytes(page: string, bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const small = await through(new CompressionStream("gzip"), bytes);
  const base64 = btoa(Array.from(small, (byte) => String.fromCharCode(byte)).join(""));
  if (!SLOT.test(page)) throw new Error("Cannot make the recording: the player's page is damaged.");
  return page.replace(SLOT, base64);
}

export function bytesInPage(base64: string): Promise<Uint8Array> {
  return through(
    new DecompressionStream("gzip"),
    Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)),
  );
}

async function through(stream: GenericTransformStream, bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer());
}
