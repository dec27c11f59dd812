// A program in the fragment of a link, which a browser sends to no server. docs/format.md describes it.

import { fromBase64url, toBase64url } from "@exodus/bytes/base64.js";
import * as z from "zod/mini";
import { gunzip, gzip } from "../../core/base/gzip.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { fitsDirectory, flawOf, normalized } from "../../core/fs/names.ts";
import { asText, grouped, utf8 } from "../../core/text/mod.ts";

const VERSION = "1";

/** In characters. Mail and chat programs cut or refuse longer ones. */
const MAX_FRAGMENT = 32_000;

/** More than the lines with the rules and the name can take. */
const BYTES_OF_HEAD = 128;

/** A chat program may have put a full stop or a bracket behind it, or have percent-encoded the `=`. */
const FRAGMENT = /^#program(?:=|%3D)(?:(\d+)\.)?([\w-]*)/i;

const SharedProgram = z.object({
  rules: z.enum(RULE_SETS),
  name: z.string().check(
    z.refine((name) => !flawOf(name) && fitsDirectory(name) && name === normalized(name)),
  ),
  text: z.string(),
});
export type SharedProgram = z.infer<typeof SharedProgram>;

const FILE_LIMIT = `the limit for a file is ${grouped(MAX_FILE_SIZE)} bytes`;

export async function fragmentOf({ rules, name, text }: SharedProgram): Promise<string> {
  if (utf8(text).length > MAX_FILE_SIZE) throw new Error(`Cannot share this text: ${FILE_LIMIT}.`);
  const fragment = `#program=${VERSION}.${toBase64url(await gzip(utf8(`${rules}\n${name}\n${text}`)))}`;
  if (fragment.length <= MAX_FRAGMENT) return fragment;
  throw new Error(`Cannot share this text: ${lengthOf(fragment)}. Download the file, and send that.`);
}

/** Undefined if the fragment is about something else. */
export async function programIn(fragment: string): Promise<SharedProgram | undefined> {
  const [whole, version, packed] = fragment.match(FRAGMENT) ?? [];
  if (whole === undefined) return undefined;
  const refuse = (cause: string): never => {
    throw new Error(`Cannot open the shared program: ${cause}.`);
  };
  const damaged = () => refuse("its link is damaged or cut short. Ask for it again, and copy all of it");
  if (whole.length > MAX_FRAGMENT) refuse(lengthOf(whole));
  if (version === undefined) damaged();
  if (version !== VERSION) refuse("its link is from another version of ThreadOS Live");
  const tooMuch = () => refuse(`it unpacks to too much, and ${FILE_LIMIT}`);
  const unpack = async () => await gunzip(fromBase64url(packed), MAX_FILE_SIZE + BYTES_OF_HEAD);
  const bytes = await unpack().catch(damaged) ?? tooMuch();
  const parts = asText(bytes)?.match(/^(?<rules>[^\n]*)\n(?<name>[^\n]*)\n(?<text>.*)$/s)?.groups;
  const program = SharedProgram.safeParse(parts).data ?? damaged();
  return utf8(program.text).length > MAX_FILE_SIZE ? tooMuch() : program;
}

function lengthOf(fragment: string): string {
  return `its link is too long, with ${grouped(fragment.length)} characters where the limit is ${
    grouped(MAX_FRAGMENT)
  }`;
}
