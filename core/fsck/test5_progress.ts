// How far Test5 got on a disk, by the last of its steps that has left a trace. Steps that only read leave none.

import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { NO_BLOCK } from "../fs/inode.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { readInode } from "./inode_table.ts";
import { islandsAmong } from "./remains.ts";
import type { Progress } from "./report.ts";
import { isFormattedOver, namelessAtZero, type Survey } from "./survey.ts";
import { FIRST_WRITE, isTest6Block, LARGE, runAt, TEST5_FILES } from "./test5_data.ts";
import { isCutShort } from "./volume.ts";

const NAME = /^(css430|bothell|uwb\d+)$/;
const APPENDED = 32;

interface Test5Traces {
  names: string[];
  lengths: number[];
  /** The blocks that hold bytes like Test5's. */
  blocks: Uint8Array[];
}

/** The first bytes are passed over, since in block 0 the superblock may have replaced them. */
const counts = (length: number) => (block: Uint8Array) =>
  block[FIELDS_SIZE] === FIELDS_SIZE && FIELDS_SIZE + runAt(block, { at: FIELDS_SIZE, step: 1 }) === length;

/** The 24 bytes that overwrite a file count down to 1. */
const countsDown = (at: number, from: number) => (block: Uint8Array) =>
  block[at] === from && runAt(block, { at, step: -1 }) >= from;

/** The latest first. */
const STEPS: [step: number, trace: string, isThere: (traces: Test5Traces) => boolean][] = [
  [18, "Test6 has written its block", ({ blocks }) => blocks.some(isTest6Block)],
  [
    17,
    "the uwb files are there",
    ({ names, lengths }) => names.includes("uwb0") || lengths.filter((length) => length >= LARGE).length > 1,
  ],
  [16, "css430 is deleted", ({ names }) => names.includes("bothell") && !names.includes("css430")],
  [15, "bothell's 24 bytes are overwritten", ({ blocks }) => blocks.some(countsDown(0, 21))],
  [13, "bothell has 6,688 bytes", ({ lengths }) => lengths.includes(LARGE + APPENDED)],
  [
    10,
    "bothell's data is written",
    ({ lengths, blocks }) => lengths.includes(LARGE) || blocks.some(counts(BLOCK_SIZE)),
  ],
  [9, "bothell is created", ({ names }) => names.includes("bothell")],
  [8, "css430's 24 bytes are overwritten", ({ blocks }) => blocks.some(countsDown(24, 24))],
  [6, "css430's 48 bytes are written", ({ blocks }) => blocks.some(counts(FIRST_WRITE + APPENDED))],
  [3, "css430's 16 bytes are written", ({ blocks }) => blocks.some(counts(FIRST_WRITE))],
  [2, "css430 is created", ({ names }) => names.includes("css430")],
];

/** Undefined unless the disk shows that Test5 wrote it. */
export function test5Progress(survey: Survey): Progress | undefined {
  const traces = tracesOn(survey);
  const found = traces && STEPS.findIndex(([, , isThere]) => isThere(traces));
  if (found === undefined || found < 0) return undefined;
  // The traces of later steps may lie beyond a cut.
  if (found > 0 && isCutShort(survey.volume)) return undefined;
  const [step, trace] = STEPS[found];
  return { step, trace, ...found > 0 && { next: STEPS[found - 1][0] } };
}

function tracesOn(survey: Survey): Test5Traces | undefined {
  const { volume, loose, leaked } = survey;
  // What lies under a format is from the run before.
  const files = survey.files.filter(({ inode }) => !isFormattedOver(survey, inode));
  const names = isFormattedOver(survey, 0) ? [] : files.flatMap(({ name }) => name ?? []);
  const isOthers = names.length > 0 && !names.some((name) => NAME.test(name));
  if (isOthers || islandsAmong(volume.bytes, loose).length > 0) return undefined;
  const held = [...volume.isOverwritten ? [0] : [], ...files.flatMap((file) => file.blocks)];
  const blocks = [...held, ...loose, ...leaked].filter((block) => block !== NO_BLOCK)
    .map((block) => blockOf(volume.bytes, block)).filter(isTest5Block);
  // Anyone may call a file css430. Test5's is empty only for a moment, on a disk that it has just formatted.
  const hasJustBegun = volume.totalInodes === TEST5_FILES && names.join() === "css430" &&
    files[0].stored.length === 0;
  if (blocks.length === 0 && !hasJustBegun) return undefined;
  const atZero = namelessAtZero({ ...survey, files }).map((inode) => readInode(volume.bytes, inode));
  const lengths = [...files.map(({ stored }) => stored), ...atZero].map(({ length }) => length)
    .filter((length) => length === LARGE || length === LARGE + APPENDED);
  return { names, lengths, blocks };
}

/** Text may count too, as the alphabet does. In Test5's blocks each byte is its own position. */
function isTest5Block(block: Uint8Array): boolean {
  const isInPlace = (at: number) => block[at] === at && runAt(block, { at, step: 1 }) >= FIRST_WRITE - at;
  return isTest6Block(block) || [0, FIELDS_SIZE].some(isInPlace) || countsDown(0, 21)(block);
}
