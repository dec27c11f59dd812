// A recording is the player's page with a timeline in it: packed, compressed and in base64, so that nothing in it
// can be taken for HTML.

import { type Known, withoutSecrets } from "./secrets.ts";
import { packTimeline, type Timeline, unpackTimeline } from "./timeline.ts";

/** Where in the player's page the timeline goes. */
const SLOT = /(?<=<div id="timeline" hidden>)(?=<\/div>)/;

export async function makeRecording(
  timeline: Timeline,
  { player, ...known }: Known & { player: string },
): Promise<string> {
  const bytes = await through(new CompressionStream("gzip"), packTimeline(withoutSecrets(timeline, known)));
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
