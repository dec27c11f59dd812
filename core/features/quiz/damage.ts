// `damage`: what is wrong with this disk. One fault is put into a sound disk, and fsck gives the answer.

import { BLOCK_SIZE, blockOf } from "../../disk/block_device.ts";
import { NO_BLOCK } from "../../fs/inode.ts";
import { check, type Finding, type FoundFile } from "../../fsck/mod.ts";
import { idleState, type State } from "../../kernel/state.ts";
import { choiceForm, letterOf, listingOf } from "../../text/answers.ts";
import { storedFiles } from "../../timeline/as_stored.ts";
import { captionStep, timelineOf } from "../../timeline/timeline.ts";
import { NUMBER, numbersFrom } from "./answers.ts";
import { freeListOf, GEOMETRY, inodeListing, lengthOf, scatteredDisk } from "./disks.ts";
import { type Exercise, firstGood, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";
import { type Fault, FAULTS, Vandal } from "./faults.ts";

const NAMES = ["log", "mail", "notes", "todo"];

type Asking = Pick<Exercise, "question" | "form" | "answer" | "mistakes">;

export async function damage(setting: Setting): Promise<Exercise> {
  const fault = pickReached(setting, FAULTS.map((fault) => [fault.from, fault]));
  const { sound, image, finding } = await firstGood(setting, async () => {
    const sound = await soundDisk(setting);
    const image = sound.image.slice();
    fault.inflict(new Vandal(image, setting.random));
    const { findings } = check(image);
    // Some damage looks like another, or like two. That would make an unfair question.
    return String(findings.map(({ kind }) => kind)) === fault.kind
      ? { sound, image, finding: findings.at(0) }
      : undefined;
  });
  const [files, free, totalBlocks] = [storedFiles(image), freeListOf(image), image.length / BLOCK_SIZE];
  const { question, ...asking } = fault.whichBlock && setting.random.chance(0.5)
    ? whichBlock(fault, { finding: finding!, files })
    : whichFault(fault, { files, setting });
  const writes = numbersFrom(0, totalBlocks - 1)
    .filter((block) => String(blockOf(sound.image, block)) !== String(blockOf(image, block)))
    .map((block) => ({
      block,
      offset: 0,
      before: blockOf(sound.image, block).slice(),
      after: blockOf(image, block).slice(),
    }));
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
  const bench = await scatteredDisk(lengths, { free: random.between(3, scaled(setting, 5, 9)), setting });
  const { image, rules } = bench.state;
  return idleState(image, rules);
}

function whichBlock(fault: Fault, { finding, files }: { finding: Finding; files: FoundFile[] }): Asking {
  const indexes = files.map(({ indirect }) => indirect).filter((block) => block !== NO_BLOCK);
  return {
    question: [`${fault.whichBlock} Which one?`],
    form: NUMBER,
    answer: String(finding.blocks[0]),
    mistakes: fault.kind === "leaked-blocks" ? indexes.map((block) => [String(block), "indexIsNobodys"]) : [],
  };
}

function whichFault(found: Fault, { files, setting }: { files: FoundFile[]; setting: Setting }): Asking {
  const others = setting.random.shuffled(
    FAULTS.filter((fault) => fault !== found && fault.from <= setting.difficulty),
  );
  const shown = [found, ...others.slice(0, scaled(setting, 3, 5))];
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
      ...seemsSo(
        "extra-blocks",
        "roundsDown",
        ({ size, blocks }) => blocks.length > Math.floor(size / BLOCK_SIZE),
      ),
    ],
  };
}
