// Makes a page that is one file, for the build. All that it needs is inside it, and its policy forbids any request.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";

interface LonePage {
  script: string;
  styles: string;
  icon: Uint8Array;
  licences: string;
  /** Without it, the page makes do with the system's. */
  font?: Uint8Array;
  /** One that `script` runs. */
  innerScript?: string;
  /** The ids of the elements that are to hold its data. */
  slots?: string[];
}

export function lonePage(
  { script, styles, icon, licences, font, innerScript, slots = ["timeline"] }: LonePage,
): string {
  if (/<\/script|<script/i.test(script)) throw new Error("a page's script would end its own element");
  if (/--!?>/.test(licences)) throw new Error("a licence would end its own comment");
  const hashes = [script, innerScript ?? []].flat()
    .map((text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`);
  const sheet = font
    ? styles.replace("mono.woff2", `data:font/woff2;base64,${font.toBase64()}`)
    : styles.replace(/@font-face\s*{[^}]*}/g, "");
  const parts: Record<string, string> = {
    policy: `default-src 'none'; script-src ${
      hashes.join(" ")
    }; style-src 'unsafe-inline'; img-src data:; font-src data:`,
    icon: `data:image/svg+xml;base64,${icon.toBase64()}`,
    styles: `<style>${sheet}</style>`,
    script: `<script type="module">${script}</script>`,
    slots: slots.map((id) => `<div id="${id}" hidden></div>`).join("\n    "),
    licences: `<!--\n${licences}-->`,
  };
  const page = fs.readFileSync(join(import.meta.dirname!, "lone_page.html"), "utf8");
  return page.replace(/%(\w+)%/g, (_, key) => parts[key]);
}
