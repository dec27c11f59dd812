// Folders with our own small Java ThreadOS in them, as it is or with edits.

import { describe } from "#bdd";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BUGS } from "./planted.ts";
import { threados } from "./process.ts";

const SOUND = fileURLToPath(new URL("threados/", import.meta.url));

export const hasJdk = spawnSync("javac", ["-version"]).status === 0;

export function describeWithJdk(name, declare) {
  if (hasJdk) return describe(name, declare);
  if (process.env.CI) throw new Error("The tests of threados check must run in CI: install a JDK.");
  console.warn(`SKIPPED, since it needs a JDK: ${name}`);
  describe.skip(name, declare);
}

export const bug = (name) => BUGS.find((each) => each.name === name)!;

/** Writes the sources to `folder`, and returns it. */
export function writeThreadOS(folder, edits: any[] = []) {
  fs.cpSync(SOUND, folder, { recursive: true });
  for (const { file, sound, broken } of edits) {
    const parts = fs.readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n").split(sound);
    if (parts.length !== 2) throw new Error(`${file} has ${parts.length - 1} times: ${sound}`);
    fs.writeFileSync(join(folder, file), parts.join(broken));
  }
  return folder;
}

export async function checkAsJson(folder, ...flags) {
  const { code, stdout } = await threados(["check", folder, "--json", ...flags]);
  return { code, ...JSON.parse(stdout) };
}

export function javac(folder, ...args) {
  const sources = fs.readdirSync(folder).filter((name) => name.endsWith(".java"));
  const { status, stderr } = spawnSync("javac", ["-J-XX:TieredStopAtLevel=1", ...args, ...sources], {
    cwd: folder,
  });
  if (status !== 0) throw new Error(String(stderr));
}

/** Runs `use` on a new folder, which is removed afterwards. */
export async function inScratch(use) {
  const dir = Deno.makeTempDirSync({ prefix: "threados-" });
  try {
    return await use(dir);
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}
