// `deno task test:std`: runs the suite on Deno's own testing packages, which are on JSR.

import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };

const STD = { "#bdd": "jsr:@std/testing@1/bdd", "#expect": "jsr:@std/expect@1" };

/** deno.json lets `hono` stand for `hono/accepts` too. A plain import map needs a `hono/` entry for that. */
export function stdImportMap(imports: Record<string, string>) {
  const subpaths = Object.entries(imports)
    .filter(([name, target]) => !(name in STD) && target.startsWith("npm:"))
    .map(([name, target]) => [`${name}/`, `${target.replace("npm:", "npm:/")}/`]);
  return { imports: { ...imports, ...Object.fromEntries(subpaths), ...STD } };
}

if (import.meta.main) {
  const folder = Deno.makeTempDirSync({ prefix: "threados-std-" });
  const [map, lock] = [join(folder, "import_map.json"), join(folder, "deno.lock")];
  Deno.writeTextFileSync(map, JSON.stringify(stdImportMap(manifest.imports)));
  // A copy keeps the npm packages pinned, and JSR out of deno.lock.
  Deno.copyFileSync(new URL("../../deno.lock", import.meta.url), lock);
  // The tests' types are written against npm's `expect` and bdd.ts, so they are not checked here.
  const args = ["test", "-A", "--no-check", `--import-map=${map}`, `--lock=${lock}`, ...Deno.args];
  const { code } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  Deno.removeSync(folder, { recursive: true });
  Deno.exit(code);
}
