// `deno task install`: the program and this Deno go to lib/threados, and a script that starts them to bin/.

import * as fs from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { DENO_ARGS, layOutProgram, PROGRAM } from "./program.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const DENO = IS_WINDOWS ? "deno.exe" : "deno";

/** The folder that `deno install -g` uses. */
function binFolder(): string {
  const root = resolve(
    Deno.env.get("INIT_CWD") ?? ".",
    Deno.env.get("DENO_INSTALL_ROOT") || join(homedir(), ".deno"),
  );
  return basename(root) === "bin" ? root : join(root, "bin");
}

/** The Deno that runs this may be on no PATH, or in a cache of npx that will be emptied. */
function keepDeno(path: string): void {
  try {
    fs.linkSync(Deno.execPath(), path);
  } catch {
    fs.copyFileSync(Deno.execPath(), path);
  }
}

/** `exec` leaves no process between the user's signals and the server. */
function script(home: string): string {
  const words = [join(home, DENO), ...DENO_ARGS, join(home, PROGRAM)];
  return IS_WINDOWS
    ? `@${words.map((word) => `"${word.replaceAll("%", "%%")}"`).join(" ")} %*\r\n`
    : `#!/bin/sh\nexec ${words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} "$@"\n`;
}

/** An earlier installation stays until the new one is whole. */
async function install(bin: string): Promise<string> {
  const home = join(dirname(bin), "lib/threados");
  const command = join(bin, IS_WINDOWS ? "threados.cmd" : "threados");
  for (const folder of [bin, dirname(home)]) fs.mkdirSync(folder, { recursive: true });

  const draft = `${home}.${crypto.randomUUID()}`;
  try {
    await layOutProgram(draft);
    keepDeno(join(draft, DENO));
    fs.rmSync(home, { recursive: true, force: true });
    fs.renameSync(draft, home);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  fs.rmSync(command, { force: true }); // it may be npm's link, which must not be written through
  fs.writeFileSync(command, script(home), { mode: 0o755 });
  return command;
}

const bin = binFolder();
try {
  console.log(`Installed ${await install(bin)}`);
} catch (error) {
  console.error(`Cannot install in ${dirname(bin)}: ${(error as Error).message}`);
  Deno.exit(1);
}
if (!Deno.env.get("PATH")?.split(delimiter).includes(bin)) console.log(`Add ${bin} to your PATH.`);
