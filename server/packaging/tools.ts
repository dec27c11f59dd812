// What the steps of packaging share: the checkout's root, its libraries, and ways to run Deno and npm.

import { join, relative } from "node:path";

export const ROOT = join(import.meta.dirname!, "../..");

export interface Library {
  name: string;
  version: string;
  localPath: string;
  dependencies: string[];
}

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

/** The npm packages that `entry` needs, directly or not. */
export async function librariesOf(entry: string): Promise<Library[]> {
  const { modules, npmPackages }: {
    modules: { npmPackage?: string }[];
    npmPackages: Record<string, Library>;
  } = JSON.parse(await run(Deno.execPath(), ["info", "--json", entry]));
  const ids = new Set(modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of ids) {
    if (id.startsWith("@types/")) ids.delete(id);
    else npmPackages[id].dependencies.forEach((dependency) => ids.add(dependency));
  }
  return [...ids].map((id) => npmPackages[id]);
}
