// The import map of `deno task test:std`. Nothing here fetches from JSR.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import manifest from "../../deno.json" with { type: "json" };
import { ROOT } from "../../server/packaging/tools.ts";
import { stdImportMap } from "../support/std.ts";

describe("the import map for std", () => {
  const map = stdImportMap(manifest.imports);

  it("points the two test names at JSR, and keeps every other name", () => {
    expect(map.imports).toMatchObject({
      ...manifest.imports,
      "#bdd": "jsr:@std/testing@1/bdd",
      "#expect": "jsr:@std/expect@1",
    });
  });

  it("lets Deno load the server, which imports sub-paths of packages", async () => {
    const path = await Deno.makeTempFile({ suffix: ".json" });
    await Deno.writeTextFile(path, JSON.stringify(map));
    const args = ["run", "--no-config", "--no-lock", "--allow-env", `--import-map=${path}`, "server/main.ts"];
    const { stdout } = await new Deno.Command(Deno.execPath(), { args: [...args, "--version"], cwd: ROOT })
      .output().finally(() => Deno.remove(path));
    expect(new TextDecoder().decode(stdout)).toBe(`threados ${manifest.version}\n`);
  });
});
