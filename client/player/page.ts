// Makes the page of a recording, for the build. All that it needs is inside it, and its policy forbids any request.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Those in the player's script. Their licences ask to go with each copy. */
const LIBRARIES = ["preact", "@preact/signals", "@preact/signals-core", "marked"];

export function playerPage(
  { script, styles, icon }: { script: string; styles: string; icon: Uint8Array },
): string {
  if (/<\/script|<script/i.test(script)) throw new Error("the player's script would end its own element");
  const hash = createHash("sha256").update(script).digest("base64");
  const parts: Record<string, string> = {
    policy: `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`,
    icon: `data:image/svg+xml;base64,${icon.toBase64()}`,
    styles: `<style>${styles.replace(/@font-face\s*{[^}]*}/g, "")}</style>`,
    script: `<script type="module">${script}</script>`,
    licences: `<!--\n${LIBRARIES.map(licenceOf).join("\n")}-->`,
  };
  const page = fs.readFileSync(join(import.meta.dirname!, "index.html"), "utf8");
  return page.replace(/%(\w+)%/g, (_, key) => parts[key]);
}

function licenceOf(library: string): string {
  const licence = fileURLToPath(new URL("../LICENSE", import.meta.resolve(library)));
  return `${library}\n\n${fs.readFileSync(licence, "utf8")}`;
}
