// Where to look for a fault: what the replay shows of their threads and their disk. It never says how to mend one.

import { getInt16, getInt32 } from "../../base/bytes.ts";
import { BLOCK_SIZE, blockOf, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { DIRECT_POINTERS, firstDataBlock } from "../../fs/inode.ts";
import { check } from "../../fsck/mod.ts";
import { TEST5_FILES } from "../../fsck/test5_data.ts";
import { numbered } from "../../fsck/wording.ts";
import { grouped } from "../../text/mod.ts";
import type { JavaFault } from "./faults.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import {
  accessClues,
  accessesIn,
  at,
  byLine,
  callsTo,
  type Clue,
  distinct,
  headOf,
  imageAfter,
  lineOf,
  LINES_SHOWN,
  placesOf,
  servedReads,
} from "./places.ts";
import type { DiskAccess, JavaProgram } from "./subject.ts";

/** The class and the method that serve a move, where that is not the file system's method of the same name. */
const SERVERS: Record<string, [string, string]> = {
  exec: ["Scheduler", "addThread"],
  exit: ["Scheduler", "deleteThread"],
  rawread: ["FileSystem", "format"],
  shutdown: ["FileSystem", "sync"],
  boot: ["FileSystem", "<init>"],
};

const WHERE: Record<string, string> = { loops: "last seen at", waits: "waiting at" };

/** What fsck says of a layout that is merely their own, or of leaks, explains no lost file. */
const BESIDE_THE_POINT =
  /^(short-links|counts-inode-blocks|(utf16|packed|narrow|interleaved)-names|superblock-extra|leaked-blocks)$/;

const FIRST_DATA = firstDataBlock(TEST5_FILES);

export function cluesTo(fault: JavaFault, program: JavaProgram): Clue[] {
  const { rule, mismatch } = fault;
  const { reply, move } = lastOf(mismatch);
  const clues = [
    ...reply.crash ? crashClues(mismatch, program) : rule.id === "equal-mode" ? samenessClues(program) : [],
    ...move.call === "shutdown" ? [] : rebootClues(mismatch, program),
    ...mismatch.symptom === "bytes" ? byteClues(mismatch, program) : [],
  ];
  if (!clues.some(({ place }) => place)) clues.push(...valueClues(fault, program));
  const [printed] = reply.printed.trim().split(/\r?\n/);
  if (printed && move.call !== "boot") clues.push({ text: `It printed: ${printed.slice(0, 200)}` });
  return clues;
}

function samenessClues(program: JavaProgram): Clue[] {
  const lines = [...program].flatMap(([owner, { methods }]) =>
    methods.flatMap(({ name, textsBySameness }) =>
      textsBySameness.filter(({ text }) => /^(r|w|w\+|a)$/.test(text))
        .flatMap(({ line }) => lineOf({ owner, method: name, line }, program) ?? [])
    )
  );
  const text = "Guess: a mode is compared with == or != at";
  return distinct(lines).slice(0, LINES_SHOWN).map((place) => ({ text, place }));
}

/** The method and the blocks of the call that the rule is about, and the blocks of the one that shows the fault. */
function valueClues({ rule, mismatch: { moves, replies } }: JavaFault, program: JavaProgram): Clue[] {
  const cause = moves.findLastIndex(({ move, facts }) =>
    rule.suspect ? move.call === rule.suspect : rule.touches(move, facts)
  );
  const [{ call }, last] = [moves[cause].move, moves.length - 1];
  const who = (index: number) => index === last ? "The call" : `The earlier ${call}`;
  const blocks = [...new Set([cause, last])].flatMap((i) =>
    accessClues(who(i), replies[i].accesses, program)
  );
  // The kernel may have refused the call itself, or have dropped its result.
  const suspectsKernel = cause === last && (blocks.length === 0 || replies[last].value < 0);
  const guesses = methodClues(call, suspectsKernel, program);
  if (call === "rawread" || (call === "seek" && blocks.length === 0)) return guesses;
  return [...guesses, ...blocks.length > 0 ? blocks : [{ text: "It did not reach the disk." }]];
}

function methodClues(call: string, suspectsKernel: boolean, program: JavaProgram): Clue[] {
  const [server, method] = SERVERS[call] ?? ["FileSystem", call];
  const owner = [...program.keys()].find((name) => name.toLowerCase() === server.toLowerCase()) ?? server;
  const place = headOf(owner, method, program) ?? headOf("SysLib", method, program);
  const caller = callsTo(owner, method, program).find(({ owner }) => owner === "Kernel");
  const from = suspectsKernel && caller && lineOf(caller, program);
  return [
    ...place ? [{ text: "Guess: start at", place }] : [],
    ...from ? [{ text: place ? "or at" : "Guess: start at", place: from }] : [],
    ...program.has(owner) && !program.get(owner)!.source
      ? [{ text: `Guess: that is up to ${owner}. The folder has no source for it, so the course's ran.` }]
      : [],
  ];
}

/** Where their thread was when it threw or hung, and what it had asked of the disk in vain. */
function crashClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { crash, accesses } = lastOf(mismatch).reply;
  const { kind, stack } = crash!;
  const clues: Clue[] = placesOf(stack, program).slice(0, LINES_SHOWN)
    .map((place, i) => ({ text: i > 0 ? "called from" : WHERE[kind] ?? "at", place }));

  const refused = accesses.findLast(({ isServed }) => !isServed);
  if (refused) return [...clues, ...refusalClues(refused, accessesIn(mismatch, refused), program)];
  const inner = stack.find(({ owner }) => owner !== "SysLib" && owner !== "Kernel");
  if (!inner || program.get(inner.owner)?.source || /Queue/.test(inner.owner)) return clues;
  return [...clues, { text: `That was in ${inner.owner}.${inner.method}, which is the course's.` }];
}

function refusalClues({ kind, block, room }: DiskAccess, before: DiskAccess[], program: JavaProgram): Clue[] {
  const asked = `It asked the disk to ${kind}`;
  if (room < BLOCK_SIZE) {
    return [{ text: `${asked} a block with a buffer of ${room} bytes, which the disk cannot do.` }];
  }
  const clues = [{ text: `${asked} block ${block}, which does not exist.` }];
  // Any index block or unused pointer has a -1, which therefore says nothing of where it came from.
  const link = block !== -1 &&
    before.findLast(({ bytes, block: holder }, i) =>
      bytes && [getInt32(bytes, 0), getInt16(bytes, 0)].includes(block) &&
      before.some((later, j) => j > i && later.kind === "read" && later.block === holder)
    );
  if (!link) return clues;
  const guess = `Guess: it took that number from the start of block ${link.block}, which was written`;
  return [...clues, at(guess, link, program)];
}

/** What a shutdown left unwritten, and what the next boot made of the disk. */
function rebootClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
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
  const { findings } = check(imageAfter(accessesIn(mismatch, saving), start));
  const finding = findings.find(({ kind }) => !BESIDE_THE_POINT.test(kind));
  if (!finding) return clues;
  const guess = finding.guess ? ` Guess: ${finding.guess.split(/(?<=\.) /)[0]}` : "";
  return [...clues, { text: `fsck on the saved disk: ${finding.message}${guess}` }];
}

function omissionOf(blocks: number[]): string | undefined {
  if (blocks.length === 0) {
    return "wrote no block, neither superblock nor directory, before the disk was saved";
  }
  if (blocks.every((block) => block === 0)) return "did not write the directory, but only the superblock,";
  if (!blocks.includes(0)) return `did not write the superblock, but only ${numbered("block", blocks)},`;
}

/** Where a wrong byte came from. Their inodes may be in memory only, so a block is found by its bytes. */
function byteClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { reply, expected, facts } = lastOf(mismatch);
  const wrong = mismatch.wrongByte!;
  const position = facts.entry!.position + wrong;
  /** Where that block of the file starts, counted in the buffer. */
  const origin = wrong - position % BLOCK_SIZE;
  const [from, to] = [Math.max(0, origin), Math.min(expected.bytes!.length, origin + BLOCK_SIZE)];
  const holds = (block: Uint8Array, buffer: Uint8Array) =>
    buffer.subarray(from, to).every((byte, i) => byte === block[from - origin + i]);

  const all = accessesIn(mismatch);
  const image = imageAfter(all, mismatch.start);
  const writesTo = (block: number) => all.filter((access) => access.bytes && access.block === block);
  const reads = servedReads(reply.accesses);
  const source = reads.findLast(({ block }) => holds(blockOf(image, block), reply.bytes!));
  const home = all.findLast(({ bytes }) => bytes && holds(bytes, expected.bytes!));

  const clues: Clue[] = [];
  if (source) {
    const written = writesTo(source.block).at(-1);
    const past = written ? "was last written" : "nothing has written since the format. It was read";
    const text = `Byte ${grouped(position)} of the file came from block ${source.block}, which ${past}`;
    clues.push(at(text, written ?? source, program));
  }
  if (home && home.block !== source?.block) {
    const isIntact = holds(blockOf(image, home.block), expected.bytes!);
    const are = isIntact ? "are" : "were once";
    const text = `The right bytes ${are} in block ${home.block}, which was last written`;
    clues.push(at(text, writesTo(home.block).at(-1)!, program));
    const fetched = reads.find(({ block }) => block === home.block);
    if (fetched && isIntact) clues.push(at("The call read that block", fetched, program));
  }

  const nth = Math.floor(position / BLOCK_SIZE) - DIRECT_POINTERS;
  if (!source || nth < 0 || (home?.block === source.block && source.block >= FIRST_DATA)) return clues;
  const index = all.find(({ block, bytes }) => {
    const [first, entry] = [0, nth].map((each) => getInt16(image, block * BLOCK_SIZE + 2 * each));
    return bytes && block !== source.block && entry === source.block && first >= FIRST_DATA &&
      writesTo(first).length > 0;
  });
  if (!index) return clues;
  const guess = `Guess: entry ${nth} of index block ${index.block} is wrong. That block was written`;
  const lines = byLine(writesTo(index.block), program);
  return [...clues, ...lines.map(([write], i) => at(i === 0 ? guess : "and", write, program))];
}
