// Lays out the program in a folder that needs no checkout, cache or network: the server in one file, the
// built page, and the licences of the libraries inside them.

import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildClient } from "../../client/build.ts";
import manifest from "../../deno.json" with { type: "json" };
import { bundle, librariesOf, ROOT } from "./tools.ts";

/** As deep as server/http/client_files.ts, so that its relative path to the page holds here too. */
export const PROGRAM = "server/bin/threados.js";

/** `run`, and the permissions. The `threados` task is their one place. */
export const TASK_ARGS: string[] = manifest.tasks.threados.match(/deno (run .*) server\/main\.ts$/)![1].split(
  " ",
);

/** The packaged program takes no configuration from the user's folder. */
export const DENO_ARGS: string[] = [...TASK_ARGS, "--no-config", "--no-lock", "--no-npm"];

const DRIVER = "server/java/driver";
const FONT_LICENCE = "@fontsource/jetbrains-mono/LICENSE";

export async function layOutProgram(folder: string): Promise<void> {
  const filter = (path: string) => !basename(path).startsWith(".");
  fs.cpSync(await buildClient(), join(folder, "client/dist"), { recursive: true, filter });
  fs.cpSync(join(ROOT, DRIVER), join(folder, DRIVER), { recursive: true });
  await bundle("server/main.ts", join(folder, PROGRAM));
  fs.writeFileSync(join(folder, "THIRD_PARTY_LICENSES.txt"), await licences());
}

async function licences(): Promise<string> {
  const libraries = [...await librariesOf("server/main.ts"), ...await librariesOf("client/main.tsx")];
  const font = dirname(fileURLToPath(import.meta.resolve(FONT_LICENCE)));
  const folders = new Set([...libraries.map(({ localPath }) => localPath), font]);
  return [...folders].sort().map(licenceIn).join(`\n${"-".repeat(80)}\n\n`);
}

function licenceIn(folder: string): string {
  const read = (file: string) => fs.readFileSync(join(folder, file), "utf8");
  const { name, version } = JSON.parse(read("package.json"));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`Cannot bundle ${name}: it has no licence file`);
  return `${name} ${version}\n\n${files.map(read).join("\n")}`;
}
