// What a file may be called.

import { detached, quote, utf8 } from "../text/mod.ts";
import { SystemError } from "./errors.ts";

export const MAX_NAME_CHARS = 30;
export const MAX_NAME_BYTES = 60;

/** The name as the directory keeps it: in NFC and without the leading slash. Throws if it is illegal. */
export function fileName(path: string): string {
  const name = normalized(path.startsWith("/") ? path.slice(1) : path);
  const flaw = flawOf(name);
  if (flaw) throw new SystemError("EINVAL", `${quote(path)} is no file name: ${flaw}`);
  if (!fitsDirectory(name)) {
    const excess = name.length > MAX_NAME_CHARS
      ? `${name.length} characters; the limit is ${MAX_NAME_CHARS} characters`
      : `${utf8(name).length} bytes in UTF-8; the limit is ${MAX_NAME_BYTES} bytes`;
    throw new SystemError("ENAMETOOLONG", `the name ${quote(name)} has ${excess}`);
  }
  return detached(name);
}

/** In NFC, unless it is too long to become a name: a long run of accents takes quadratic time. */
export function normalized(text: string): string {
  return text.length <= 8 * MAX_NAME_CHARS ? text.normalize("NFC") : text;
}

/** Why no file can have this name, whatever its length. */
export function flawOf(name: string): string | undefined {
  if (name === "") return "a name has at least one character, and / is the directory";
  if (name.includes("/")) return "there is one directory, so a name has no / in it";
  if (/\p{Cc}/u.test(name)) return "it has a control character";
  if (!name.isWellFormed()) return "it has half of a surrogate pair";
}

export function fitsDirectory(name: string): boolean {
  // A UTF-16 unit takes at most three bytes, so short names need no encoding.
  return name.length <= MAX_NAME_BYTES / 3 ||
    (name.length <= MAX_NAME_CHARS && utf8(name).length <= MAX_NAME_BYTES);
}
