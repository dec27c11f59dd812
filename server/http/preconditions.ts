// Lets a client replace a file only if it is still the one that the client read.

import type { HonoRequest } from "hono";
import { createHash } from "node:crypto";
import { SystemError } from "../../core/fs/errors.ts";
import type { FileSystem } from "../../core/fs/file_system.ts";
import { quote } from "../../core/text/mod.ts";

/** It depends on the bytes alone, so it outlives a restart of the server. */
export function entityTag(bytes: Uint8Array): string {
  return `"${createHash("sha256").update(bytes).digest("hex").slice(0, 32)}"`;
}

/** Throws ESTALE unless the file is as the request's If-Match and If-None-Match expect. */
export function requireExpected(request: HonoRequest, { fs, name }: { fs: FileSystem; name: string }): void {
  const [wanted, unwanted] = [request.header("if-match"), request.header("if-none-match")];
  if (wanted === undefined && unwanted === undefined) return;
  const inode = fs.find(name);
  const tag = inode && entityTag(fs.readAll(inode));
  if (wanted !== undefined && !matches(wanted, tag)) {
    throw new SystemError("ESTALE", `${quote(name)} has been ${tag ? "changed" : "deleted"} meanwhile`);
  }
  if (unwanted !== undefined && matches(unwanted, tag)) {
    throw new SystemError("ESTALE", `there is already a file ${quote(name)}`);
  }
}

/** A proxy that compresses turns `"abc"` into `W/"abc"` or `"abc-gzip"`. Both still stand for the same bytes. */
function matches(header: string, tag: string | undefined): boolean {
  if (tag === undefined) return false;
  const listed = header.split(",").map((each) => each.trim().replace(/^W\/|-\w+(?="$)/g, ""));
  return listed.includes("*") || listed.includes(tag);
}
