// A room's keys and rules, in a file beside its disk that only the owner can read.

import { dirname } from "node:path";
import * as z from "zod/mini";
import { SystemError } from "../../core/fs/errors.ts";
import { utf8 } from "../../core/text.ts";
import { Sharing } from "../../core/views.ts";
import { newSecret } from "../secrets.ts";
import { denoFiles, makeFolder, replaceWhole, unlessMissing, writeWhole } from "./host_files.ts";

const VERSION = 1;
const OWNER_ONLY = 0o600;

const key = z.string().check(z.minLength(1));

const Settings = z.object({
  version: z.literal(VERSION),
  keys: z.object({ operator: key, member: key, viewer: key }),
  /** Absent until the room's operator chooses. */
  sharing: z.optional(Sharing),
  readOnlyForMembers: z.boolean(),
});
export type Settings = z.infer<typeof Settings>;
export type Keys = Settings["keys"];

export function newKeys(): Keys {
  return { operator: newSecret(), member: newSecret(), viewer: newSecret() };
}

export function newSettings(): Settings {
  return { version: VERSION, keys: newKeys(), readOnlyForMembers: false };
}

function pathOf(disk: string): string {
  return `${disk}.keys.json`;
}

function encode(settings: Settings): Uint8Array {
  return utf8(`${JSON.stringify(settings, null, 2)}\n`);
}

/** Undefined if the disk has none yet. */
async function readSettings(disk: string): Promise<Settings | undefined> {
  const text = await unlessMissing(Deno.readTextFile(pathOf(disk)));
  if (text === undefined) return undefined;
  try {
    return Settings.parse(JSON.parse(text.trim()));
  } catch {
    // The parser's own message could quote a key.
    const remedy = "it is damaged or from a newer ThreadOS; delete it to get new keys";
    throw new SystemError("EINVAL", `${pathOf(disk)} is no keys file of version ${VERSION}: ${remedy}`);
  }
}

/** Two servers that start at once end up with the same keys, since only one link can be made. */
export async function readOrCreateSettings(disk: string): Promise<Settings> {
  const existing = await readSettings(disk);
  if (existing) return existing;
  const temporary = `${pathOf(disk)}.${crypto.randomUUID()}.tmp`;
  await makeFolder(dirname(disk));
  await writeWhole(temporary, encode(newSettings()), { mode: OWNER_ONLY });
  await Deno.link(temporary, pathOf(disk)).catch(async (error) => {
    // Some file systems have no hard links.
    if (!(error instanceof Deno.errors.AlreadyExists)) await Deno.rename(temporary, pathOf(disk));
  });
  await denoFiles.remove(temporary);
  await denoFiles.flushFolder(dirname(disk));
  return (await readSettings(disk))!;
}

export function writeSettings(disk: string, settings: Settings): Promise<void> {
  return replaceWhole(pathOf(disk), encode(settings), { mode: OWNER_ONLY });
}
