// Runs one program in Debian's dash and in our shell, so that what it does can be compared.

import { describe } from "#bdd";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { readFile } from "../../core/mod.ts";
import { unattended } from "../../core/shell/terminal.ts";
import { openShell, text } from "./kernel.ts";

export function describeWithDash(name, declare) {
  if (!spawnSync("dash", ["-c", ":"]).error && Deno.build.os === "linux") return describe(name, declare);
  if (process.env.CI) throw new Error("The comparison with dash must run in CI: install dash.");
  console.warn(`SKIPPED, since it needs dash and GNU's tools on Linux: ${name}`);
  describe.skip(name, declare);
}

const ARGS = ["one", "t wo"];
const QUOTED_ARGS = ARGS.map((arg) => `'${arg}'`).join(" ");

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

export const inOurShell = (program) => outcomeOf(program, ({ run }) => run(`sh prog ${QUOTED_ARGS}`));

/** As one typed text, without the `[TID]` of each job. The file is there all the same, for patterns to find. */
export const atOurPrompt = (program) =>
  outcomeOf(program, async ({ shell: { screen }, run }) => {
    screen.forJob = unattended({ write: screen.write }).forJob; // jobs print among the line's own output
    await run(`set -- ${QUOTED_ARGS}`);
    const result = await run(program);
    return /& /.test(program) ? { ...result, stdout: result.stdout.replace(/\[\d+\]\n/g, "") } : result;
  });

async function outcomeOf(program, start) {
  const shell = openShell();
  await shell.sys.put("prog", program);
  const { stdout, stderr, status } = await start(shell);
  const sys: any = shell.kernel.spawn(); // the shell's own thread may have ended
  const files = {};
  for (const { name } of sys.list()) if (name !== "prog") files[name] = text(await readFile(sys, name));
  return { stdout, hasErrors: stderr.length > 0, status, files };
}
