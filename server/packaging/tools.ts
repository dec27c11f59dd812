// What the steps of packaging share: the checkout's root, and ways to run Deno and npm.

import { join, relative } from "node:path";
import { librariesOf } from "../../client/licences.ts";

export const ROOT = join(import.meta.dirname!, "../..");

/** Runs a program in the checkout's root, and returns what it printed. */
export async function run(program: string, args: string[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(program, { args, cwd: ROOT, stderr: "inherit" })
    .output();
  const printed = new TextDecoder().decode(stdout);
  if (!success) throw new Error(`${program} ${args.join(" ")} failed\n${printed}`);
  return printed;
}

/** The bundler labels each library with its place in this machine's cache, which a name replaces here. */
export async function bundle(entry: string, output: string): Promise<void> {
  await run(Deno.execPath(), ["bundle", "--quiet", `--output=${output}`, entry]);
  let code = Deno.readTextFileSync(output);
  for (const { name, localPath } of await librariesOf(entry)) {
    code = code.replaceAll(relative(ROOT, localPath).replaceAll("\\", "/"), `npm:${name}`);
  }
  Deno.writeTextFileSync(output, code);
}
