// `damage`: what is wrong with this disk. One fault is put into a sound disk, and fsck gives the answer.

import { setInt16 } from "../../base/bytes.ts";
import { BLOCK_SIZE, blocksFor } from "../../disk/block_device.ts";
import { MemoryDisk } from "../../disk/memory_disk.ts";
import { FileSystem } from "../../fs/file_system.ts";
import { DIRECT_POINTERS, type Inode, NO_BLOCK } from "../../fs/inode.ts";
import { linkFreeBlocks, writeSuperBlock } from "../../fs/super_block.ts";
import { writesBetween } from "../../fsck/differences.ts";
import { check, type Finding, type FoundFile } from "../../fsck/mod.ts";
import { idleState, type State } from "../../kernel/state.ts";
import { choiceForm, letterOf, listingOf } from "../../text/answers.ts";
import type { Random } from "../../text/random.ts";
import { storedFiles } from "../../timeline/as_stored.ts";
import { captionStep, timelineOf } from "../../timeline/timeline.ts";
import { NUMBER } from "./answers.ts";
import { freeListOf, GEOMETRY, inodeListing, lengthOf, scatteredDisk } from "./disks.ts";
import { type Exercise, firstGood, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";

const NAMES = ["log", "mail", "notes", "todo"];

interface Fault {
  /** That of fsck's finding. It is empty for a disk without any. */
  kind: string;
  /** The difficulty at which it starts. */
  from: number;
  choice: string;
  /** It is there if the fault lies in one block, which can be asked for. */
  whichBlock?: string;
  inflict(vandal: Vandal): void;
}

/** Each breaks one rule, and takes care to keep all the others. */
const FAULTS: Fault[] = [
  {
    kind: "leaked-blocks",
    from: 0,
    choice: "a block is neither free nor held by an inode",
    whichBlock: "One data block is neither free nor held by an inode.",
    inflict: (vandal) => vandal.leak(),
  },
  {
    kind: "free-and-used",
    from: 0,
    choice: "a block is both free and in a file",
    whichBlock: "One block is both free and in a file.",
    inflict: (vandal) => vandal.free(vandal.blockOf(vandal.victim)),
  },
  {
    kind: "shared-blocks",
    from: 0,
    choice: "a block is in two files",
    whichBlock: "One block is in two files.",
    inflict: (vandal) => vandal.repoint(vandal.blockOf(vandal.bystander)),
  },
  {
    kind: "bad-pointer",
    from: 0,
    choice: "a pointer leads outside the data blocks",
    inflict: (vandal) => vandal.repoint(vandal.blockOutside()),
  },
  {
    kind: "missing-blocks",
    from: 0.2,
    choice: "a file has too few pointers for its length",
    inflict: (vandal) => vandal.resize(+1),
  },
  {
    kind: "extra-blocks",
    from: 0.2,
    choice: "a file has too many pointers for its length",
    inflict: (vandal) => vandal.resize(-1),
  },
  {
    kind: "free-list-cycle",
    from: 0,
    choice: "the free list runs in a circle",
    inflict: (vandal) => vandal.closeCircle(),
  },
  {
    kind: "orphans",
    from: 0,
    choice: "an inode has blocks and no name",
    inflict: (vandal) => vandal.rename(""),
  },
  {
    kind: "duplicate-name",
    from: 0,
    choice: "two inodes have the same name",
    inflict: (vandal) => vandal.takeBystandersName(),
  },
  { kind: "", from: 0.3, choice: "nothing", inflict() {} },
];

type Asking = Pick<Exercise, "question" | "form" | "answer" | "mistakes">;

export async function damage(setting: Setting): Promise<Exercise> {
  const fault = pickReached(setting, FAULTS.map((fault) => [fault.from, fault]));
  const { sound, image, finding } = await firstGood(setting, async () => {
    const sound = await soundDisk(setting);
    const image = sound.image.slice();
    fault.inflict(new Vandal(image, setting.random));
    const { findings } = check(image);
    // Some damage looks like another, or like two. That would make an unfair question.
    if (String(findings.map(({ kind }) => kind)) === fault.kind) {
      return { sound, image, finding: findings.at(0) };
    }
  });
  const [files, free, totalBlocks] = [storedFiles(image), freeListOf(image), image.length / BLOCK_SIZE];
  const { question, ...asking } = fault.whichBlock && setting.random.chance(0.5)
    ? whichBlock(fault, finding!, files)
    : whichFault(fault, files, setting);
  const writes = writesBetween(sound.image, image);
  const explanation = finding
    ? `fsck says: ${finding.message} ${finding.cost}`
    : "fsck finds nothing. Each data block is in one inode or once on the free list, and each length fits its pointers.";
  return {
    question: [
      `${GEOMETRY} Block 0 of this disk is the superblock, block 1 holds the inodes, and blocks 2 to ` +
      `${totalBlocks - 1} are data blocks. Pointers that are not in use are left out.`,
      [
        ...files.flatMap(inodeListing),
        `free list: ${free.join(" ")}${new Set(free).size < free.length ? " …" : ""}`,
      ],
      ...question,
    ],
    ...asking,
    explanation,
    timeline: timelineOf(sound, [
      captionStep(finding ? "Back shows the disk before the damage." : explanation, writes),
    ], { kind: "disk" }),
    picture: timelineOf(idleState(image, sound.rules), [
      captionStep("Choose a file, or click a block. The free list starts in block 0."),
    ], { kind: "unchecked disk" }),
  };
}

async function soundDisk(setting: Setting): Promise<State> {
  const { random, difficulty } = setting;
  const names = random.shuffled(NAMES).slice(0, scaled(setting, 2, 3) + random.between(0, 1));
  const blockCounts = names.map((_, i) =>
    i === 0 && random.chance(difficulty - 0.2)
      ? random.between(12, 15)
      : random.between(1, scaled(setting, 3, 6))
  );
  const lengths = Object.fromEntries(
    random.shuffled(names.map((name, i) => [name, lengthOf(blockCounts[i], random)])),
  );
  const bench = await scatteredDisk(lengths, random.between(3, scaled(setting, 5, 9)), setting);
  const { image, rules } = bench.state;
  return idleState(image, rules);
}

function whichBlock(fault: Fault, finding: Finding, files: FoundFile[]): Asking {
  const indexes = files.map(({ indirect }) => indirect).filter((block) => block !== NO_BLOCK);
  return {
    question: [`${fault.whichBlock} Which one?`],
    form: NUMBER,
    answer: String(finding.blocks[0]),
    mistakes: fault.kind === "leaked-blocks" ? indexes.map((block) => [String(block), "indexIsNobodys"]) : [],
  };
}

function whichFault(found: Fault, files: FoundFile[], setting: Setting): Asking {
  const others = FAULTS.filter((fault) => fault !== found && fault.from <= setting.difficulty);
  const shown = [found, ...setting.random.shuffled(others).slice(0, scaled(setting, 3, 5))];
  const choices = FAULTS.filter((fault) => shown.includes(fault));
  const texts = choices.map(({ choice }) => choice);
  const seemsSo = (kind: string, belief: Mistake[1], test: (file: FoundFile) => boolean): Mistake[] => {
    const choice = choices.findIndex((fault) => fault.kind === kind);
    return choice >= 0 && files.some(test) ? [[letterOf(choice), belief]] : [];
  };
  return {
    question: ["What is wrong with it?", listingOf(texts)],
    form: choiceForm(texts),
    answer: letterOf(choices.indexOf(found)),
    mistakes: [
      ...seemsSo("leaked-blocks", "indexIsNobodys", ({ indirect }) => indirect !== NO_BLOCK),
      ...seemsSo("extra-blocks", "roundsDown", ({ size, blocks }) => blocks.length * BLOCK_SIZE > size),
    ],
  };
}

/** It changes the image in place, once. */
class Vandal {
  /** Two of the files. */
  readonly victim: Inode;
  readonly bystander: Inode;
  readonly #disk: MemoryDisk;
  readonly #fs: FileSystem;
  readonly #free: number[];
  readonly #random: Random;

  constructor(image: Uint8Array, random: Random) {
    this.#disk = new MemoryDisk(image);
    this.#fs = new FileSystem(this.#disk);
    this.#free = freeListOf(image);
    this.#random = random;
    [this.victim, this.bystander] = random.shuffled(this.#fs.files());
  }

  blockOf(file: Inode): number {
    return this.#random.pick(this.#fs.contents.blocksOf(file));
  }

  /** The block of the inodes, or one just past the end of the disk. */
  blockOutside(): number {
    return this.#random.chance(0.3) ? 1 : this.#disk.blockCount + this.#random.between(0, 3);
  }

  leak(): void {
    const lost = this.#random.pick(this.#free);
    this.#link(this.#free.filter((block) => block !== lost));
  }

  free(block: number): void {
    this.#link(this.#free.toSpliced(this.#random.between(0, this.#free.length), 0, block));
  }

  closeCircle(): void {
    this.#link(this.#free, this.#random.pick(this.#free.slice(0, -1)));
  }

  /** The block that the pointer led to is freed, or it would be a leak. */
  repoint(target: number): void {
    const blocks = this.#fs.contents.blocksOf(this.victim);
    const nth = this.#random.between(0, blocks.length - 1);
    if (nth < DIRECT_POINTERS) this.victim.direct[nth] = target;
    else setInt16(this.#disk.image, this.victim.indirect * BLOCK_SIZE + 2 * (nth - DIRECT_POINTERS), target);
    this.victim.toDisk(this.#disk);
    this.free(blocks[nth]);
  }

  resize(blocks: number): void {
    this.victim.length = lengthOf(Math.max(1, blocksFor(this.victim.length) + blocks), this.#random);
    this.victim.toDisk(this.#disk);
  }

  rename(name: string): void {
    const { directory, contents, inodes: [root] } = this.#fs;
    directory.enter(this.victim.iNumber, name);
    contents.write(root, 0, directory.directory2bytes());
  }

  takeBystandersName(): void {
    this.rename(this.#fs.nameOf(this.bystander));
  }

  #link(blocks: number[], end = this.#disk.blockCount): void {
    const freeList = linkFreeBlocks(this.#disk, blocks, end);
    writeSuperBlock(this.#disk, { ...this.#fs.superBlock, freeList });
  }
}
