// Lets a client replace a file only if it is still the one that the client read.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { SystemError } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { quote } from "../../text/mod.ts";
import type { Incoming } from "./exchange.ts";

/** It depends on the bytes alone, so it outlives a restart of the server. */
export function entityTag(bytes: Uint8Array): string {
  return `"${bytesToHex(sha256(bytes)).slice(0, 32)}"`;
}

/** Throws ESTALE unless the file is as the request's If-Match and If-None-Match expect. */
export function requireExpected(request: Incoming, { fs, name }: { fs: FileSystem; name: string }): void {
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
