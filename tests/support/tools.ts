// The packages that serving does not need. `deno task` downloads all that deno.lock names, whatever the task,
// so these have a lock file of their own in tests/tools, and are installed there on first use.

import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const TOOLS = join(import.meta.dirname, "../tools");
const [LOCK, INSTALLED] = [join(TOOLS, "deno.lock"), join(TOOLS, "node_modules/installed.lock")];

async function deno(...args) {
  const options = { args, cwd: TOOLS, stderr: "inherit" } as const;
  const { success } = await new Deno.Command(Deno.execPath(), options).output();
  if (!success) throw new Error(`deno ${args.join(" ")} failed in ${TOOLS}`);
}

if (!existsSync(INSTALLED) || !readFileSync(INSTALLED).equals(readFileSync(LOCK))) {
  await deno("install", "--quiet", "--frozen");
  copyFileSync(LOCK, INSTALLED);
}

/** Loads a package of tests/tools/deno.json. */
export const tool = createRequire(LOCK);

/** For a package of ES modules that import other packages, which Deno would look for in the top deno.json. */
export async function bundledTool(name) {
  const path = `./node_modules/${name}.bundle.mjs`;
  await deno("bundle", "--quiet", "--frozen", `--output=${path}`, tool.resolve(name));
  return tool(path);
}
