// The first command, and the checks themselves.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { TESTED_DENO } from "../../client/build.ts";
import manifest from "../../deno.json" with { type: "json" };
import { ROOT } from "../../server/packaging/tools.ts";
import { readProjectFile } from "../support/platform.ts";
import { preloading, temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

async function deno(args, cwd?) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    env: { NO_COLOR: "1" },
  })
    .output();
  return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

describe("starting", () => {
  const folder = stoppedAfterEach(temporaryFolder);
  const posingAs = (version) => `Object.defineProperty(Deno, "version", { value: { deno: "${version}" } })`;
  const onDeno = (version) => threados(["--version"], preloading(posingAs(version)));

  it("names the oldest Deno that works, and the npx form", async () => {
    for (const version of ["2.6.8", "1.46.3"]) {
      expect(await onDeno(version)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/needs 2\.7 or later.*npx -y deno@[\d.]+ task start\n$/),
      });
    }
    for (const version of ["2.7.1", "2.10.0", "3.0.0"]) expect((await onDeno(version)).code).toBe(0);
    expect(manifest.tasks.build).toMatch(/^[^&]*server\/require_deno.ts &&/);
  });

  /** Builds a copy of the checkout with this version's number, and with `main` as the page's script. */
  async function build(version, { main = "", preload = "" }) {
    const { dir } = await folder();
    for (const name of ["client", "core", "deno.json", "deno.lock"]) {
      cpSync(join(ROOT, name), join(dir, name), {
        recursive: true,
        filter: (path) => !path.endsWith("dist"),
      });
    }
    await Deno.writeTextFile(join(dir, "client/main.tsx"), main);
    const { denoFlags } = preloading(`${posingAs(version)}; ${preload}`);
    return await deno(["run", "-qA", ...denoFlags, "client/build.ts"], dir);
  }

  it("says what to do when the page cannot be built, without a stack trace", async () => {
    const { code, output } = await build(TESTED_DENO, { main: "let (" });
    expect(output).toMatch(
      /^threados: cannot build the page: [^]*main\.tsx[^]*undo the change, and start again\.\n$/,
    );
    expect(output).not.toMatch(/build\.ts|backtrace/);
    expect(code).toBe(1);
  });

  it("names the Deno to use when a newer one breaks the build", async () => {
    const preload = `Deno.Command = class extends Deno.Command {
      constructor(path, options) { super(path, { ...options, args: [...options.args, "--flag-that-is-gone"] }); }
    }`;
    const { code, output } = await build("3.0.0", { preload });
    expect(output).toMatch(/^threados: cannot build the page: [^]*flag-that-is-gone[^]*This is Deno 3\.0\.0/);
    expect(output).toContain(`try: npx -y deno@${TESTED_DENO} task start\n`);
    expect(code).toBe(1);
  });

  it("recommends one version of Deno everywhere, which CI tests", () => {
    for (const path of ["README.md", "docs/install.md", "server/require_deno.ts", ".ci/run"]) {
      const versions = readProjectFile(path).match(/(?<=deno@|DENO_VERSION=)\d[\d.]+/g);
      expect([path, ...new Set(versions)]).toEqual([path, TESTED_DENO]);
    }
  });
});

describe("the test runner", () => {
  const folder = stoppedAfterEach(temporaryFolder);

  it("fails a test whose afterEach throws, and runs the other hooks all the same", async () => {
    const path = join((await folder()).dir, "planted_test.ts");
    await Deno.writeTextFile(
      path,
      `import { afterEach, describe, it } from "#bdd";
      describe("outer", () => {
        afterEach(() => console.log("cleaned up"));
        describe("inner", () => {
          afterEach(() => Promise.reject(new Error("planted")));
          it("passes by itself", () => {});
        });
      });`,
    );
    const { code, output } = await deno([
      "test",
      "-A",
      "--no-check",
      `--config=${join(ROOT, "deno.json")}`,
      path,
    ]);
    expect(output).toMatch(/cleaned up[^]*Error: planted/);
    expect(code).toBe(1);
  });
});
