// Small subcommands that work on an image, without a server.

import { basename } from "node:path";
import { DEFAULT_BLOCKS, MAX_BLOCKS } from "../../core/disk/block_device.ts";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { MAX_INODES } from "../../core/fs/directory.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { DEFAULT_INODES, formatDisk } from "../../core/fs/format.ts";
import { fileName } from "../../core/fs/names.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { readFile } from "../../core/kernel/syslib.ts";
import { dump } from "../../core/shell/commands/disk.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { byName, longListing, MARK_EXPLAINED, shortListing } from "../../core/shell/listings.ts";
import { choice, integer } from "../../core/shell/params.ts";
import { collect } from "../../core/shell/streams/buffers.ts";
import { escapeLines, escapeText, plural, quote } from "../../core/text/mod.ts";
import { requireUnlocked } from "../storage/lock.ts";
import { flawOfHostName, realPath } from "../storage/paths.ts";
import { hostFiles } from "../storage/patient_files.ts";
import { createImage, inspectImage, mountImage, requireOtherFile } from "./images.ts";
import { numberFlag, print, type Subcommand } from "./subcommand.ts";

/** A terminal gets escapes. A pipe or a file gets the bytes. */
function printBytes(bytes: Uint8Array): void {
  print(Deno.stdout.isTerminal() ? escapeLines(bytes) : bytes);
}

async function bytesIn(image: string, name: string): Promise<Uint8Array> {
  const sys = (await inspectImage(image)).spawn();
  const [bytes, doubt] = [await readFile(sys, name), new KernelView(sys).doubtAbout(name)];
  if (doubt) print(`threados: ${escapeText(`${quote(name)}: ${doubt}`)}\n`, Deno.stderr);
  return bytes;
}

/** A stored name may mean something else to the host, such as another folder. */
function hostPathFor(name: string): string {
  const flaw = flawOfHostName(fileName(name));
  if (!flaw) return `./${fileName(name)}`;
  throw new UsageError(`${quote(name)} cannot be a file's name here: ${flaw}; add a FILE to copy it to`);
}

export const IMAGE_TOOLS: Subcommand[] = [{
  name: "mkfs",
  summary: "make an empty image",
  operands: ["IMAGE"],
  flags: {
    blocks: { value: "N", help: `default ${DEFAULT_BLOCKS}, the only size that the Java ThreadOS boots` },
    inodes: { value: "N", help: `default ${DEFAULT_INODES}; the directory takes one` },
    force: { short: "f", help: "replace IMAGE if it exists" },
  },
  async run(args) {
    const { operands: [path], flags: { force } } = args;
    const disk = MemoryDisk.blank(numberFlag(args, ["blocks", 3, MAX_BLOCKS]) ?? DEFAULT_BLOCKS);
    const inodes = numberFlag(args, ["inodes", 1, MAX_INODES]) ?? DEFAULT_INODES;
    formatDisk(disk, inodes);
    await createImage(path, { image: disk.image, overwrite: force !== undefined });
    print(`${escapeText(path)}: ${plural(disk.blockCount, "block")}, ${plural(inodes, "inode")}\n`);
  },
}, {
  name: "ls",
  summary: "list an image's files",
  operands: ["IMAGE"],
  flags: { long: { short: "l", help: "with inode, length and blocks" } },
  async run({ operands: [image], flags: { long } }) {
    const sys = (await inspectImage(image)).spawn();
    const [files, view] = [sys.must(sys.list()).sort(byName), new KernelView(sys)];
    if (long === undefined) return print(escapeText(shortListing(files)));
    print(escapeText(longListing(files, { view })));
    if (files.some(({ name }) => view.doubtAbout(name))) {
      print(`${MARK_EXPLAINED}; cat says how\n`, Deno.stderr);
    }
  },
}, {
  name: "cat",
  summary: "print one of an image's files",
  operands: ["IMAGE", "NAME"],
  run: async ({ operands: [image, name] }) => printBytes(await bytesIn(image, name)),
}, {
  name: "get",
  summary: "copy a file out of an image; FILE may be -",
  operands: ["IMAGE", "NAME", "[FILE]"],
  flags: { force: { short: "f", help: "replace FILE if it exists" } },
  async run({ operands: [image, name, file = hostPathFor(name)], flags: { force } }) {
    const bytes = await bytesIn(image, name);
    if (file === "-") return printBytes(bytes);
    await requireOtherFile(image, file);
    await requireUnlocked(await realPath(file), hostFiles);
    if (force === undefined && (await hostFiles.stat(file))?.size) {
      throw new SystemError("EEXIST", `${file} exists; add --force to replace it`);
    }
    await Deno.writeFile(file, bytes);
  },
}, {
  name: "put",
  summary: "copy a file into an image; FILE may be -",
  operands: ["IMAGE", "FILE", "[NAME]"],
  flags: { force: { short: "f", help: "replace NAME if it exists" } },
  async run({ operands: [image, file, given], flags: { force } }) {
    if (file === "-" && given === undefined) throw new UsageError("NAME is missing: standard input has none");
    const name = fileName(given ?? basename(file));
    const bytes = await collect(file === "-" ? Deno.stdin.readable : (await Deno.open(file)).readable);
    const { kernel, close } = await mountImage(image);
    try {
      if (force === undefined && kernel.fs.find(name)) {
        throw new SystemError("EEXIST", `there is already a file ${quote(name)}; add --force to replace it`);
      }
      const sys = kernel.spawn();
      sys.must(await sys.put(name, bytes));
      sys.must(await sys.sync());
    } finally {
      await close();
    }
  },
}, {
  name: "dump",
  summary: "show a block or an inode, decoded",
  operands: ["IMAGE", "block|inode", "NUMBER"],
  async run({ operands: [image, kind, number] }) {
    const wanted = {
      what: choice(["block", "inode"]).parse([kind]),
      number: integer("NUMBER").parse([number]),
    };
    print(escapeText(dump(new KernelView((await inspectImage(image)).spawn()), wanted)));
  },
}];
