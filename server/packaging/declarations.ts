// Writes the library's types. Deno's own `bundle --declaration` leaves imports that lead nowhere.

import * as fs from "node:fs";
import { join } from "node:path";
import { librariesOf } from "../../client/licences.ts";
import { ROOT, run } from "./tools.ts";

/** What Node 20 has, with what library.ts adds. Packaging fails if the library uses anything newer. */
const LANGUAGE = ["es2023", "es2024.string", "es2024.promise", "es2024.collection", "dom"];

/** TypeScript is pinned with the tests' packages, so that a first start does not download it. */
const TSC = ["task", "--quiet", "--config=tests/tools/deno.json", "tsc"];

export async function writeDeclarations(outDir: string): Promise<void> {
  const paths = (await librariesOf("core/mod.ts")).flatMap((
    { name, localPath },
  ) => [[name, [localPath]], [`${name}/*`, [`${localPath}/*`]]]);
  const compilerOptions = {
    target: "es2023",
    module: "preserve",
    lib: LANGUAGE,
    types: [],
    paths: Object.fromEntries(paths),
    strict: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: join(ROOT, "core"),
    outDir,
  };
  const project = join(outDir, "tsconfig.json");
  fs.writeFileSync(project, JSON.stringify({ compilerOptions, files: [join(ROOT, "core/mod.ts")] }));
  await run(Deno.execPath(), [...TSC, "--project", project]);
  fs.rmSync(project);
  for (const path of fs.globSync("**/*.d.ts", { cwd: outDir }).map((name) => join(outDir, name))) {
    fs.writeFileSync(path, fs.readFileSync(path, "utf8").replace(/("\.\.?\/[\w./]+)\.ts"/g, '$1.js"'));
  }
}
