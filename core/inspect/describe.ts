// Blocks and inodes decoded for people, from the bytes on the disk.

import { getInt16, getInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE } from "../disk/block_device.ts";
import { LENGTH_SIZE } from "../fs/directory.ts";
import { SystemError } from "../fs/errors.ts";
import {
  DIRECT_POINTERS,
  firstDataBlock,
  INDEX_POINTERS,
  Inode,
  inodeBlock,
  inodeOffset,
  INODES_PER_BLOCK,
} from "../fs/inode.ts";
import { MAX_NAME_BYTES } from "../fs/names.ts";
import type { Layout } from "../fsck/mod.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import type { Role } from "../kernel/rules.ts";
import { escapeBytes, escapeLine, grouped, hexLines, plural, quote, ranges } from "../text/mod.ts";
import { diskView, type FileLayout, fileLayouts } from "./layout.ts";
import { type BlockView, pointersOf } from "./views.ts";

type BlockField = [label: string, value: string];
type Decoded = Pick<BlockView, "role" | "title" | "fields">;

export function describeBlock(kernel: KernelInternals, block: number, role: Role = "operator"): BlockView {
  requireInRange("block", { value: block, count: kernel.disk.blockCount });
  if (block === 0 && role !== "operator") {
    return { block, role: "superblock", title: "superblock", fields: [["bytes", "for the operator only"]] };
  }
  return { block, ...decode(kernel, block), hex: hexLines(kernel.disk.read(block)) };
}

/** An inode as it is stored, whether a file uses it or not. */
export function describeInode(kernel: KernelInternals, iNumber: number): BlockField[] {
  requireInRange("inode", { value: iNumber, count: storedInodes(kernel) });
  const { length, direct, indirect } = Inode.fromDisk(kernel.disk, iNumber);
  const bytes = kernel.disk.read(inodeBlock(iNumber)).subarray(inodeOffset(iNumber));
  const file = fileLayouts(kernel).find(({ inode }) => inode === iNumber);
  const indexed = file ? pointersOf(file).slice(DIRECT_POINTERS) : [];
  return [
    ["name", file && !file.isDeleted ? titleOf(file) : "none"],
    ["stored in", `block ${inodeBlock(iNumber)}, from byte ${inodeOffset(iNumber)}`],
    ["length", String(length)],
    ["count", String(getInt16(bytes, 4))],
    ["flag", String(getInt16(bytes, 6))],
    ["direct", direct.join(" ")],
    ["indirect", indexed.length > 0 ? `${indirect}, which lists ${ranges(indexed)}` : String(indirect)],
  ];
}

function storedInodes({ report, disk }: KernelInternals): number {
  return Math.min(report.layout!.totalInodes, (disk.blockCount - 1) * INODES_PER_BLOCK);
}

function requireInRange(noun: string, { value, count }: { value: number; count: number }): void {
  if (Number.isInteger(value) && value >= 0 && value < count) return;
  throw new SystemError("EINVAL", `there is no ${noun} ${value}: the disk has ${noun}s 0 to ${count - 1}`);
}

function decode(kernel: KernelInternals, block: number): Decoded {
  const { totalInodes, unused, findings } = diskView(kernel);
  const bytes = kernel.disk.read(block);
  if (block === 0) {
    const names = ["totalBlocks", "totalInodes", "freeList"];
    const fields = names.map((name, i): BlockField => [name, String(getInt32(bytes, 4 * i))]);
    const isOverwritten = findings.some(({ kind }) => kind === "superblock-overwritten");
    return {
      role: "superblock",
      title: isOverwritten ? "superblock, overwritten with data" : "superblock",
      fields,
    };
  }
  const files = fileLayouts(kernel);
  if (block < firstDataBlock(totalInodes)) return decodeInodes(kernel, { block, files });

  const owner = files.find((file) => file.blocks.includes(block)) ??
    files.find((file) => file.indirect === block);
  if (owner?.indirect === block) return decodeIndex(bytes, owner);
  if (owner?.inode === 0) {
    return decodeDirectory(kernel, { files, start: pointersOf(owner).indexOf(block) * BLOCK_SIZE });
  }
  if (owner) return decodeData(bytes, { file: owner, nth: pointersOf(owner).indexOf(block) });
  if (unused.includes(block)) return { role: "unused", title: "neither free nor in a file", fields: [] };
  return decodeFree(bytes, kernel.report.layout!);
}

function decodeFree(bytes: Uint8Array, { totalBlocks, totalInodes, linkBits }: Layout): Decoded {
  const next = (linkBits === 16 ? getInt16 : getInt32)(bytes, 0);
  const remark = [-1, 0, totalBlocks].includes(next)
    ? ", the end of the list"
    : next < firstDataBlock(totalInodes) || next > totalBlocks
    ? ", which is no data block"
    : "";
  const fields: BlockField[] = [["next free block", next + remark]];
  if (linkBits === 16) fields.push(["link", "16 bits, where ThreadOS expects 32"]);
  return { role: "free", title: "free block", fields };
}

function decodeInodes(
  kernel: KernelInternals,
  { block, files }: { block: number; files: FileLayout[] },
): Decoded {
  const first = (block - 1) * INODES_PER_BLOCK;
  const end = Math.min(first + INODES_PER_BLOCK, storedInodes(kernel));
  const fields: BlockField[] = [];
  for (let iNumber = first; iNumber < end; iNumber++) {
    const { length, direct, indirect } = Inode.fromDisk(kernel.disk, iNumber);
    const file = files.find(({ inode }) => inode === iNumber);
    const pointers = ranges(direct.filter((pointer) => pointer !== -1)) || "none";
    const stored = `${plural(length, "byte")}, direct ${pointers}, indirect ${indirect}`;
    const isBlank = pointers === "none" && length === 0;
    fields.push([
      `inode ${iNumber}`,
      file ? `${titleOf(file)}: ${stored}` : isBlank ? "free" : `no name: ${stored}`,
    ]);
  }
  return { role: "inodes", title: `inodes ${first} to ${end - 1}`, fields };
}

function decodeIndex(bytes: Uint8Array, file: FileLayout): Decoded {
  const pointers = Array.from({ length: INDEX_POINTERS }, (_, i) => getInt16(bytes, 2 * i));
  const used = pointers.filter((pointer) => pointer > 0);
  const fields: BlockField[] = [
    ["entries in use", `${used.length} of ${INDEX_POINTERS}`],
    ["blocks", ranges(used)],
  ];
  return { role: "index", title: `index block of ${titleOf(file)}`, fields };
}

/** Lists the entries whose length or name begins in this part of the directory. */
function decodeDirectory(
  kernel: KernelInternals,
  { files, start }: { files: FileLayout[]; start: number },
): Decoded {
  const namesStart = LENGTH_SIZE * kernel.report.layout!.totalInodes;
  const isHere = (position: number) => position >= start && position < start + BLOCK_SIZE;
  const lengths = files.filter(({ inode }) => isHere(LENGTH_SIZE * inode));
  const names = files.filter(({ inode }) => isHere(namesStart + MAX_NAME_BYTES * inode));
  const fields = [
    ...lengths.map(({ inode, name }): BlockField => [`name length ${inode}`, String(name.length)]),
    ...names.map(({ inode, name }): BlockField => [`name ${inode}`, quote(name)]),
  ];
  // A damaged directory may be laid out otherwise, so only its bytes can be trusted.
  return {
    role: "directory",
    title: `directory, from byte ${grouped(start)}`,
    fields: kernel.report.writable ? fields : [],
  };
}

function decodeData(bytes: Uint8Array, { file, nth }: { file: FileLayout; nth: number }): Decoded {
  const start = nth * BLOCK_SIZE;
  const size = Math.max(0, Math.min(BLOCK_SIZE, file.length - start));
  const fields: BlockField[] = [
    ["holds", `${plural(size, "byte")}, from byte ${grouped(start)}`],
    ["reached by", nth < DIRECT_POINTERS ? `direct pointer ${nth}` : `index entry ${nth - DIRECT_POINTERS}`],
    ["text", escapeLine(escapeBytes(bytes.subarray(0, size)))],
  ];
  return { role: "data", title: `data of ${titleOf(file)}`, fields };
}

function titleOf({ name, isDeleted }: FileLayout): string {
  return isDeleted ? "a deleted file" : quote(name);
}
