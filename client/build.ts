// Bundles the page into client/dist. It does nothing when the sources are those of the last build.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { pageWithBytes } from "../core/base/page_data.ts";
import { FONT_FOLDER, licencesOf } from "./licences.ts";
import { lonePage } from "./lone_page.ts";

/** The version that the build is tested with. `deno bundle` is experimental, so any other may break it. */
export const TESTED_DENO = "2.9.6";

const CLIENT = import.meta.dirname!;
const ROOT = join(CLIENT, "..");
const DIST = join(CLIENT, "dist");
const FONT = "@fontsource/jetbrains-mono/files/jetbrains-mono-latin-400-normal.woff2";
const XTERM_STYLES = "@xterm/xterm/css/xterm.css";

const LESSONS = join(CLIENT, "playground/lessons");

type Assets = Map<string, Uint8Array | string>;

/** Brings client/dist up to date and returns its path. Builds that run at once take turns. */
export async function buildClient(): Promise<string> {
  const stamp = `<!-- sources ${hashOfSources()} -->\n`;
  if (isBuilt(stamp)) return DIST;

  fs.mkdirSync(join(DIST, "assets"), { recursive: true });
  using lock = await Deno.open(join(DIST, ".lock"), { create: true, write: true });
  await lock.lock(true);
  if (isBuilt(stamp)) return DIST;

  const scratch = Deno.makeTempDirSync({ prefix: "threados-build-" });
  try {
    const assets: Assets = new Map();
    publish(assets, await makePage(assets, scratch) + stamp);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
  return DIST;
}

function isBuilt(stamp: string): boolean {
  const path = join(DIST, "index.html");
  if (!fs.existsSync(path)) return false;
  const page = fs.readFileSync(path, "utf8");
  const assets = page.match(/assets\/[^"]+/g) ?? [];
  return page.endsWith(stamp) && assets.every((asset) => fs.existsSync(join(DIST, asset)));
}

function filesUnder(folder: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((item) => {
    const path = join(folder, item.name);
    return path === DIST || item.name.startsWith(".") ? [] : item.isDirectory() ? filesUnder(path) : [path];
  }).sort();
}

function hashOfSources(): string {
  const hash = createHash("sha256");
  const settings = [join(ROOT, "deno.json"), join(ROOT, "deno.lock")];
  for (const path of [...settings, ...filesUnder(CLIENT), ...filesUnder(join(ROOT, "core"))]) {
    hash.update(basename(path)).update(fs.readFileSync(path));
  }
  return hash.digest("hex");
}

/** Fills `assets`, and returns the HTML that names them. */
async function makePage(assets: Assets, scratch: string): Promise<string> {
  const add = (name: string, content: Uint8Array | string) => {
    const hash = createHash("sha256").update(content).digest("hex").slice(0, 10);
    const hashed = `${basename(name, extname(name))}-${hash}${extname(name)}`;
    assets.set(hashed, content);
    return hashed;
  };
  const inPackage = (specifier: string) => fileURLToPath(import.meta.resolve(specifier));

  const sheets = [inPackage(XTERM_STYLES), ...filesUnder(CLIENT).filter((path) => path.endsWith(".css"))];
  const styles = join(scratch, "page.css");
  fs.writeFileSync(styles, sheets.map((path) => fs.readFileSync(path, "utf8")).join("\n"));
  const chunksOut = join(scratch, "chunks");
  // The first goes alone: Deno's first bundle unpacks esbuild, and two that do so at once spoil each other's copy.
  await bundle(join(CLIENT, "main.tsx"), ["--code-splitting", `--outdir=${chunksOut}`]);
  // The bundler hashes the names of all chunks but the entry's.
  const chunks = fs.readdirSync(chunksOut).filter((name) => name !== "main.js");
  for (const name of chunks) assets.set(name, fs.readFileSync(join(chunksOut, name)));

  const [font, icon] = [inPackage(FONT), join(CLIENT, "icon.svg")].map((path) => fs.readFileSync(path));
  const css = await bundle(styles);
  const fontName = add("mono.woff2", font);
  const names: Record<string, string> = {
    font: fontName,
    styles: add("page.css", css.replaceAll("mono.woff2", fontName)),
    icon: add("icon.svg", icon),
  };
  const index = fs.readFileSync(join(CLIENT, "index.html"), "utf8");
  const fill = (page: string, script: string) =>
    page.replace(/%(\w+)%/g, (_, key) => key === "script" ? script : names[key]);
  // The homework's page is the same but for its script, and does not name the other pages.
  const homework = add("homework.js", await bundle(join(CLIENT, "features/homework/main.tsx")));
  names.homework = add("homework-page.txt", fill(index.replace(/<meta [^>]*%[^>]*>\s*/g, ""), homework));
  // Only text here, since each is no page until it has its data.
  for (const [name, page] of Object.entries(await makeLonePages({ styles: css, icon, font }))) {
    names[name] = add(`${name}.txt`, page);
  }
  return fill(index, add("main.js", fs.readFileSync(join(chunksOut, "main.js"))));
}

/** The pages that are saved as one file, and need no server. */
async function makeLonePages(
  { font, ...looks }: { styles: string; icon: Uint8Array; font: Uint8Array },
): Promise<Record<string, string>> {
  const codeOf = async (entry: string, others?: string[]) => {
    const path = join(CLIENT, entry);
    const [script, licences] = await Promise.all([bundle(path), licencesOf([path], others)]);
    return { script, licences };
  };
  const [ofPlayer, ofCheck, ofPlayground, loader] = await Promise.all([
    codeOf("player/main.tsx"),
    codeOf("features/check/main.tsx"),
    codeOf("playground/main.tsx", [FONT_FOLDER]),
    bundle(join(CLIENT, "playground/loader.ts")),
  ]);
  const player = lonePage({ ...looks, ...ofPlayer });
  const lessons = filesUnder(LESSONS).map((path) => fs.readFileSync(path, "utf8"));
  const packed = { script: ofPlayground.script, lessons: JSON.stringify(lessons), player };
  const slots = ["start", ...Object.keys(packed)];
  let playground = lonePage({
    ...looks,
    ...ofPlayground,
    font,
    script: loader,
    innerScript: packed.script,
    slots,
  });
  for (const [id, text] of Object.entries(packed)) {
    playground = await pageWithBytes(playground, new TextEncoder().encode(text), id);
  }
  return { player, check: lonePage({ ...looks, ...ofCheck }), playground };
}

/** Returns the bundle, unless the `options` send it elsewhere. */
async function bundle(entry: string, options: string[] = [], triesLeft = 2): Promise<string> {
  const flags = ["--quiet", "--platform=browser", "--minify", "--external=*.woff2", ...options];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", ...flags, `--config=${join(ROOT, "deno.json")}`, entry],
    cwd: ROOT,
  }).output();
  if (success) return new TextDecoder().decode(stdout);
  const complaint = new TextDecoder().decode(stderr).split("Stack backtrace:")[0].trim();
  // Another checkout may have been unpacking it into the same cache.
  if (complaint.includes("esbuild") && triesLeft > 0) return bundle(entry, options, triesLeft - 1);
  throw new Error(complaint);
}

/** Assets first and the page last, each by rename, so that a running server never serves half a build. */
function publish(assets: Assets, page: string): void {
  const put = (path: string, content: Uint8Array | string) => {
    fs.writeFileSync(join(DIST, ".part"), content);
    fs.renameSync(join(DIST, ".part"), join(DIST, path));
  };
  for (const [name, content] of assets) put(join("assets", name), content);
  put("index.html", page);
  for (const name of fs.readdirSync(join(DIST, "assets"))) {
    if (!assets.has(name)) fs.rmSync(join(DIST, "assets", name));
  }
}

function adviceFor(cause: string): string {
  if (/Permission denied|Access is denied|Read-only file system|No space left/i.test(cause)) {
    return `The build writes to ${DIST}, to the folder for temporary files and to Deno's cache. ` +
      "Make sure that you may write there and that there is room, and start again.";
  }
  if (/esbuild|sending request|npm package/i.test(cause)) {
    return "The first build downloads its tools from npm. Check the network, and start again. " +
      "If it still fails, empty Deno's cache with deno clean.";
  }
  return "If you have changed a file in client/ or core/, mend it or undo the change, and start again.";
}

if (import.meta.main) {
  await buildClient().catch(({ message }: Error) => {
    console.error("%s", `threados: cannot build the page: ${message}\n${adviceFor(message)}`);
    if (Deno.version.deno !== TESTED_DENO) {
      console.error(
        `This is Deno ${Deno.version.deno}, which may be the cause. The build is known to work with ` +
          `${TESTED_DENO}, so try: npx -y deno@${TESTED_DENO} task start`,
      );
    }
    Deno.exit(1);
  });
}
