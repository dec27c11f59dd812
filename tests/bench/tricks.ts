// What each trick buys: the same work with its file, and with the plain version in plain/ in that file's place.

import { basename } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { stdImportMap } from "../support/std.ts";
import { callers, inTurns, later, threadosServer } from "./harness.ts";
import { inNewProcess } from "./in_process.ts";

const urlOf = (path) => new URL(path, import.meta.url).href;

export async function flagsForPlain(file) {
  const [real, plain] = [urlOf(`../../${file}`), urlOf(`plain/${basename(file)}`)];
  const imports = { ...stdImportMap(manifest.imports).imports, [real]: plain };
  const map = await Deno.makeTempFile({ suffix: ".json" });
  later(() => Deno.remove(map));
  // The plain version may borrow from the real one.
  await Deno.writeTextFile(map, JSON.stringify({ imports, scopes: { [plain]: { [real]: real } } }));
  return ["--import-map", map, "--no-lock"];
}

const inProcess = (work) => (denoFlags) => inNewProcess(work, denoFlags);

const calls = async (denoFlags) =>
  callers({ server: await threadosServer([], { denoFlags }), socketOf: "Deno" });

export const TRICKS = [
  { file: "core/base/bytes.ts", work: "the life of a file, in process", start: inProcess("lifeOfFile") },
  { file: "core/disk/undo_log.ts", work: "the life of a file, in process", start: inProcess("lifeOfFile") },
  { file: "core/text/utf8.ts", work: "showing a block of binary bytes", start: inProcess("showBinary") },
  { file: "server/http/frame_writer.ts", work: "100 clients' fsize", start: calls },
].map(({ file, work, start }) => ({
  title: `${file} against the plain way, in ${work}`,
  target: { atLeast: 1.03, unit: "×" },
  run: async () =>
    inTurns({ ours: await start([]), theirs: await start(await flagsForPlain(file)), unit: "a second" }),
}));
