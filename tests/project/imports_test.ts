// Imports run one way, as docs/design.md says.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { readdirSync } from "node:fs";
import { posix } from "node:path";

const ROOT = new URL("../../", import.meta.url);
const LAYERS = [
  "core/disk/",
  "core/fs/",
  "core/fsck/",
  "core/kernel/",
  "core/timeline/",
  "core/programs/",
  "core/shell/",
  "core/labs/",
  "core/features.ts",
  "core/protocol_client/",
  "core/mod.ts",
  "server/",
];
const FOR_THE_PAGE = [
  "core/text/mod.ts",
  "core/inspect/views.ts",
  "core/protocol/frames.ts",
  "core/protocol_client/",
  "core/inspect/change_notices.ts",
  "core/text/links.ts",
  "core/fsck/which_run.ts",
  "core/text/answers.ts",
  "core/features/lecture/cards.ts",
  "core/base/ids.ts",
  "core/shell/language/joiner.ts",
];

/** These are fetched on first use, or are a page of their own, so they may bring the kernel along. */
const LOADED_LATER =
  /^client\/(player\/|race\/|classroom\/leading\.|timeline\/(mod|playback|filtered_steps|room_past|save_recording|lessons|own_test5)\.)/;
const WITH_PRIVATE_KERNELS = [
  "crash_lab",
  "lecture/rehearsal",
  "lesson/play",
  "lesson/room",
  "lesson/terminal",
  "past",
  "private_run",
  "quiz/bench",
  ...["call", "kernel_states", "moments", "racer", "recorded_run", "run", "schedule"].map((name) =>
    `race/${name}`
  ),
]
  .map((name) => `core/labs/${name}.ts`);

function sourcesIn(folder) {
  return readdirSync(new URL(folder, ROOT), { recursive: true })
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")))
    .filter((path) => /\.tsx?$/.test(path) && !path.includes("/dist/"))
    .map((path) => ({ path, code: Deno.readTextFileSync(new URL(path, ROOT)) }));
}

/** The static imports of a folder's sources, those of types included. */
function importsIn(folder) {
  const imports = sourcesIn(folder).flatMap(({ path, code }) =>
    [...code.matchAll(/^(?:import|export) (type )?(?:[^;=]*? from )?"([^"]+)"/gm)].map(
      ([, type, specifier]) => {
        const to = specifier.startsWith(".") ? posix.join(posix.dirname(path), specifier) : specifier;
        return { from: path, to, isType: type !== undefined };
      },
    )
  );
  expect(imports.length).toBeGreaterThan(50);
  return imports;
}

/** The imports, as `from → to`, that `isAllowed` does not accept. */
function breaches(folder, isAllowed) {
  return importsIn(folder).filter((each) => !isAllowed(each)).map(({ from, to }) => `${from} → ${to}`);
}

/** One circle for each import that closes one. */
function circlesIn(folder) {
  const importsOf = Map.groupBy(importsIn(folder), ({ from }) => from);
  const [circles, visited] = [[], new Set()];
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const { to } of importsOf.get(file) ?? []) visit(to, [...path, file]);
  }
  for (const file of importsOf.keys()) visit(file, []);
  return circles;
}

const layerOf = (path) => Math.max(0, LAYERS.findIndex((layer) => path.startsWith(layer)));

describe("imports", () => {
  it("in core run from the shell down to the disk, and reach no runtime", () => {
    const isAllowed = ({ from, to }) => layerOf(to) <= layerOf(from) && !/^(node:|client\/|tests\/)/.test(to);
    expect(breaches("core", isAllowed)).toEqual([]);
    const runtime = /\b(Deno|process|document|window|Buffer|localStorage)\.\w/;
    expect(sourcesIn("core").filter(({ code }) => runtime.test(code)).map(({ path }) => path)).toEqual([]);
  });

  for (const folder of ["core", "server", "client"]) {
    it(`in ${folder} form no circle`, () => expect(circlesIn(folder)).toEqual([]));
  }

  it("in the shell reach the kernel only through SysLib and the view", () => {
    const reachesIn = /\.(kernel|tcb)\b|[{,] (kernel|tcb)[ ,:]/;
    const sources = [...sourcesIn("core/shell"), ...sourcesIn("core/labs")];
    expect(sources.filter(({ code }) => reachesIn.test(code)).map(({ path }) => path).sort())
      .toEqual(WITH_PRIVATE_KERNELS);
  });

  it("in the server do not reach the client, but to build it for a package", () => {
    const isAllowed = ({ from, to }) =>
      !/^(client|tests)\//.test(to) || (from.startsWith("server/packaging/") && to === "client/build.ts");
    expect(breaches("server", isAllowed)).toEqual([]);
  });

  it("in the client do not reach the server, and take only the protocol and text from core", () => {
    const isAllowed = ({ from, to, isType }) =>
      to.startsWith("core/")
        ? isType || LOADED_LATER.test(from) || FOR_THE_PAGE.some((path) => to.startsWith(path))
        : !/^(server|tests)\//.test(to);
    expect(breaches("client", isAllowed)).toEqual([]);
  });
});
