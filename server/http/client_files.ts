// Serves the built client from memory. Assets have their hash in their name, so they may be cached for good.

import type { Context } from "hono";
import { accepts } from "hono/accepts";
import { getMimeType } from "hono/utils/mime";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { SystemError } from "../../core/fs/errors.ts";
import { unlessMissing } from "../storage/host_files.ts";
import { isDeviceName } from "../storage/paths.ts";

/** The packaged server lies as deep as this file, so the same path serves it. */
const BUILT = new URL("../../client/dist/", import.meta.url);

type AssetBytes = Uint8Array<ArrayBuffer>;

const assets = new Map<string, { plain: AssetBytes; gzipped?: AssetBytes }>();

/** `base` is the page's public path, for when a proxy lets it be opened without its last slash. */
export async function servePage(c: Context, base: string | undefined): Promise<Response> {
  const page = await readBuilt("index.html");
  const withBase = base
    ? page.replace("<head>", () => `<head><base href="${base.replaceAll("&", "&amp;")}">`)
    : page;
  return c.html(withBase, 200, { "Cache-Control": "no-cache" });
}

/** The page that a recording or a check's report is made of. The first page names both. */
export async function readPlayer(kind: "player" | "check" = "player"): Promise<string> {
  return await readBuilt((await readBuilt("index.html")).match(`assets/${kind}-[^"]+`)![0]);
}

async function readBuilt(path: string): Promise<string> {
  const text = await unlessMissing(Deno.readTextFile(new URL(path, BUILT)));
  if (text === undefined) throw new SystemError("ENOENT", "the client is not built; run deno task build");
  return text;
}

export async function serveAsset(c: Context, name: string): Promise<Response> {
  const { plain, gzipped } = assets.get(name) ?? await load(name);
  const encoding = accepts(c, { header: "Accept-Encoding", supports: ["gzip"], default: "identity" });
  const isGzipped = gzipped && encoding === "gzip";
  return c.body(isGzipped ? gzipped : plain, 200, {
    "Content-Type": getMimeType(name) ?? "application/octet-stream",
    "Cache-Control": "public, max-age=31536000, immutable",
    "Vary": "Accept-Encoding",
    ...isGzipped && { "Content-Encoding": "gzip" },
  });
}

async function load(name: string): Promise<{ plain: AssetBytes; gzipped?: AssetBytes }> {
  const isPlainName = /^\w[\w.-]{0,200}$/.test(name) && !isDeviceName(name);
  const plain = isPlainName
    ? await unlessMissing(Deno.readFile(new URL(`assets/${name}`, BUILT)))
    : undefined;
  if (!plain) throw new SystemError("ENOENT", "there is no such asset");
  const gzipped = name.endsWith(".woff2")
    ? undefined
    : new Uint8Array(await promisify(gzip)(plain, { level: 9 }));
  assets.set(name, { plain, gzipped });
  return { plain, gzipped };
}
