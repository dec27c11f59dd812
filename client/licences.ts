// The libraries in a bundle. Their licences ask to go with each copy.

import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = join(import.meta.dirname!, "..");

export const FONT_FOLDER: string = dirname(
  fileURLToPath(import.meta.resolve("@fontsource/jetbrains-mono/LICENSE")),
);

interface Library {
  name: string;
  version: string;
  localPath: string;
  dependencies: string[];
}

/** The npm packages that `entry` needs, directly or not. */
export async function librariesOf(entry: string): Promise<Library[]> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["info", "--json", entry],
    cwd: ROOT,
  }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  const { modules, npmPackages }: {
    modules: { npmPackage?: string }[];
    npmPackages: Record<string, Library>;
  } = JSON.parse(new TextDecoder().decode(stdout));
  const ids = new Set(modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of ids) {
    if (id.startsWith("@types/")) ids.delete(id);
    else npmPackages[id].dependencies.forEach((dependency) => ids.add(dependency));
  }
  // Deno 2.7 does not say where a package lies. Its cache has them all side by side.
  const inCache = ({ name, version }: Library) => join(FONT_FOLDER, "../../..", name, version);
  return [...ids].map((id) => npmPackages[id]).map((each) => ({
    ...each,
    localPath: each.localPath ?? inCache(each),
  }));
}

/** Those of the entries' libraries, and of the packages in the `others` folders. */
export async function licencesOf(entries: string[], others: string[] = []): Promise<string> {
  const libraries = (await Promise.all(entries.map(librariesOf))).flat();
  const folders = new Set([...libraries.map(({ localPath }) => localPath), ...others]);
  return [...folders].sort().map(licenceIn).join(`\n${"=".repeat(80)}\n\n`);
}

function licenceIn(folder: string): string {
  const read = (file: string) => fs.readFileSync(join(folder, file), "utf8");
  const { name, version } = JSON.parse(read("package.json"));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`Cannot bundle ${name}: it has no licence file`);
  return `${name} ${version}\n\n${files.map(read).join("\n")}`;
}
