// A room's keys and rules, in a file beside its disk that only the owner can read.

import { dirname } from "node:path";
import * as z from "zod/mini";
import { SystemError } from "../../core/fs/errors.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { SHARINGS } from "../../core/kernel/rules.ts";
import { newSettings, type Settings } from "../../core/room/settings.ts";
import { utf8 } from "../../core/text/mod.ts";
import type { HostFiles } from "./host_files.ts";
import { realPath } from "./paths.ts";
import { OWNER_ONLY, replaceWhole, writeWhole } from "./safe_writes.ts";

const VERSION = 1;

const key = z.string().check(z.minLength(1));

const KeysFile = z.object({
  version: z.literal(VERSION),
  keys: z.object({ operator: key, member: key, viewer: key }),
  /** Absent until the room's operator chooses. */
  sharing: z.optional(z.enum(SHARINGS)),
  rules: z.optional(z.enum(RULE_SETS)),
  readOnlyForMembers: z.boolean(),
});
function pathOf(disk: string): Promise<string> {
  return realPath(`${disk}.keys.json`);
}

function encode(settings: Settings): Uint8Array {
  return utf8(`${JSON.stringify({ version: VERSION, ...settings }, null, 2)}\n`);
}

/** Undefined if there is no such file yet. */
async function readSettings(path: string, files: HostFiles): Promise<Settings | undefined> {
  const bytes = await files.read(path);
  if (bytes === undefined) return undefined;
  try {
    return KeysFile.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    // The parser's own message could quote a key.
    const remedy = "it is damaged or from a newer ThreadOS; delete it to get new keys";
    throw new SystemError("EINVAL", `${path} is no keys file of version ${VERSION}: ${remedy}`);
  }
}

/** Two servers that start at once end up with the same keys, since only one link can be made. */
export async function readOrCreateSettings(disk: string, files: HostFiles): Promise<Settings> {
  const path = await pathOf(disk);
  const existing = await readSettings(path, files);
  if (existing) return existing;
  const temporary = `${path}.${crypto.randomUUID()}.tmp`;
  await writeWhole(temporary, encode(newSettings()), { files, mode: OWNER_ONLY });
  await files.link(temporary, path).catch(async () => {
    // Some file systems have no hard links.
    if (!await files.stat(path)) await files.rename(temporary, path);
  });
  await files.remove(temporary);
  await files.flushFolder(dirname(path));
  return (await readSettings(path, files))!;
}

export async function writeSettings(
  disk: string,
  { settings, files }: { settings: Settings; files: HostFiles },
): Promise<void> {
  await replaceWhole(await pathOf(disk), encode(settings), { files, mode: OWNER_ONLY });
}
