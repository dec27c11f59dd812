// Where to look for a fault: what the replay shows of their threads and their disk. It never says how to mend one.

import { getInt16, resized } from "../../base/bytes.ts";
import { BLOCK_SIZE, blockOf, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { DIRECT_POINTERS, firstDataBlock } from "../../fs/inode.ts";
import { check } from "../../fsck/mod.ts";
import { numbered } from "../../fsck/wording.ts";
import { grouped } from "../../text/mod.ts";
import type { JavaFault } from "./faults.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import { USUAL_FILES } from "./moves.ts";
import { distinct, headOf, lineOf, nameOf, placesOf, type SourceLine } from "./places.ts";
import type { DiskAccess, JavaProgram } from "./subject.ts";

/** The text leads up to the place, if there is one. */
export interface Clue {
  text: string;
  place?: SourceLine;
}

const [FRAMES_SHOWN, ACCESSES_SHOWN] = [2, 3];

/** What fsck says of a layout that is merely their own, or of leaks, explains no lost file. */
const BESIDE_THE_POINT =
  /^(short-links|counts-inode-blocks|(utf16|packed|narrow|interleaved)-names|superblock-extra|leaked-blocks)$/;

/** The class and the method that serve a move, where that is not the file system's method of the same name. */
const SERVERS: Record<string, [string, string]> = {
  exec: ["Scheduler", "addThread"],
  exit: ["Scheduler", "deleteThread"],
  rawread: ["FileSystem", "format"],
  shutdown: ["FileSystem", "sync"],
  boot: ["FileSystem", "<init>"],
};

const FIRST_DATA = firstDataBlock(USUAL_FILES);

export function cluesTo(fault: JavaFault, program: JavaProgram): Clue[] {
  const { rule, mismatch } = fault;
  const { reply, move } = lastOf(mismatch);
  const clues = reply.crash
    ? [...crashClues(mismatch, program), ...move.call === "shutdown" ? [] : rebootClues(mismatch, program)]
    : [
      ...rule.id === "equal-mode" ? samenessClues(program) : [],
      ...rebootClues(mismatch, program),
      ...mismatch.symptom === "bytes" ? byteClues(mismatch, program) : [],
    ];
  if (!clues.some(({ place }) => place)) clues.push(...valueClues(fault, program));
  const [printed] = reply.printed.trim().split(/\r?\n/);
  return printed && move.call !== "boot"
    ? [...clues, { text: `It printed: ${printed.slice(0, 200)}` }]
    : clues;
}

function at(text: string, { stack }: Pick<DiskAccess, "stack">, program: JavaProgram): Clue {
  const [place] = placesOf(stack, program);
  return place
    ? { text: `${text} at`, place }
    : { text: `${text} in the course's ${stack.at(-1)?.owner ?? "classes"}.` };
}

function crashClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { crash, accesses } = lastOf(mismatch).reply;
  const { kind, stack } = crash!;
  const frames = placesOf(stack, program).slice(0, FRAMES_SHOWN)
    .map((place, i) => ({
      text: i > 0
        ? "called from"
        : kind === "loops"
        ? "last seen at"
        : kind === "waits"
        ? "waiting at"
        : "at",
      place,
    }));
  const refused = accesses.findLast(({ isServed }) => !isServed);
  const why = refused &&
    (refused.room < BLOCK_SIZE
      ? `It asked the disk to ${refused.kind} a block with a buffer of ${refused.room} bytes, which the disk cannot do.`
      : `It asked the disk to ${refused.kind} block ${refused.block}, which does not exist.`);
  const inCourse = stack.find(({ owner }) => owner !== "SysLib" && owner !== "Kernel");
  return [
    ...frames,
    ...inCourse && !program.get(inCourse.owner)?.source && !refused && !/Queue/.test(inCourse.owner)
      ? [{ text: `That was in ${inCourse.owner}.${inCourse.method}, which is the course's.` }]
      : [],
    ...why ? [{ text: why }] : [],
  ];
}

function samenessClues(program: JavaProgram): Clue[] {
  const lines = [...program].flatMap(([owner, { methods }]) =>
    methods.flatMap(({ name, textsBySameness }) =>
      textsBySameness.filter(({ text }) => /^(r|w|w\+|a)$/.test(text))
        .flatMap(({ line }) => lineOf({ owner, method: name, line }, program) ?? [])
    )
  );
  return distinct(lines).slice(0, ACCESSES_SHOWN).map((place) => ({
    text: "Guess: a mode is compared with == or != at",
    place,
  }));
}

function rebootClues({ moves, replies, start }: Mismatch, program: JavaProgram): Clue[] {
  const shutdown = moves.findLastIndex(({ move }) => move.call === "shutdown");
  if (shutdown < 0) return [];
  const { accesses } = replies[shutdown];
  const [written, saving] = [
    accesses.filter(({ bytes }) => bytes),
    accesses.findLast(({ kind }) => kind === "sync"),
  ];
  if (!saving) return [{ text: "The shutdown did not save the disk: SysLib.sync() never reached the Disk." }];
  const clues: Clue[] = [];
  const blocks = written.map(({ block }) => block);
  if (blocks.length === 0) {
    clues.push(
      at(
        "The shutdown wrote no block, neither superblock nor directory, before the disk was saved",
        saving,
        program,
      ),
    );
  } else if (blocks.every((block) => block === 0)) {
    clues.push(at("The shutdown did not write the directory, but only the superblock,", written[0], program));
  } else if (!blocks.includes(0)) {
    clues.push(
      at(
        `The shutdown did not write the superblock, but only ${numbered("block", blocks)},`,
        written[0],
        program,
      ),
    );
  }

  const rewritten = replies[shutdown + 1]?.accesses.filter(({ bytes }) => bytes) ?? [];
  if (rewritten.length > DEFAULT_BLOCKS / 2) {
    clues.push(
      at(
        `The next boot wrote ${grouped(rewritten.length)} blocks, as a format does,`,
        rewritten.at(-2)!,
        program,
      ),
    );
  }
  const before = replies.slice(0, shutdown + 1).flatMap(({ accesses }) => accesses);
  const finding = check(imageAfter(before.slice(0, before.indexOf(saving)), start)).findings
    .find(({ kind }) => !BESIDE_THE_POINT.test(kind));
  return finding
    ? [...clues, {
      text: `fsck on the saved disk: ${finding.message}${
        finding.guess ? ` Guess: ${finding.guess.split(/(?<=\.) /)[0]}` : ""
      }`,
    }]
    : clues;
}

export function imageAfter(accesses: DiskAccess[], start?: Uint8Array): Uint8Array {
  const image = resized(start ?? new Uint8Array(), DEFAULT_BLOCKS * BLOCK_SIZE);
  for (const { block, bytes } of accesses) {
    if (bytes && block < DEFAULT_BLOCKS) image.set(bytes, block * BLOCK_SIZE);
  }
  return image;
}

/** Their inodes may be in memory only, so the block is found by its bytes. */
function byteClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { reply, expected, facts } = lastOf(mismatch);
  const wrong = mismatch.wrongByte!;
  const position = facts.entry!.position + wrong;
  const offset = position % BLOCK_SIZE;
  // What the read has of that block of the file.
  const [from, to] = [
    Math.max(0, wrong - offset),
    Math.min(expected.bytes!.length, wrong - offset + BLOCK_SIZE),
  ];
  const holds = (block: Uint8Array, wanted: Uint8Array) =>
    wanted.subarray(from, to).every((byte, i) => byte === block[offset - wrong + from + i]);

  const all = mismatch.replies.flatMap(({ accesses }) => accesses);
  const image = imageAfter(all, mismatch.start);
  const lastWrite = (block: number) => all.findLast((access) => access.bytes && access.block === block);
  const reads = reply.accesses.filter(({ kind, isServed }) => kind === "read" && isServed);
  const source = reads.findLast(({ block }) => holds(blockOf(image, block), reply.bytes!));
  const home = all.findLast(({ bytes }) => bytes && holds(bytes, expected.bytes!));

  const byte = `Byte ${grouped(position)} of the file`;
  const clues: Clue[] = [];
  const written = source && lastWrite(source.block);
  if (written) {
    clues.push(at(`${byte} came from block ${source.block}, which was last written`, written, program));
  } else if (source) {
    clues.push(
      at(
        `${byte} came from block ${source.block}, which nothing has written since the format. It was read`,
        source,
        program,
      ),
    );
  }
  if (home && home.block !== source?.block) {
    const isIntact = holds(blockOf(image, home.block), expected.bytes!);
    clues.push(
      at(
        `${
          isIntact ? "The right bytes are" : "The right bytes were once"
        } in block ${home.block}, which was last written`,
        lastWrite(home.block)!,
        program,
      ),
    );
    const fetched = reads.find(({ block }) => block === home.block);
    if (fetched && isIntact) clues.push(at("The call read that block", fetched, program));
  }
  const nth = Math.floor(position / BLOCK_SIZE) - DIRECT_POINTERS;
  const index = source && nth >= 0 && (home?.block !== source.block || source.block < FIRST_DATA) &&
    all.find(({ block, bytes }) => {
      const [first, entry] = [0, nth].map((each) => getInt16(image, block * BLOCK_SIZE + 2 * each));
      return bytes && block !== source.block && entry === source.block && first >= FIRST_DATA &&
        lastWrite(first);
    });
  if (!index) return clues;
  const writes = all.filter(({ bytes, block }) => bytes && block === index.block);
  const guess = `Guess: entry ${nth} of index block ${index.block} is wrong. That block was written`;
  return [
    ...clues,
    ...byLine(writes, program).map(([write], i) => at(i === 0 ? guess : "and", write, program)),
  ];
}

/** The last few groups of accesses that one line has made. */
function byLine(accesses: DiskAccess[], program: JavaProgram): DiskAccess[][] {
  const groups = Map.groupBy(
    accesses,
    ({ kind, stack }) => `${kind} ${placesOf(stack, program).map(nameOf)[0]}`,
  );
  return [...groups.values()].slice(-ACCESSES_SHOWN);
}

export function accessClues(
  accesses: DiskAccess[],
  { who, program }: { who: string; program: JavaProgram },
): Clue[] {
  return byLine(accesses.filter(({ kind }) => kind !== "sync"), program).map((group) => {
    const blocks = numbered("block", group.map(({ block }) => block));
    return at(`${who} ${group[0].kind === "read" ? "read" : "wrote"} ${blocks}`, group[0], program);
  });
}

/** The blocks that were used by the call that the rule is about, and by the one that shows the fault. */
function valueClues({ rule, mismatch: { moves, replies } }: JavaFault, program: JavaProgram): Clue[] {
  const cause = moves.findLastIndex(({ move, facts }) =>
    rule.suspect ? move.call === rule.suspect : rule.touches(move, facts)
  );
  const [{ call }, last] = [moves[cause].move, moves.length - 1];
  const place = methodFor(call, program);
  const guess = place ? [{ text: "Guess: start at", place }] : [];
  if (call === "rawread") return guess;
  const clues = [...new Set([cause, last])].flatMap((index) =>
    accessClues(replies[index].accesses, {
      who: index === last ? "The call" : `The earlier ${call}`,
      program,
    })
  );
  return [...guess, ...clues.length > 0 ? clues : [{ text: "No block was read or written." }]];
}

/** The head of their method that serves a call. */
function methodFor(call: string, program: JavaProgram): SourceLine | undefined {
  const [server, method] = SERVERS[call] ?? ["FileSystem", call];
  return [server, "SysLib"].flatMap((wanted) =>
    [...program.keys()].filter((name) => name.toLowerCase() === wanted.toLowerCase())
  )
    .flatMap((owner) => headOf({ owner, method }, program) ?? [])[0];
}
