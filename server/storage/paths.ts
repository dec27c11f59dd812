// The host's paths: where links lead, and the names that Windows does not allow.

import { basename, dirname, join, resolve } from "node:path";
import { SystemError } from "../../core/fs/errors.ts";
import { unlessMissing } from "./host_files.ts";

/** Where a link leads, even if no file is there yet, so that the file is replaced and never the link. */
export async function realPath(path: string): Promise<string> {
  const real = await unlessMissing(Deno.realPath(path));
  if (real) return real;
  if (!(await unlessMissing(Deno.lstat(path)))?.isSymlink) return path;
  const target = resolve(await Deno.realPath(dirname(path)), await Deno.readLink(path));
  const folder = await unlessMissing(Deno.realPath(dirname(target)));
  if (folder) return await realPath(join(folder, basename(target)));
  // It may be on a drive that is not plugged in. A new disk there would hide the real one.
  throw new SystemError("ENOENT", `${path} is a link to ${target}, and that folder does not exist`);
}

/** To Windows these mean a device, in every folder and with any extension. */
export function isDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i.test(name);
}

/**
 * A room's or snapshot's name as a name in its folder, on any host, since data folders move between hosts.
 * No such name starts with an underscore.
 */
export function toStoredName(name: string): string {
  return isDeviceName(name) ? `_${name}` : name;
}

export function fromStoredName(stored: string): string {
  return stored.startsWith("_") && isDeviceName(stored.slice(1)) ? stored.slice(1) : stored;
}

/** Why this host would not take `name` for the name of a file in the current folder, if it would not. */
export function flawOfHostName(name: string, os: string = Deno.build.os): string | undefined {
  if (name === "." || name === "..") return "it means a folder";
  if (os !== "windows") return undefined;
  const [forbidden] = name.match(/[\\:*?"<>|]/) ?? [];
  if (forbidden) return `Windows allows no ${forbidden} in a name`;
  if (/[. ]$/.test(name)) return "Windows drops a dot or a space at the end of a name";
  if (isDeviceName(name)) return "on Windows it means a device";
}

/** The time, fit for a file's name. */
export function timestamp(): string {
  return new Date().toISOString().replace(/[-:.]/g, "");
}
