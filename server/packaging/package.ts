// `deno task package`: writes dist/*.tgz, with the program, its launcher and the library.

import * as fs from "node:fs";
import { join } from "node:path";
import { TESTED_DENO } from "../../client/build.ts";
import manifest from "../../deno.json" with { type: "json" };
import { writeDeclarations } from "./declarations.ts";
import { DENO_ARGS, layOutProgram, PROGRAM } from "./program.ts";
import { bundle, ROOT, run } from "./tools.ts";

const DIST = join(ROOT, "dist");

const PACKAGE = {
  name: "@threados/live",
  version: manifest.version,
  description: "A Unix-like file system that you can watch",
  type: "module",
  bin: { threados: "launcher/launch.js" },
  exports: { ".": { types: "./core/mod.d.ts", default: "./core/mod.js" } },
  types: "./core/mod.d.ts",
  engines: { node: ">=20" },
  // Only the library's types need zod.
  dependencies: { deno: TESTED_DENO, zod: manifest.imports.zod.split("@")[1] },
  threados: { denoArgs: DENO_ARGS, program: PROGRAM },
};

const folder = Deno.makeTempDirSync({ prefix: "threados-package-" });
try {
  await layOutProgram(folder);
  await bundle("server/packaging/library.ts", join(folder, "core/mod.js"));
  await writeDeclarations(join(folder, "core"));
  fs.cpSync(join(import.meta.dirname!, "launcher"), join(folder, "launcher"), { recursive: true });
  for (const name of fs.readdirSync(ROOT).filter((name) => /^(README|LICENSE|docs$)/.test(name))) {
    fs.cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  fs.writeFileSync(join(folder, "package.json"), `${JSON.stringify(PACKAGE, null, 2)}\n`);

  // An older version's file would spoil `npm install -g ./dist/*.tgz`.
  fs.rmSync(DIST, { recursive: true, force: true });
  fs.mkdirSync(DIST);
  const file = await run("npm", ["pack", "--loglevel=error", `--pack-destination=${DIST}`, folder]);
  console.log(`Packaged. To install: npm install -g ./dist/${file.trim()}`);
} finally {
  fs.rmSync(folder, { recursive: true });
}
