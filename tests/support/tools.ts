// The packages that serving does not need. `deno task` downloads all that deno.lock names, whatever the task,
// so these have a lock file of their own in tests/tools, and are installed there on first use.

import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const TOOLS = join(import.meta.dirname, "../tools");
const [LOCK, INSTALLED] = [join(TOOLS, "deno.lock"), join(TOOLS, "node_modules/installed.lock")];

if (!existsSync(INSTALLED) || !readFileSync(INSTALLED).equals(readFileSync(LOCK))) {
  const options = { args: ["install", "--quiet", "--frozen"], cwd: TOOLS, stderr: "inherit" } as const;
  const { success } = await new Deno.Command(Deno.execPath(), options).output();
  if (!success) throw new Error(`Cannot install the packages of ${TOOLS}.`);
  copyFileSync(LOCK, INSTALLED);
}

/** Loads a package of tests/tools/deno.json. */
export const tool = createRequire(LOCK);
