// Writes the library's types. Deno's own `bundle --declaration` leaves imports that lead nowhere.

import { join } from "node:path";
import ts from "typescript";
import { librariesOf, ROOT } from "./tools.ts";

/** What Node 20 has, with what library.ts adds. Packaging fails if the library uses anything newer. */
const LANGUAGE = ["es2023", "es2024.string", "es2024.promise", "es2024.collection", "dom"];

export async function writeDeclarations(outDir: string): Promise<void> {
  const paths = (await librariesOf("core/mod.ts")).flatMap((
    { name, localPath },
  ) => [[name, [localPath]], [`${name}/*`, [`${localPath}/*`]]]);
  const program = ts.createProgram([join(ROOT, "core/mod.ts")], {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    lib: LANGUAGE.map((name) => `lib.${name}.d.ts`),
    types: [],
    paths: Object.fromEntries(paths),
    strict: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    declaration: true,
    emitDeclarationOnly: true,
    noEmitOnError: true,
    rootDir: join(ROOT, "core"),
    outDir,
  });
  const { diagnostics } = program.emit(
    undefined,
    (path, text) => ts.sys.writeFile(path, text.replace(/("\.\.?\/[\w./]+)\.ts"/g, '$1.js"')),
  );
  if (diagnostics.length === 0) return;
  throw new Error(`Cannot write the types:\n${ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}))}`);
}
