// Findings about the free list. A break in it strands every block behind it, and that is one finding.

import { isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { grouped, plural } from "../text/mod.ts";
import { isEndLink } from "./free_list.ts";
import { missingTail } from "./lost_blocks.ts";
import { unique } from "./numbers.ts";
import type { Finding } from "./report.ts";
import { NOBODY, type Survey } from "./survey.ts";
import { isCutShort, isGap } from "./volume.ts";
import { label, labels, numbered } from "./wording.ts";

/** The one kind of damage with which a disk may still be written. */
export const LEAK = "leaked-blocks";

export function* explainFreeList(survey: Survey): Generator<Finding> {
  const { volume, freeList: { fault, blocks } } = survey;
  // Without a superblock, the head of the list is one more wrong field.
  const hasNoHead = volume.stored.totalBlocks !== volume.totalBlocks && blocks.length === 0;
  if (fault && !hasNoHead) yield brokenList(survey);
  yield* freeAndUsed(survey);
  // What a break or a cut has stranded is part of that finding.
  if (!fault && !hasNoHead && !isCutShort(volume)) yield* leaks(survey);
}

function ownerOf({ owners, directory, files }: Survey, block: number): string {
  const owner = [directory, ...files].find((file) => file.inode === owners[block]);
  return owner ? label(owner) : "an inode";
}

function brokenList(survey: Survey): Finding {
  const { volume, freeList: { fault, blocks, rest, restEnd }, leaked, owners } = survey;
  const { kind, link } = fault!;
  const from = blocks.at(-1);
  const goesOn = isEndLink(volume, restEnd) ? "The list is whole" : "It goes on";
  const remains = rest.length > 0 ? ` ${goesOn} from block ${rest[0]}.` : "";
  const lost = rest.length + leaked.length;
  const stranded = lost > 0 ? `, and ${plural(lost, "free block")} cannot be reached.` : ".";

  // The head may also be in a block that was allocated, filled, and then leaked.
  const isHeadOverwritten = kind === "range" && blocks.length === 1 && rest[0] > from! + 1 &&
    owners[rest[0] - 1] !== NOBODY;
  if ((kind === "used" && from === undefined) || isHeadOverwritten) {
    const head = volume.stored.freeList;
    const holder = isHeadOverwritten ? "holds data and no link" : `${ownerOf(survey, head)} uses`;
    return {
      kind: "stale-superblock",
      message:
        `The superblock is out of date. The free list starts at block ${head}, which ${holder}.${remains}`,
      cost: `The next write would overwrite block ${head}${stranded}`,
      guess: owners[head] === 0 && survey.directory.blocks[0] === head && rest[0] > head &&
          owners.subarray(head, rest[0]).every((owner) => owner === 0)
        ? "sync() saves the superblock first and the directory after it. Writing the directory allocates " +
          "blocks, so the superblock must go last."
        : "The superblock was not saved after blocks were allocated. Call its sync() at shutdown, or " +
          "whenever freeList changes.",
      blocks: [0, head],
    };
  }
  const source = from === undefined ? "The superblock" : `Block ${from}`;
  if (kind === "used") {
    return {
      kind: "free-list-in-file",
      message: `The free list runs into a file. ${source} links to block ${link}, ` +
        `which ${ownerOf(survey, link)} uses.${remains}`,
      cost: `The next block handed out from there would overwrite data${stranded}`,
      guess: "A block was handed out without being taken off the list, or freed onto an out-of-date head.",
      blocks: [from!, link],
    };
  }
  if (kind === "cycle") {
    return {
      kind: "free-list-cycle",
      message: `The free list runs in a circle. ${source} links back to block ${link}, ` +
        `after ${plural(blocks.length, "block")}.${remains}`,
      cost: `The same blocks would be handed out twice${stranded}`,
      guess: `Block ${link} was freed twice.`,
      blocks: unique([from!, link]),
    };
  }
  const when = from === undefined ? "at once" : `after ${plural(blocks.length, "block")}`;
  return {
    kind: "free-list-broken",
    message: `The free list is broken. ${source} links to ${grouped(link)}, and data blocks are ` +
      `${volume.firstData} to ${volume.totalBlocks - 1}.${remains}`,
    cost: `Allocation fails ${when}${stranded}`,
    guess: from === undefined
      ? "freeList was computed wrongly in format(), or taken from a block that held data and no link."
      : "The block was written while it was on the list, or was freed without a link being written into it.",
    blocks: [from ?? 0],
  };
}

function* freeAndUsed({ freeList, owners, directory, files, formattedOver }: Survey): Generator<Finding> {
  const explained = new Set([NOBODY, ...formattedOver.map((scan) => scan.inode)]);
  const blocks = freeList.blocks.filter((block) => !explained.has(owners[block]));
  if (blocks.length === 0) return;
  const inodes = new Set(blocks.map((block) => owners[block]));
  const holders = labels([directory, ...files].filter((file) => inodes.has(file.inode)));
  yield {
    kind: "free-and-used",
    message: "Blocks are both free and in use. " +
      `The free list has ${numbered("block", blocks)}, held by ${holders}.`,
    cost: "A link stands where the data should start, and the next writes would overwrite the rest.",
    guess:
      "The blocks were freed and the inode was not saved afterwards, or they were never taken off the list.",
    blocks: unique(blocks),
  };
}

function* leaks(survey: Survey): Generator<Finding> {
  const { volume, freeList: { blocks: free, rest }, leaked } = survey;
  const retaken = new Set(survey.retaken);
  const blocks = unique([...leaked, ...rest]).filter((block) => !isGap(volume, block) && !retaken.has(block));
  if (blocks.length === 0) return;
  const mayBeTails = !isCutOff(survey) && survey.files.some((file) => missingTail(file) > 0);
  const end = free.length > 0 ? `ends at block ${free.at(-1)}` : "is empty";
  yield {
    kind: LEAK,
    message: `${plural(blocks.length, "block")} ${blocks.length === 1 ? "is" : "are"} leaked. ` +
      `Neither a file nor the free list holds ${numbered("block", blocks)}.` +
      (isCutOff(survey) ? ` The list ${end}, though a chain goes on from block ${rest[0]}.` : ""),
    cost: `${plural(blocks.length * BLOCK_SIZE, "byte")} of space cannot be used. ` +
      (mayBeTails ? "They may hold the ends that large files lack." : "The leak itself harms no file."),
    guess: mayBeTails
      ? "write() took blocks beyond a file's eleventh, and did not enter them in an index block."
      : whyLeaked(survey, blocks),
    blocks,
  };
}

/** The list ends properly, but a second one is left over. */
function isCutOff({ volume, freeList: { rest, restEnd } }: Survey): boolean {
  return rest.length > 1 && isEndLink(volume, restEnd);
}

function whyLeaked(survey: Survey, leaked: number[]): string {
  const { volume, freeList: { blocks: free, rest, restEnd } } = survey;
  const last = volume.totalBlocks - 1;
  if (isCutOff(survey)) {
    return "A link was overwritten with zeros, or the superblock was not saved after blocks were allocated.";
  }
  if (rest.length > 0 && restEnd === free[0]) {
    return "The blocks still link to the head of the list: a call stopped between them and the superblock.";
  }
  if (leaked.at(-1) === last && isZero(blockOf(volume.bytes, last))) {
    return leaked[0] === last
      ? "The loop in format() that links the free blocks stops one short."
      : "format() did not link the blocks up to the end of the disk.";
  }
  return "delete() or mode w dropped blocks without freeing them, or a write did not save its inode.";
}
