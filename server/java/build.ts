// Compiles a submission in a temporary folder, and packs the classes that its kernel uses for the driver.

import { zipSync } from "fflate";
import fs from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CannotCheck, type JavaMethod, type JavaProgram } from "../../core/features/check/subject.ts";
import { escapeLine, some } from "../../core/text/mod.ts";
import { type ClassFile, Opcode, readClass, VERSION_OF_JAVA_0 } from "./class_file.ts";
import { javac, type Jdk } from "./jdk.ts";
import { refusals } from "./refusals.ts";
import { rewritten } from "./rewrite.ts";
import type { Submission } from "./submission.ts";

/** The packaged program lies as deep as this file, so the same path serves it. */
const DRIVER = fileURLToPath(new URL("../java/driver/", import.meta.url));

/** Folders hold spare files such as Kernel_org.java, so javac gets only these, and finds what they need. */
const NAMED =
  /^(Kernel|SysLib|Scheduler|TCB|Disk|Cache|SyncQueue|QueueNode|FileSystem|FileTable(Entry)?|Inode|Directory|SuperBlock)\.java$/i;

const PACKAGE = /^[ \t]*package[ \t]+[\w.]+[ \t]*;/m;

const MOST_ERRORS = 10;

const JAVAC_FLAGS = ["-g", "-nowarn", "-proc:none", "-encoding", "UTF-8", "-Xprefer:source"];

interface BuildOptions {
  jdk: Jdk;
  /** An empty folder. It gets the driver in `driver`, and their classes in `run.jar`. */
  scratch: string;
  signal: AbortSignal;
}

export async function build(submission: Submission, options: BuildOptions): Promise<JavaProgram> {
  const compiled = await compile(submission, options);
  const classes = usedClasses(new Map([...submission.classes, ...compiled]), options.jdk);
  const refused = refusals(classes);
  if (refused.length > 0) {
    throw new CannotCheck(
      `Refused, and not run: ${refused[0]}.`,
      [...refused.slice(1, MOST_ERRORS).map(escapeLine), "Comment that out, and check again."].join("\n"),
    );
  }
  const hooked = [...classes].map(([name, file]) => [name, rewritten(file, classes)] as const);
  writeJar(join(options.scratch, "run.jar"), hooked);
  return new Map([...classes].map(([name, { source = "", methods }]) => {
    const lines = compiled.has(name) ? submission.sources.get(source)?.split(/\r\n|\r|\n/) : undefined;
    const file = join(submission.folder, source);
    return [name, { source: lines && { file, lines }, methods: methods.map(summaryOf) }];
  }));
}

async function compile(
  { sources, courseSources, classes, missing }: Submission,
  { jdk, scratch, signal }: BuildOptions,
): Promise<Map<string, Uint8Array>> {
  const [src, out] = ["src", "out"].map((name) => join(scratch, name));
  const all = new Map([
    ...[...courseSources].filter(([name]) => !classes.has(basename(name, ".java"))),
    ...sources,
  ]);
  for (const folder of [src, out]) fs.mkdirSync(folder);
  // An IDE may add a module and a package, where ThreadOS has neither. The line numbers stay.
  all.delete("module-info.java");
  for (const [name, text] of all) fs.writeFileSync(join(src, name), text.replace(PACKAGE, ""));
  // In a jar, names that differ only in case stay apart on any host.
  writeJar(join(scratch, "course.jar"), [...classes].filter(([name]) => !all.has(`${name}.java`)));
  const { success, said } = await javac([
    ...JAVAC_FLAGS,
    ...["-Xmaxerrs", `${MOST_ERRORS}`, "-sourcepath", ".", "-cp", join("..", "course.jar"), "-d", out],
    ...[...all.keys()].filter((name) => NAMED.test(name)),
    ...fs.readdirSync(DRIVER).map((name) => join(DRIVER, name)),
  ], { cwd: src, signal });
  signal.throwIfAborted();
  if (!success) {
    const version = said.match(/class file has wrong version (\d+)/)?.[1];
    if (version) throw tooNew(Number(version) - VERSION_OF_JAVA_0, jdk);
    const unknown = said.match(/^ +symbol: +(?:class|variable) (\w+)/m)?.[1] ?? "";
    if (NAMED.test(`${unknown}.java`) && (missing.includes(unknown) || missing.includes("Disk"))) {
      throw lacking(missing);
    }
    const errors = said.replace(/^(Note: |Picked up ).*\n/gm, "").replaceAll("\r\n", "\n").trimEnd();
    const first = errors.match(/^.*error: .*/m)?.[0] ?? "javac failed";
    throw new CannotCheck(`It does not compile: ${first}`, errors);
  }
  // The driver must find their classes only as they are rewritten.
  fs.cpSync(join(out, "threados"), join(scratch, "driver/threados"), { recursive: true });
  const names = fs.readdirSync(out).filter((name) => name.endsWith(".class"));
  return new Map(names.map((name) => [basename(name, ".class"), fs.readFileSync(join(out, name))]));
}

function lacking(names: string[]): CannotCheck {
  return new CannotCheck(
    `The course's classes are missing: ${some(names, 8)}.`,
    "Say where they are, with --course DIR or --course JAR.",
  );
}

function tooNew(release: number, jdk: Jdk): CannotCheck {
  return new CannotCheck(
    `Its classes need Java ${release}, and the javac on the PATH is that of Java ${jdk.release}.`,
  );
}

/** All that SysLib leads to. The tests and tools in a folder are not run, and so are not refused either. */
function usedClasses(all: Map<string, Uint8Array>, jdk: Jdk): Map<string, ClassFile> {
  const [names, classes] = [new Set(["SysLib"]), new Map<string, ClassFile>()];
  for (const name of names) {
    if (!all.has(name)) continue;
    const file = classIn(all.get(name)!, name);
    if (file.release > jdk.release) throw tooNew(file.release, jdk);
    classes.set(name, file);
    file.uses.filter((used) => !used.includes("/")).forEach((used) => names.add(used));
  }
  if (classes.size < names.size) throw lacking([...names].filter((name) => !classes.has(name)));
  return classes;
}

function classIn(bytes: Uint8Array, name: string): ClassFile {
  try {
    return readClass(bytes);
  } catch {
    throw new CannotCheck(`${name}.class is damaged.`, "It may have been copied as text. Download it again.");
  }
}

function writeJar(path: string, classes: (readonly [string, Uint8Array])[]): void {
  const entries = classes.map(([name, bytes]) => [`${name}.class`, bytes]);
  fs.writeFileSync(path, zipSync(Object.fromEntries(entries), { level: 0 }));
}

function summaryOf({ name, type, code }: ClassFile["methods"][number]): JavaMethod {
  const textsBySameness = code.flatMap(({ opcode, line }, i) => {
    if (opcode !== Opcode.ifSame && opcode !== Opcode.ifNotSame) return [];
    // The operands of == are loaded just before it.
    return code.slice(Math.max(0, i - 2), i).flatMap(({ text }) => text === undefined ? [] : { text, line });
  });
  const calls = code.flatMap(({ calls, line }) =>
    calls ? { owner: calls.owner, method: calls.name, line } : []
  );
  return { name, type, line: code[0]?.line ?? 0, calls, textsBySameness };
}
