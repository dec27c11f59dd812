// Takes links, keys and tokens out of a timeline that is to be handed on. They may be in what a terminal showed,
// and also on the disk, after such as `fork > link`. There they become stars, so that no file changes its size.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { concat } from "../disk/bytes.ts";
import { hexLines, utf8 } from "../text.ts";
import { momentOf } from "./moment.ts";
import { idleState } from "./state.ts";
import { stretchOf, type Timeline } from "./timeline.ts";

/** Its start is optional, since a block or a write may hold only a link's end. */
const LINK = /(?:https?:\/\/[!-~]{0,300}?)?#(?:key|parent)=([!#-;=?-~]*)/g;

/** The end of a block may cut a secret in two, so every piece of this length goes. */
const PIECE = 8;

/** A shorter key could be any bytes of an inode, so it goes only as a part of a link. */
const SHORTEST = 4;

/** The fields that hold words of our own. A key such as "write" must not spoil them. */
const OURS = ["call", "table", "kind", "mode", "role", "sharing", "style", "position", "waitsFor"];

const STAR = "*";

/** Lines as `hexdump`, `rawread` and `dump` print them. */
const DUMP = /(?:[\da-f]{8} {2}[\da-f ]{48} {2}\|.{1,16}\|\n?)+/g;

/** One character for each byte. */
const latin1 = new TextDecoder("latin1");

export interface Known {
  /** Keys and tokens. */
  secrets?: string[];
  /** The server's address. The link of a room that needs no key is no more than this. */
  site?: string;
}

export function withoutSecrets(original: Timeline, { secrets = [], site }: Known = {}): Timeline {
  const timeline = structuredClone(stretchOf(original, { first: original.first, last: Infinity }));
  const found = textsOf(timeline).flatMap(secretsIn);
  const links = new RegExp(site ? `${LINK.source}|${literal(site)}[!-~]*` : LINK.source, "g");
  for (const shown of timeline.transcript ?? []) shown.text = shown.text.replace(links, "[link]");
  const hidePieces = hiderOf([...secrets, ...found]);
  const hide = (text: string) => hidePieces(text.replace(links, (link) => STAR.repeat(link.length)));
  hideWithin(timeline, (text) => hide(text.replace(DUMP, (dump) => hideInDump(dump, hide))));
  recomputeOldBytes(timeline);
  return timeline;
}

/** The keys and tokens of the links in a text, or in the bytes that it shows as a dump. */
export function secretsIn(text: string): string[] {
  const dumped = (text.match(DUMP) ?? []).map((dump) => latin1.decode(bytesIn(dump)));
  return [text, ...dumped].flatMap((text) => [...text.matchAll(LINK)].map(([, secret]) => secret));
}

/** For what a terminal shows. A link becomes `[link]`, and any other piece of a secret becomes stars. */
export function textHider(secrets: string[]): (text: string) => string {
  const hidePieces = hiderOf(secrets);
  return (text) =>
    hidePieces(text.replace(LINK, "[link]").replace(DUMP, (dump) => hideInDump(dump, hidePieces)));
}

/** Whole files and whole writes, in which a link that lies across blocks is in one piece. */
function textsOf({ steps, state, role, transcript = [] }: Timeline): string[] {
  const images = [state.image, ...steps.flatMap(({ image }) => image ? [image.after] : [])];
  const files = images.flatMap((image) => {
    const { inspection, peek } = momentOf({ role, state: idleState(image, state.rules) });
    return inspection.files.map(({ name }) => peek(name));
  });
  const writes = steps.map(({ writes }) => concat(writes.map(({ after }) => after)));
  const texts = [...images, ...files, ...writes].map((bytes) => latin1.decode(bytes));
  return [...texts, ...transcript.map(({ text }) => text)];
}

function bytesIn(dump: string): Uint8Array {
  const digits = dump.split("\n").flatMap((line) => line.slice(10, 58).match(/\w\w/g) ?? []);
  return Uint8Array.from(digits, (pair) => parseInt(pair, 16));
}

function hideInDump(dump: string, hide: (text: string) => string): string {
  const bytes = bytesIn(dump);
  if (!hideInBytes(bytes, hide)) return dump;
  return hexLines(bytes, parseInt(dump.slice(0, 8), 16)).join("\n").padEnd(dump.length, "\n").slice(
    0,
    dump.length,
  );
}

/** Returns whether it has changed any. */
function hideInBytes(bytes: Uint8Array, hide: (text: string) => string): boolean {
  const text = latin1.decode(bytes);
  const hidden = hide(text);
  if (hidden !== text) bytes.set(bytes.map((byte, i) => hidden[i] === text[i] ? byte : STAR.charCodeAt(0)));
  return hidden !== text;
}

function hiderOf(secrets: string[]): (text: string) => string {
  const spellings = secrets.flatMap((secret) => [secret, latin1.decode(utf8(secret))]);
  const pieces = [...new Set(spellings)].filter(({ length }) => length >= SHORTEST).flatMap((secret) =>
    Array.from({ length: Math.max(1, secret.length - PIECE + 1) }, (_, at) => secret.slice(at, at + PIECE))
  );
  const [known, lengths] = [new Set(pieces), [...new Set(pieces.map(({ length }) => length))]];
  const hideIn = (text: string) => {
    let hidden = "";
    for (let at = 0; at < text.length; at++) {
      for (const length of lengths) {
        if (known.has(text.slice(at, at + length))) {
          hidden = (hidden + text.slice(hidden.length, at)).padEnd(at + length, STAR);
        }
      }
    }
    return hidden + text.slice(hidden.length);
  };
  // Most of a disk is zeros, which need no closer look.
  return (text) => text.replace(/[^\0]{4,}/g, (run) => hideIn(run).slice(0, run.length));
}

/** In every text and all bytes that the data holds. */
function hideWithin(data: object, hide: (text: string) => string): void {
  for (const [key, value] of Object.entries(data)) {
    if (typeof value === "string" && !OURS.includes(key)) Object.assign(data, { [key]: hide(value) });
    else if (value instanceof Uint8Array) hideInBytes(value, hide);
    else if (typeof value === "object" && value !== null) hideWithin(value, hide);
  }
}

/** What a step replaced must be what the steps before it have left. The timeline is at its start. */
function recomputeOldBytes({ state, steps }: Timeline): void {
  let disk = state.image.slice();
  for (const { image, writes } of steps) {
    if (image) [image.before, disk] = [disk, image.after.slice()];
    for (const write of writes) {
      const start = write.block * BLOCK_SIZE + write.offset;
      write.before = disk.slice(start, start + write.after.length);
      disk.set(write.after, start);
    }
  }
}

/** A pattern that matches just this text. */
function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
