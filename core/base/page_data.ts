// The data in a page that is one file: compressed and in base64, so that nothing in it can be taken for HTML.

import { fromBase64, toBase64 } from "@exodus/bytes/base64.js";
import { gunzip, gzip } from "./gzip.ts";

/** Fills the page's empty element of that id. */
export async function pageWithBytes(page: string, bytes: Uint8Array, id = "timeline"): Promise<string> {
  const slot = new RegExp(`(?<=<div id="${id}" hidden>)(?=</div>)`);
  if (!slot.test(page)) throw new Error("Cannot make the file: the page that it is made of is damaged.");
  return page.replace(slot, toBase64(await gzip(bytes)));
}

export async function bytesInPage(base64: string): Promise<Uint8Array> {
  return (await gunzip(fromBase64(base64)))!;
}
