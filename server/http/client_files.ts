// Serves the built client from memory. Assets have their hash in their name, so they may be cached for good.

import type { Context } from "hono";
import { accepts } from "hono/accepts";
import { getMimeType } from "hono/utils/mime";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { makePlayground } from "../../core/features/lesson/playground.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { utf8 } from "../../core/text/mod.ts";
import { unlessMissing } from "../storage/host_files.ts";
import { isDeviceName } from "../storage/paths.ts";

/** The packaged server lies as deep as this file, so the same path serves it. */
const BUILT = new URL("../../client/dist/", import.meta.url);

interface Asset {
  plain: Uint8Array<ArrayBuffer>;
  gzipped?: Uint8Array<ArrayBuffer>;
}

const assets = new Map<string, Asset>();

/** `base` is the page's public path, for when a proxy lets it be opened without its last slash. */
export async function servePage(c: Context, base: string | undefined): Promise<Response> {
  const page = await readBuilt("index.html");
  const withBase = base
    ? page.replace("<head>", () => `<head><base href="${base.replaceAll("&", "&amp;")}">`)
    : page;
  return c.html(withBase, 200, { "Cache-Control": "no-cache" });
}

export async function serveHomework(c: Context): Promise<Response> {
  return c.html(await readBuilt(await pathOf("homework")), 200, { "Cache-Control": "no-cache" });
}

/** The page that a recording, a check's report or a playground is made of. The first page names them all. */
export async function readLonePage(kind: "player" | "check" | "playground"): Promise<string> {
  return await readBuilt(await pathOf(kind));
}

async function pathOf(kind: string): Promise<string> {
  return (await readBuilt("index.html")).match(`assets/${kind}-[^"]+`)![0];
}

/** It is the file that `threados playground` writes. Its address never changes, so a browser asks if it has. */
export async function servePlayground(c: Context): Promise<Response> {
  const path = await pathOf("playground");
  if (!assets.has(path)) {
    assets.set(path, await withGzipped(utf8(await makePlayground(await readBuilt(path)))));
  }
  return send(c, assets.get(path)!, {
    "Content-Type": "text/html; charset=utf-8",
    "Cache-Control": "no-cache",
    "ETag": `W/"${path}"`,
  });
}

async function readBuilt(path: string): Promise<string> {
  const text = await unlessMissing(Deno.readTextFile(new URL(path, BUILT)));
  if (text === undefined) throw new SystemError("ENOENT", "the client is not built; run deno task build");
  return text;
}

export async function serveAsset(c: Context, name: string): Promise<Response> {
  const isPlainName = /^\w[\w.-]{0,200}$/.test(name) && !isDeviceName(name);
  const asset = isPlainName && (assets.get(name) ?? await load(name));
  if (!asset) throw new SystemError("ENOENT", "there is no such asset");
  return send(c, asset, {
    "Content-Type": getMimeType(name) ?? "application/octet-stream",
    "Cache-Control": "public, max-age=31536000, immutable",
  });
}

function send(c: Context, { plain, gzipped }: Asset, headers: Record<string, string>): Response {
  const encoding = accepts(c, { header: "Accept-Encoding", supports: ["gzip"], default: "identity" });
  const isGzipped = gzipped && encoding === "gzip";
  return c.body(isGzipped ? gzipped : plain, 200, {
    ...headers,
    "Vary": "Accept-Encoding",
    ...isGzipped && { "Content-Encoding": "gzip" },
  });
}

async function load(name: string): Promise<Asset | undefined> {
  const plain = await unlessMissing(Deno.readFile(new URL(`assets/${name}`, BUILT)));
  if (plain) assets.set(name, name.endsWith(".woff2") ? { plain } : await withGzipped(plain));
  return assets.get(name);
}

async function withGzipped(plain: Asset["plain"]): Promise<Asset> {
  return { plain, gzipped: new Uint8Array(await promisify(gzip)(plain, { level: 9 })) };
}
