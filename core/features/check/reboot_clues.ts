// What a shutdown left unwritten, and what the next boot made of the disk.

import { DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { check } from "../../fsck/mod.ts";
import { numbered } from "../../fsck/wording.ts";
import { grouped } from "../../text/mod.ts";
import { accessesIn, at, imageAfter } from "./accesses.ts";
import type { Mismatch } from "./judge.ts";
import type { Clue } from "./places.ts";
import type { JavaProgram } from "./subject.ts";

/** What fsck says of a layout that is merely their own, or of leaks, explains no lost file. */
const BESIDE_THE_POINT =
  /^(short-links|counts-inode-blocks|(utf16|packed|narrow|interleaved)-names|superblock-extra|leaked-blocks)$/;

export function rebootClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { moves, replies, start } = mismatch;
  const shutdown = moves.findLastIndex(({ move }) => move.call === "shutdown");
  if (shutdown < 0) return [];
  const writesOf = (index: number) => replies[index]?.accesses.filter(({ bytes }) => bytes) ?? [];
  const saving = replies[shutdown].accesses.findLast(({ kind }) => kind === "sync");
  if (!saving) return [{ text: "The shutdown did not save the disk: SysLib.sync() never reached the Disk." }];

  const clues: Clue[] = [];
  const [written, rewritten] = [writesOf(shutdown), writesOf(shutdown + 1)];
  const omission = omissionOf(written.map(({ block }) => block));
  if (omission) clues.push(at(`The shutdown ${omission}`, written[0] ?? saving, program));
  if (rewritten.length > DEFAULT_BLOCKS / 2) {
    const text = `The next boot wrote ${grouped(rewritten.length)} blocks, as a format does,`;
    clues.push(at(text, rewritten.at(-2)!, program));
  }
  return [...clues, ...fsckClues(imageAfter(accessesIn(mismatch, saving), start))];
}

function omissionOf(blocks: number[]): string | undefined {
  if (blocks.length === 0) {
    return "wrote no block, neither superblock nor directory, before the disk was saved";
  }
  if (blocks.every((block) => block === 0)) return "did not write the directory, but only the superblock,";
  if (!blocks.includes(0)) return `did not write the superblock, but only ${numbered("block", blocks)},`;
}

function fsckClues(image: Uint8Array): Clue[] {
  const finding = check(image).findings.find(({ kind }) => !BESIDE_THE_POINT.test(kind));
  if (!finding) return [];
  const guess = finding.guess ? ` Guess: ${finding.guess.split(/(?<=\.) /)[0]}` : "";
  return [{ text: `fsck on the saved disk: ${finding.message}${guess}` }];
}
