// Imports run one way, as docs/internals/developing.md says.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { readdirSync } from "node:fs";
import { posix } from "node:path";

const ROOT = new URL("../../", import.meta.url);
const LAYERS = [
  "base",
  "text",
  "disk",
  "fs",
  "fsck",
  "kernel",
  "inspect",
  "timeline",
  "programs",
  "shell",
  "protocol",
  "room",
  "features",
].map((folder) => `core/${folder}`);

/** What the page's first load may take from core. */
const FOR_THE_PAGE =
  /^core\/(base\/|text\/|protocol\/|inspect\/(views|change_notices)\.|kernel\/(rules|wait)\.|fsck\/which_run\.|shell\/(actions|limits|language\/joiner)\.|features\/\w+\/(cards|frames|show)\.)/;

/** These are fetched on first use, or are a page of their own, so they may bring the kernel along. */
const LOADED_LATER =
  /^client\/(player\/|playground\/|local\/|editor\/shared_program\.|features\/(check\/|homework\/picture\.|race\/(?!feature)|lecture\/leading\.|lesson\/(play|copy)\.)|images\/(tools|own_test5)\.|timeline\/(mod|playback|filtered_steps|room_past|save_recording)\.)/;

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

const layerOf = (path) =>
  path === "core/mod.ts" ? Infinity : LAYERS.findLastIndex((layer) => new RegExp(`^${layer}[/.]`).test(path));

const featureOf = (path) => path.match(/^(?:core|client)\/features\/(\w+)\//)?.[1];

describe("imports", () => {
  it("in core run from the features down to the disk, and reach no runtime", () => {
    const isAllowed = ({ from, to }) =>
      layerOf(to) <= layerOf(from) && !/^(node:|client\/|server\/|tests\/)/.test(to);
    expect(breaches("core", isAllowed)).toEqual([]);
    const runtime = /\b(Deno|process|document|window|Buffer|localStorage)\.\w/;
    expect(sourcesIn("core").filter(({ code }) => runtime.test(code)).map(({ path }) => path)).toEqual([]);
  });

  for (const folder of ["core", "server", "client"]) {
    it(`in ${folder} form no circle`, () => expect(circlesIn(folder)).toEqual([]));
  }

  it("in the shell reach the kernel only through SysLib and the view", () => {
    const reachesIn = /\.(kernel|tcb)\b|[{,] (kernel|tcb)[ ,:]/;
    expect(sourcesIn("core/shell").filter(({ code }) => reachesIn.test(code)).map(({ path }) => path).sort())
      .toEqual(["core/shell/private_run.ts", "core/shell/shell_calls.ts"]);
  });

  it("lead into a feature only from the two lists, from other features, and from its subcommand", () => {
    const outsiders = ["core", "server", "client"].flatMap(importsIn)
      .filter(({ from, to }) => featureOf(to) && !featureOf(from) && !from.endsWith("/features/list.ts"))
      .filter(({ from, to }) => !(featureOf(to) === "check" && /^server\/(java\/|cli\/check)/.test(from)));
    expect([...new Set(outsiders.map(({ from, to }) => `${from} → ${featureOf(to)}`))].sort()).toEqual([
      "client/playground/lesson_shelf.tsx → lesson",
      "client/playground/main.tsx → lesson",
      "client/timeline/playback.ts → lecture",
      "client/timeline/stage.tsx → lecture",
      "server/cli/lessons.ts → lesson",
      "server/cli/race.ts → race",
      "server/http/client_files.ts → lesson",
    ]);
  });

  it("lead into the quiz from one line", () => {
    const users = ["core", "server", "client"].flatMap(importsIn)
      .filter(({ from, to }) => featureOf(to) === "quiz" && featureOf(from) !== "quiz");
    expect(users.map(({ from }) => from)).toEqual(["core/features/list.ts"]);
  });

  it("in the server do not reach the client, but to build it for a package", () => {
    const isAllowed = ({ from, to }) =>
      !/^(client|tests)\//.test(to) ||
      (from.startsWith("server/packaging/") && /^client\/(build|licences)\./.test(to));
    expect(breaches("server", isAllowed)).toEqual([]);
  });

  it("in the client do not reach the server, and take only the protocol and text from core", () => {
    const isAllowed = ({ from, to, isType }) =>
      to.startsWith("core/")
        ? isType || LOADED_LATER.test(from) || FOR_THE_PAGE.test(to)
        : !/^(server|tests)\//.test(to);
    expect(breaches("client", isAllowed)).toEqual([]);
  });
});

describe("the source", () => {
  const sources = ["core", "server", "client"].flatMap(sourcesIn);

  it("gives each type's name one meaning", () => {
    const names = sources.flatMap(({ code }) =>
      [...code.matchAll(/^(?:export )?(?:class|interface|type) (\w+)/gm)].map(([, name]) => name)
    );
    expect(names).toContain("Kernel");
    expect(names.filter((name, i) => names.indexOf(name) < i)).toEqual([]);
  });

  it("has only the library's exports and the features lying loose in core", () => {
    expect(sources.map(({ path }) => path).filter((path) => /^core\/[^/]+$/.test(path)).sort())
      .toEqual(["core/features.ts", "core/mod.ts"]);
  });

  it("uses the network in the page only in its transport", () => {
    const users = sourcesIn("client").filter(({ code }) =>
      /(?<![#.\w])fetch\(|new (XMLHttpRequest|WebSocket)/.test(code)
    );
    expect(users.map(({ path }) => path).sort())
      .toEqual(["client/connection/server.ts", "client/connection/socket_transport.ts"]);
  });
});
