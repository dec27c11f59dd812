// Small subcommands that work on an image, without a server.

import { basename } from "node:path";
import { DEFAULT_BLOCKS, MAX_BLOCKS } from "../../core/disk/block_device.ts";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { MAX_INODES } from "../../core/fs/directory.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { DEFAULT_INODES, formatDisk } from "../../core/fs/format.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { fileName } from "../../core/fs/names.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { readFile } from "../../core/kernel/syslib.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { dump } from "../../core/shell/commands/disk.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { collect } from "../../core/shell/lines.ts";
import { byName, longListing, MARK_EXPLAINED, shortListing } from "../../core/shell/listings.ts";
import {
  choice,
  flag,
  integer,
  numberOption,
  optional,
  type Param,
  short,
  word,
} from "../../core/shell/params.ts";
import { escapeLines, escapeText, plural, quote } from "../../core/text/mod.ts";
import { requireUnlocked } from "../storage/lock.ts";
import { flawOfHostName, realPath } from "../storage/paths.ts";
import { hostFiles } from "../storage/patient_files.ts";
import {
  createImage,
  inspectImage,
  mountImage,
  readStart,
  requireOtherFile,
  requirePlaceFor,
} from "./images.ts";
import { print, warn } from "./print.ts";

/** A terminal gets escapes. A pipe or a file gets the bytes. */
function printBytes(bytes: Uint8Array): void {
  print(Deno.stdout.isTerminal() ? escapeLines(bytes) : bytes);
}

async function bytesIn(image: string, name: string): Promise<Uint8Array> {
  const sys = (await inspectImage(image)).spawn();
  const [bytes, doubt] = [await readFile(sys, name), new KernelView(sys).doubtAbout(name)];
  if (doubt) warn(`${quote(name)}: ${doubt}`);
  return bytes;
}

/** A stored name may mean something else to the host, such as another folder. */
function hostPathFor(name: string): string {
  const flaw = flawOfHostName(fileName(name));
  if (!flaw) return `./${fileName(name)}`;
  throw new UsageError(`${quote(name)} cannot be a file's name here: ${flaw}; add a FILE to copy it to`);
}

function replacing(what: string): Param<boolean> {
  return short("-f", flag("--force", `replace ${what} if it exists`));
}

const image = word("IMAGE");

const mkfs = subcommand({
  name: "mkfs",
  summary: "make an empty image",
  params: {
    image,
    blocks: numberOption(
      "--blocks",
      [3, MAX_BLOCKS],
      `default ${DEFAULT_BLOCKS}, the only size that the Java ThreadOS boots`,
    ),
    inodes: numberOption("--inodes", [1, MAX_INODES], `default ${DEFAULT_INODES}; the directory takes one`),
    force: replacing("IMAGE"),
  },
  async run({ image, blocks = DEFAULT_BLOCKS, inodes = DEFAULT_INODES, force }) {
    const disk = MemoryDisk.blank(blocks);
    formatDisk(disk, inodes);
    await createImage(image, { image: disk.image, overwrite: force });
    return `${escapeText(image)}: ${plural(blocks, "block")}, ${plural(inodes, "inode")}\n`;
  },
});

const ls = subcommand({
  name: "ls",
  summary: "list an image's files",
  params: { image, long: short("-l", flag("--long", "with inode, length and blocks")) },
  async run({ image, long }) {
    const sys = (await inspectImage(image)).spawn();
    const [files, view] = [sys.must(sys.list()).sort(byName), new KernelView(sys)];
    print(escapeText(long ? longListing(files, { view }) : shortListing(files)));
    if (long && files.some(({ name }) => view.doubtAbout(name))) {
      print(`${MARK_EXPLAINED}; cat says how\n`, Deno.stderr);
    }
  },
});

const cat = subcommand({
  name: "cat",
  summary: "print one of an image's files",
  params: { image, name: word("NAME") },
  run: async ({ image, name }) => printBytes(await bytesIn(image, name)),
});

const get = subcommand({
  name: "get",
  summary: "copy a file out of an image; FILE may be -",
  params: { image, name: word("NAME"), file: optional(word("FILE")), force: replacing("FILE") },
  async run({ image, name, file = hostPathFor(name), force }) {
    const bytes = await bytesIn(image, name);
    if (file === "-") return printBytes(bytes);
    await requirePlaceFor(file);
    await requireOtherFile(image, file);
    await requireUnlocked(await realPath(file), hostFiles);
    if (!force && (await hostFiles.stat(file))?.size) {
      throw new SystemError("EEXIST", `${file} exists; add --force to replace it`);
    }
    await Deno.writeFile(file, bytes);
  },
});

const put = subcommand({
  name: "put",
  summary: "copy a file into an image; FILE may be -",
  params: { image, file: word("FILE"), given: optional(word("NAME")), force: replacing("NAME") },
  async run({ image, file, given, force }) {
    if (file === "-" && given === undefined) throw new UsageError("NAME is missing: standard input has none");
    const name = fileName(given ?? basename(file));
    const bytes = await collect(file === "-" ? Deno.stdin.readable : [await readStart(file, MAX_FILE_SIZE)]);
    const { kernel, close } = await mountImage(image);
    try {
      if (!force && kernel.fs.find(name)) {
        throw new SystemError("EEXIST", `there is already a file ${quote(name)}; add --force to replace it`);
      }
      const sys = kernel.spawn();
      sys.must(await sys.put(name, bytes));
      sys.must(await sys.sync());
    } finally {
      await close();
    }
  },
});

const decode = subcommand({
  name: "dump",
  summary: "show a block or an inode, decoded",
  params: { image, what: choice(["block", "inode"]), number: integer("NUMBER") },
  async run({ image, ...wanted }) {
    return escapeText(dump(new KernelView((await inspectImage(image)).spawn()), wanted));
  },
});

export const IMAGE_TOOLS: Subcommand[] = [mkfs, ls, cat, get, put, decode];
