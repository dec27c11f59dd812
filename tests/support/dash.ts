// Runs one program in Debian's dash and in our shell, so that what it does can be compared.

import { describe } from "#bdd";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { readFile } from "../../core/mod.ts";
import { openShell, text } from "./kernel.ts";

export function describeWithDash(name, declare) {
  if (!spawnSync("dash", ["-c", ":"]).error && Deno.build.os === "linux") return describe(name, declare);
  if (process.env.CI) throw new Error("The comparison with dash must run in CI: install dash.");
  console.warn(`SKIPPED, since it needs dash and GNU's tools on Linux: ${name}`);
  describe.skip(name, declare);
}

const ARGS = ["one", "t wo"];

export function inDash(program) {
  const cwd = Deno.makeTempDirSync();
  try {
    Deno.writeTextFileSync(join(cwd, "prog"), program);
    const env = { PATH: Deno.env.get("PATH")!, LC_ALL: "C" };
    const { stdout, stderr, code } = new Deno.Command("dash", {
      args: ["prog", ...ARGS],
      cwd,
      env,
      clearEnv: true,
    })
      .outputSync();
    const names = [...Deno.readDirSync(cwd)].map(({ name }) => name).filter((name) => name !== "prog");
    const files = Object.fromEntries(names.map((name) => [name, text(Deno.readFileSync(join(cwd, name)))]));
    return { stdout: text(stdout), hasErrors: stderr.length > 0, status: code, files };
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}

export async function inOurShell(program) {
  const { sys, run } = openShell();
  await sys.put("prog", program);
  const { stdout, stderr, status } = await run(`sh prog ${ARGS.map((arg) => `'${arg}'`).join(" ")}`);
  const files = {};
  for (const { name } of sys.list()) if (name !== "prog") files[name] = text(await readFile(sys, name));
  return { stdout, hasErrors: stderr.length > 0, status, files };
}
