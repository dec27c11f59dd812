// Finds a student's sources in their folder, and the course's classes in it or near it. It only reads.

import { unzipSync } from "fflate";
import fs from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { CannotCheck, isFileSystemClass, type JavaProgram } from "../../core/features/check/subject.ts";
import { sourceText } from "../../core/text/file_text.ts";
import { escapeLine, grouped, some } from "../../core/text/mod.ts";

export interface Submission {
  /** The folder of the sources, from the one that was given. */
  folder: string;
  /** By the file's name. */
  sources: Map<string, string>;
  /** Sources that lie with the course's classes, for what is nowhere else. */
  courseSources: Map<string, string>;
  /** By the class's name. */
  classes: Map<string, Uint8Array>;
  /** The classes that every ThreadOS has, and that were not found. */
  missing: string[];
  notes: string[];
}

const THREADOS = ["Kernel", "SysLib", "Scheduler", "TCB", "Disk", "SyncQueue", "QueueNode", "Cache"];

const MOST_ENTRIES = 20_000;
const DEEPEST = 8;
const MOST_BYTES = 16 * 2 ** 20;

interface FolderListing {
  path: string;
  names: string[];
}

export function findSubmission(given: string, course?: string): Submission {
  const stat = fs.statSync(given, { throwIfNoEntry: false });
  if (!stat?.isDirectory()) {
    throw new CannotCheck(
      stat ? `${given} is a file, and not a folder.` : `There is no folder ${given}.`,
      "Name the folder that holds the .java files. Unpack an archive first.",
    );
  }
  const folders = foldersIn(given, DEEPEST);
  const [own, ...others] = copiesIn(folders, given);
  const sources = sourcesIn(own.path);
  let [classes, courseSources] = [classesAt(own.path), new Map<string, string>()];
  const missing = () =>
    THREADOS.filter((name) =>
      !classes.has(name) && !sources.has(`${name}.java`) && !courseSources.has(`${name}.java`)
    );
  const notes = others.length > 0
    ? [`Other copies were not checked: ${some(others.map(({ path }) => path))}.`]
    : [];
  const lacksAny = missing().length > 0;
  const place = course ??
    (lacksAny ? courseIn(folders, missing()) ?? courseBeside(given, missing()) : undefined);
  if (place !== undefined) {
    if (!fs.existsSync(place)) throw new CannotCheck(`There is no folder or jar ${place}.`);
    classes = new Map([...classesAt(place), ...classes]);
    if (!isJar(place)) courseSources = sourcesIn(place);
    if (course === undefined) notes.push(`The course's classes are from ${place}.`);
  }
  return { folder: relative(given, own.path), sources, courseSources, classes, missing: missing(), notes };
}

/** Such as a Superblock.java, when the other classes ask for a SuperBlock. */
export function notesOnUnused({ sources }: Submission, program: JavaProgram): string[] {
  const used = [...program.values()].map(({ source }) => basename(source?.file ?? ""));
  const unused = [...sources.keys()].filter((name) => isFileSystemSource(name) && !used.includes(name));
  return unused.length > 0 ? [`The kernel never uses your ${some(unused)}.`] : [];
}

/** The copy to check comes first. Of several, only the given folder itself is beyond doubt. */
function copiesIn(folders: FolderListing[], given: string): FolderListing[] {
  const whole = folders.filter(hasFileSystem);
  const copies = whole.length > 0 ? whole : folders.filter(({ names }) => names.some(isFileSystemSource));
  if (copies.length === 0) {
    throw new CannotCheck(`There is no FileSystem.java in or below ${resolve(given)}.`);
  }
  if (copies.length === 1 || copies[0].path === given) return copies;
  throw new CannotCheck(
    `There are ${copies.length} copies of the file system. Name the folder of the one to check.`,
    copies.map(({ path }) => `  ${escapeLine(path)}`).join("\n"),
  );
}

function hasFileSystem({ names }: FolderListing): boolean {
  return names.some((name) => /^FileSystem\.java$/i.test(name));
}

function isFileSystemSource(name: string): boolean {
  return name.endsWith(".java") && isFileSystemClass(basename(name, ".java"));
}

/** The folder or jar that has most of what is `missing`. One with the student's own sources holds their old classes. */
function courseIn(folders: FolderListing[], missing: string[]): string | undefined {
  const jarAt = (path: string) => ({ path, names: namesInJar(path) });
  const places = folders.flatMap((folder) => [
    folder,
    ...folder.names.filter(isJar).map((name) => jarAt(join(folder.path, name))),
  ]);
  const worth = ({ path, names }: FolderListing) => {
    const has = (name: string) => names.includes(`${name}.class`) || names.includes(`${name}.java`);
    const count = has("Disk") ? missing.filter(has).length : 0;
    return count &&
      4 * count + (hasFileSystem({ path, names }) ? 0 : 2) + (names.includes("FileSystem.class") ? 1 : 0);
  };
  return places.filter(worth).sort((a, b) => worth(b) - worth(a))[0]?.path;
}

/** As in `src/../lib/threados.jar`. Around any other folder, and where there is a file system, may be others' work. */
function courseBeside(given: string, missing: string[]): string | undefined {
  if (!/^(src|sources?)$/i.test(basename(resolve(given)))) return undefined;
  const parent = join(given, "..");
  const [{ names }, ...neighbours] = foldersIn(parent, 1);
  const fitting = neighbours.filter((folder) => courseIn([folder], missing))
    .filter(({ path }) => !foldersIn(path, DEEPEST).some(hasFileSystem));
  return courseIn([{ path: parent, names: names.filter(isJar) }, ...fitting], missing);
}

/** The nearest first. Links to folders are not followed, and hidden folders are not entered. */
function foldersIn(root: string, deepest: number): FolderListing[] {
  const folders = [{ path: root, names: [] as string[], depth: 0 }];
  let seen = 0;
  for (const { path, names, depth } of folders) {
    for (const entry of entriesOf(path)) {
      if (/^(\.|__MACOSX$|node_modules$)/.test(entry.name)) continue;
      if (!entry.isDirectory()) names.push(entry.name);
      else if (depth < deepest) folders.push({ path: join(path, entry.name), names: [], depth: depth + 1 });
      if (++seen > MOST_ENTRIES && deepest > 1) {
        throw new CannotCheck(
          `${resolve(root)} has over ${grouped(MOST_ENTRIES)} files. Name the folder of the sources.`,
        );
      }
    }
  }
  return folders;
}

function entriesOf(path: string): fs.Dirent[] {
  try {
    return fs.readdirSync(path, { withFileTypes: true }).sort((a, b) => a.name < b.name ? -1 : 1);
  } catch {
    return []; // not ours to read
  }
}

function isJar(path: string): boolean {
  return /\.jar$/i.test(path);
}

function namesInJar(path: string): string[] {
  try {
    return [...classesAt(path).keys()].map((name) => `${name}.class`);
  } catch {
    return []; // it is not the course's, then
  }
}

function classesAt(path: string): Map<string, Uint8Array> {
  const files = fs.statSync(path).isDirectory() ? filesIn(path, ".class") : unpacked(path);
  return new Map([...files].map(([name, bytes]) => [basename(name, ".class"), bytes]));
}

/** Links are left out: one could put any file of a grader's into a report. */
function filesIn(folder: string, extension: string): Map<string, Uint8Array> {
  const fits = withinBudget(folder);
  const names = entriesOf(folder).filter((entry) => entry.isFile()).map(({ name }) => name)
    .filter((name) =>
      name.endsWith(extension) && name[0] !== "." && fits(fs.statSync(join(folder, name)).size)
    );
  return new Map(names.map((name) => [name, fs.readFileSync(join(folder, name))]));
}

function unpacked(jar: string): Map<string, Uint8Array> {
  const fits = withinBudget(jar);
  const isWanted = (name: string) => name.endsWith(".class") && dirname(name) === ".";
  try {
    const stat = fs.statSync(jar);
    const bytes = stat.isFile() && fits(stat.size) ? fs.readFileSync(jar) : new Uint8Array();
    const files = unzipSync(bytes, { filter: (file) => isWanted(file.name) && fits(file.originalSize) });
    return new Map(Object.entries(files));
  } catch (error) {
    throw error instanceof CannotCheck ? error : new CannotCheck(`${jar} is neither a folder nor a jar.`);
  }
}

function withinBudget(place: string): (size: number) => true {
  let total = 0;
  return (size) => {
    if ((total += size) <= MOST_BYTES) return true;
    throw new CannotCheck(
      `${place} has over ${MOST_BYTES / 2 ** 20} MiB of Java, which is more than any ThreadOS.`,
    );
  };
}

function sourcesIn(folder: string): Map<string, string> {
  return new Map([...filesIn(folder, ".java")].map(([name, bytes]) => [name, sourceText(bytes)]));
}
