// What a file system must do, from the plainest rule to the most special. A shortest failing script holds nothing
// that the failure does not need, so the last rule that any of its moves touches is the one that is broken.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { MAX_NAME_CHARS } from "../../fs/names.ts";
import { TEST5_FILES } from "../../fsck/test5_data.ts";
import {
  child,
  close,
  EXEC,
  format,
  fsize,
  made,
  type Move,
  nthName,
  open,
  read,
  readBack,
  REBOOT,
  remove,
  script,
  seek,
  times,
  using,
  write,
} from "./moves.ts";
import { type PlannedMove, SURE_BLOCKS } from "./plan.ts";
import { type CheckRule, creates, DIRECT_BYTES, FAQ, reach, reopens, section } from "./rule.ts";

const INDEXED = DIRECT_BYTES + 1;
const LARGE = 32 * BLOCK_SIZE;
/** Four files of this size fit any disk, and five fit none. */
const HUGE = 110_000;
const LONGEST_NAME = "abcde".repeat(MAX_NAME_CHARS / 5);

const TWENTY_FILES = times(20, (n) => made(nthName(n), 5));

const goTo = (position: number) => seek(position, SEEK_SET);
const roundTrip = (name: string, size: number) => [...made(name, size), ...readBack(name, size)];
const readBoth = (one: string, other: string, size: number) => [one, other].flatMap((f) => readBack(f, size));
const computed = (move: Move): Move => move.call === "open" ? { ...move, isComputed: true } : move;

/** Two ways to see that a file is empty, so that a fault in one of them hides nothing. */
const thenEmpty = (...moves: (Move | Move[])[]) =>
  [[fsize()], [close(), open("f", "r"), read(1)]].map((look) => script(...moves, look));

export const RULES: CheckRule[] = [{
  // The calls on one small file.
  id: "boot",
  doing: "Booting without a DISK file",
  source: "the course's Boot",
  touches: ({ call }) => call === "boot",
  scripts: [script().slice(0, 1)],
}, {
  id: "format",
  doing: "Formatting the disk",
  source: section("4.1"),
  isOnlyAValue: true,
  touches: ({ call }) => call === "format",
  scripts: [script()],
}, {
  id: "superblock",
  doing: "Reading the superblock",
  broken: "The superblock is wrong after a format.",
  source: "Test5, step 1",
  isOnlyAValue: true,
  touches: ({ call }) => call === "rawread",
  scripts: [script({ call: "rawread" })],
}, {
  id: "open",
  doing: "Opening a file",
  source: section("4.2"),
  touches: ({ call }) => call === "open",
  scripts: [script(open("f", "w+"), open("g", "w"), open("h", "a"))],
}, {
  id: "close",
  doing: "Closing a file",
  source: section("4.6"),
  isOnlyAValue: true,
  touches: ({ call }) => call === "close",
  scripts: [script(open("f", "w+"), close())],
}, {
  id: "reopen",
  doing: "Opening a file again",
  source: section("4.2"),
  stake: "data",
  touches: ({ call }, { file }) => call === "open" && file,
  scripts: [script(using("f", "w+"), using("f", "r"), using("f", "a"), open("f", "w+"))],
}, {
  id: "write",
  doing: "Writing to a file",
  source: section("4.4"),
  stake: "data",
  touches: ({ call }) => call === "write",
  scripts: [script(made("f", 16), made("g", 16, "w"), made("h", 16, "a"))],
}, {
  id: "read",
  doing: "Reading back what was written",
  source: section("4.3"),
  stake: "data",
  touches: ({ call }) => call === "read",
  scripts: [
    script(made("f", 16), readBack("f", 16), made("g", 300, "w"), readBack("g", 300), readBack("g", 100)),
  ],
}, {
  id: "fsize",
  doing: "Asking for a file's size",
  source: section("4.8"),
  isOnlyAValue: true,
  touches: ({ call }) => call === "fsize",
  scripts: [script(open("f", "w+"), fsize(), write(16), fsize(), close(), open("f", "r"), fsize())],
}, {
  id: "first-descriptor",
  doing: "Opening a first file",
  broken: "A thread's first descriptor is not 3.",
  source: "Test5, step 2",
  isOnlyAValue: true,
  touches: (move, { descriptors }) => move.call === "open" && move.mustBeLowest && descriptors === 0,
  scripts: [script({ ...open("f", "w+"), mustBeLowest: true })],
}, {
  id: "missing-file",
  doing: 'Opening a missing file with "r"',
  source: section("4.2"),
  touches: ({ call }, { error }) => call === "open" && error === "ENOENT",
  scripts: [script(open("f", "r"), open("f", "r"), made("f", 1))],
}, {
  id: "closed-descriptor",
  doing: "Using a descriptor that is not open",
  source: section("4.6"),
  touches: (move, { entry }) => "fd" in move && !entry,
  scripts: [
    script(made("f", 1), write(1), read(1), goTo(0), close()),
    script(made("f", 1), fsize()),
    script(
      [17, 32, -1].flatMap((fd) =>
        [read(1, fd), write(1, fd), close(fd)].map((move) => ({ ...move, isNumber: true }))
      ),
    ),
  ],
}, {
  id: "modes",
  doing: "Reading or writing against the mode",
  source: `${section("4.2")}, and the FAQ`,
  touches: (_, { entry, error }) => entry && error === "EBADF",
  scripts: [
    script(made("f", 5), open("f", "r"), write(1)),
    script(open("f", "w"), write(5), goTo(0), read(1), open("g", "a"), read(1)),
  ],
}, {
  id: "write-on",
  doing: "Writing a file in pieces",
  source: section("4.4"),
  stake: "data",
  touches: ({ call }, { entry, value }) => call === "write" && value > 0 && entry!.position > 0,
  scripts: [script(open("f", "w+"), write(5), write(7), close(), readBack("f", 12))],
}, {
  id: "blocks",
  doing: "Using a file of a whole block or more",
  source: section("4.4"),
  stake: "data",
  touches: (move, facts) => reach(move, facts) >= BLOCK_SIZE,
  scripts: [script(...[512, 513, 1024, DIRECT_BYTES].map((size, i) => roundTrip("abcd"[i], size)))],
}, {
  id: "end-of-file",
  doing: "Reading at the end of a file",
  source: section("4.3"),
  touches: (move, { value }) => move.call === "read" && value >= 0 && value < move.length,
  scripts: [
    script(made("f", 5), readBack("f", 20), open("g", "w+"), read(1), write(5), read(1)),
    script(made("f", 600), readBack("f", 2000), made("g", 512), readBack("g", 513)),
  ],
}, {
  id: "read-on",
  doing: "Reading a file in pieces",
  source: section("4.3"),
  touches: ({ call }, { entry, value }) => call === "read" && value > 0 && entry!.position > 0,
  scripts: [
    script(made("f", 12), open("f", "r"), read(5), read(7)),
    script(made("f", 513), open("f", "r"), read(300), read(300)),
    script(made("f", 2000), open("f", "r"), read(512), read(100), read(1000), read(388)),
  ],
}, {
  id: "write-across",
  doing: "Writing on from the middle of a block into the next",
  source: section("4.4"),
  stake: "data",
  touches: ({ call }, { entry, value }) =>
    call === "write" && value > 0 && entry!.position % BLOCK_SIZE > 0 &&
    entry!.position % BLOCK_SIZE + value > BLOCK_SIZE,
  scripts: [
    script(
      using("f", "w+", write(300), write(300), write(424), write(100), write(1200)),
      readBack("f", 2324),
    ),
  ],
}, {
  id: "append",
  doing: "Appending to a file",
  broken: 'Mode "a" does not add to the end of a file.',
  source: section("4.2"),
  stake: "data",
  touches: (move, facts) => reopens(move, facts, "a"),
  scripts: [
    script(made("f", 5), made("f", 7, "a"), readBack("f", 12)),
    script(made("f", 512), made("f", 500, "a"), made("f", 100, "a"), readBack("f", 1112)),
  ],
}, {
  id: "keep",
  doing: 'Opening a file again with "w+"',
  broken: 'Mode "w+" does not keep what a file holds.',
  source: FAQ,
  stake: "data",
  touches: (move, facts) => reopens(move, facts, "w+"),
  scripts: [script(made("f", 5), open("f", "w+"), read(5))],
}, {
  id: "seek",
  doing: "Seeking in a file",
  source: section("4.5"),
  touches: ({ call }, { entry }) => call === "seek" && entry,
  scripts: [
    script(made("f", 40), open("f", "r"), goTo(10), seek(10, SEEK_CUR), seek(-5, SEEK_CUR), read(2)),
    script(made("f", 40), open("f", "r"), seek(0, SEEK_END), goTo(40), goTo(0), seek(-2, SEEK_END), read(2)),
    script(open("f", "w+"), write(1100), goTo(510), read(4), seek(0, SEEK_CUR)),
  ],
}, {
  id: "overwrite",
  doing: "Writing over a file's bytes",
  source: section("4.4"),
  stake: "data",
  touches: ({ call }, { entry, file, value }) =>
    call === "write" && value > 0 && entry!.position < file!.size,
  scripts: [
    script(using("f", "w+", write(40), goTo(10), write(5)), readBack("f", 40)),
    script(open("f", "w+"), write(40), goTo(10), write(5), seek(0, SEEK_END), goTo(38), write(5), fsize()),
    script(made("f", 1100), using("f", "w+", write(5), goTo(510), write(600)), readBack("f", 1110)),
  ],
}, {
  id: "clamp",
  doing: "Seeking outside a file",
  broken: "A seek outside a file is not clamped to it.",
  source: section("4.5"),
  isBrokenInCourse: true,
  touches: (_, { isClamped }) => isClamped,
  scripts: [script(
    made("f", 10),
    open("f", "r"),
    [[-1, SEEK_SET], [11, SEEK_SET], [-6, SEEK_CUR], [6, SEEK_CUR], [-11, SEEK_END], [1, SEEK_END]]
      .flatMap(([offset, whence]) => [goTo(5), seek(offset, whence), seek(0, SEEK_CUR)]),
  )],
}, {
  // Several files, the index block, deleting, children and reboots.
  id: "files-apart",
  doing: "Using several files",
  broken: "Two files are mixed up.",
  source: section("5"),
  stake: "data",
  touches: (move, facts) => move.call === "open" && !facts.file && facts.files > 0,
  scripts: [
    script(
      made("ab", 5),
      open("a", "r"),
      open("abc", "r"),
      made("a", 7),
      made("abc", 9),
      readBack("ab", 5),
      readBack("a", 7),
    ),
    script(
      using("f", "w+", open("g", "w+", 1), write(600), write(600, 1), write(9)),
      close(1),
      readBack("f", 609),
      readBack("g", 600),
    ),
    script(TWENTY_FILES, [1, 15, 16, 17, 20].flatMap((n) => readBack(nthName(n), 5))),
  ],
}, {
  id: "two-readers",
  doing: "Opening a file for a second reader",
  source: section("4"),
  touches: ({ call }, { file }) => call === "open" && file?.entries,
  scripts: [
    script(
      made("f", 9),
      using("f", "r", open("f", "r", 1), read(5), read(9, 1)),
      close(1),
      made("f", 1, "a"),
    ),
  ],
}, {
  id: "index-block",
  doing: "Using a file with an index block",
  source: section("5"),
  stake: "data",
  touches: (move, facts) => reach(move, facts) > DIRECT_BYTES,
  scripts: [
    script(roundTrip("f", INDEXED)),
    script(
      made("f", DIRECT_BYTES),
      made("f", 600, "a"),
      made("f", 2000, "a"),
      readBack("f", DIRECT_BYTES + 2600),
    ),
    script(made("f", 8000), using("f", "w+", goTo(5600), write(1000)), readBack("f", 8000)),
  ],
}, {
  id: "delete",
  doing: "Deleting a file",
  source: section("4.7"),
  touches: ({ call }) => call === "delete",
  scripts: [
    script(open("f", "w+"), close(), remove("f"), open("f", "r")),
    script(made("f", 600), made("g", 600), remove("f"), readBack("g", 600), open("f", "r")),
  ],
}, {
  id: "delete-missing",
  doing: "Deleting a missing file",
  source: section("4.7"),
  isBrokenInCourse: true,
  touches: ({ call }, { file }) => call === "delete" && !file,
  scripts: [script(remove("f"), open("f", "r"))],
}, {
  id: "create-after-delete",
  suspect: "delete",
  doing: "Making a file after a delete",
  source: section("4.7"),
  stake: "data",
  touches: (move, facts) => creates(move, facts) && facts.followsDelete,
  scripts: [
    ...thenEmpty(made("f", 5), remove("f"), open("f", "w+")),
    script(made("f", 1100), remove("f"), made("g", 1100), made("h", 1100), readBoth("g", "h", 1100)),
  ],
}, {
  id: "empty",
  doing: 'Opening a file again with "w"',
  broken: 'Mode "w" does not empty a file.',
  source: FAQ,
  isBrokenInCourse: true,
  touches: (move, facts) => reopens(move, facts, "w"),
  scripts: [
    ...thenEmpty(made("f", 5), open("f", "w")),
    script(made("f", 1100), made("f", 1100, "w"), made("g", 1100), readBoth("f", "g", 1100)),
  ],
}, {
  id: "free-index-block",
  doing: "Deleting or emptying a file with an index block",
  broken: "Deleting or emptying a file with an index block damages the disk.",
  source: section("4.7"),
  stake: "data",
  isBrokenInCourse: true,
  touches: (move, facts) =>
    (move.call === "delete" || reopens(move, facts, "w")) && facts.file && facts.file.size > DIRECT_BYTES,
  scripts: [[remove("f"), open("f", "w+")], [open("f", "w")]].map((freeing) =>
    script(made("f", INDEXED), freeing, write(7000), close(), made("g", 7000), readBoth("f", "g", 7000))
  ),
}, {
  id: "format-again",
  doing: "Formatting a disk with files",
  broken: "A format does not erase the files.",
  source: section("4.1"),
  touches: ({ call }, { files }) => call === "format" && files > 0,
  scripts: [
    script(made("f", 5), format(TEST5_FILES), open("f", "r")),
    ...thenEmpty(made("f", 5), format(TEST5_FILES), open("f", "w+")),
  ],
}, {
  id: "shutdown",
  doing: "Shutting down",
  source: section("6"),
  stake: "data",
  touches: ({ call }) => call === "shutdown",
  scripts: [script(made("f", 5), REBOOT[0])],
}, {
  id: "child",
  doing: "Working with a child thread",
  broken: "A child does not share its parent's descriptors and seek pointers.",
  source: section("5"),
  touches: ({ call }) => call === "exec",
  scripts: [
    script(made("f", 12), open("f", "r"), EXEC, child(read(5)), seek(0, SEEK_CUR)),
    script(open("f", "w+"), EXEC, child(write(5)), goTo(0), read(5)),
    script(EXEC, child(...made("f", 5)), readBack("f", 5)),
  ],
}, {
  id: "close-shared",
  doing: "Closing a descriptor that a child shares",
  source: "Test7",
  touches: ({ call }, { entry, shared }) =>
    call === "exit" ? shared > 0 : call === "close" && entry && entry.holders > 1,
  scripts: [
    script(made("f", 5), open("f", "r"), EXEC, child(close()), read(5), close()),
    script(made("f", 5), open("f", "r"), EXEC, close(), child(read(5), close())),
  ],
}, {
  id: "exit",
  doing: "Using a file that a child left open",
  broken: "A thread's exit does not close its files.",
  source: "Test7",
  touches: ({ call }, { descriptors }) => call === "exit" && descriptors > 0,
  scripts: [
    script(EXEC, child(open("f", "w+"), write(5)), readBack("f", 5), remove("f")),
    script(open("f", "w+"), EXEC, child(), close(), remove("f")),
  ],
}, {
  id: "reboot",
  doing: "Going on after a reboot",
  broken: "Files are lost or damaged by a reboot.",
  source: section("6"),
  stake: "data",
  touches: ({ call }, { ever }) => call === "boot" && ever.boots > 0,
  scripts: [
    script(made("f", 5), REBOOT, readBack("f", 5)),
    script(made("f", 600), REBOOT, made("g", 600), readBack("f", 600), REBOOT, readBoth("g", "f", 600)),
    script(
      made("first", 7000),
      made("second", 5),
      remove("second"),
      REBOOT,
      open("second", "r"),
      readBack("first", 7000),
    ),
    script(TWENTY_FILES, REBOOT, [1, 2, 16, 20].flatMap((n) => readBack(nthName(n), 5))),
  ],
}, {
  // What runs out, and unusual arguments.
  id: "long-name",
  doing: "Using a name of 30 characters",
  source: section("5"),
  stake: "limit",
  touches: (move) => "name" in move && move.name.length === MAX_NAME_CHARS,
  scripts: [
    script(roundTrip(LONGEST_NAME, 5)),
    script(made(LONGEST_NAME, 5), REBOOT, readBack(LONGEST_NAME, 5)),
  ],
}, {
  id: "large-file",
  doing: "Using a large file",
  source: FAQ,
  stake: "data",
  touches: (move, facts) => reach(move, facts) > LARGE,
  // The sizes double, so that code which is merely slow earns the time that it needs for the next.
  scripts: [LARGE + 1, 2 * LARGE, 4 * LARGE, MAX_FILE_SIZE].map((size) => script(roundTrip("f", size))),
}, {
  id: "too-large",
  doing: "Writing past the largest size of a file",
  source: FAQ,
  stake: "limit",
  isBrokenInCourse: true,
  touches: (_, { error }) => error === "EFBIG",
  scripts: [script(open("f", "w+"), write(MAX_FILE_SIZE + 1))],
}, {
  id: "many-descriptors",
  doing: "Opening 29 files, at once or in turn",
  source: section("4.2"),
  stake: "limit",
  touches: ({ call }, { descriptors, ever }) => call === "open" && (descriptors >= 28 || ever.opens >= 29),
  scripts: [
    script(times(29, (n) => open(nthName(n), "w+"))),
    script(times(40, () => [open("f", "w+"), close()])),
  ],
}, {
  id: "no-descriptor",
  doing: "Opening a file with no descriptor left",
  source: section("4.2"),
  stake: "limit",
  touches: (_, { error }) => error === "EMFILE",
  scripts: [script(times(30, (n) => open(nthName(n), "w+")))],
}, {
  id: "no-inode",
  doing: "Making a file with no inode left",
  source: section("4.1"),
  stake: "limit",
  isBrokenInCourse: true,
  touches: (move, facts) => creates(move, facts) && facts.files >= facts.inodes - 1,
  scripts: [script(format(16), times(17, (n) => open(nthName(n), "w+")))],
}, {
  id: "inodes-return",
  suspect: "delete",
  doing: "Making and deleting many files",
  broken: "Deleting a file does not free its inode.",
  source: section("4.7"),
  stake: "limit",
  touches: (move, facts) =>
    creates(move, facts) && facts.followsDelete && facts.ever.files >= facts.inodes - 1,
  scripts: [script(format(16), times(18, (n) => [open(nthName(n), "w+"), close(), remove(nthName(n))]))],
}, {
  id: "full-disk",
  doing: "Writing to a full disk",
  source: section("4.4"),
  stake: "limit",
  isBrokenInCourse: true,
  touches: ({ call }, { error }) => call === "write" && error === "ENOSPC",
  scripts: [script(times(5, (n) => [open(nthName(n), "w+"), write(HUGE)]))],
}, {
  id: "blocks-return",
  suspect: "delete",
  doing: "Writing into the space of deleted files",
  broken: "Deleting a file does not free all its blocks.",
  source: section("4.7"),
  stake: "limit",
  touches: ({ call }, { ever, followsDelete, value }) =>
    call === "write" && followsDelete && ever.blocks + value / BLOCK_SIZE > SURE_BLOCKS,
  scripts: [
    script(
      times(4, (n) => made(nthName(n), 115_000)),
      times(10, () => [...made("f", DIRECT_BYTES), remove("f")]),
    ),
    script(times(5, () => [...made("f", HUGE), remove("f")])),
  ],
}, {
  id: "odd-arguments",
  doing: "Opening with an unknown mode or a name of 31 characters",
  source: section("4"),
  stake: "limit",
  touches: (_, { error }) => error === "EINVAL" || error === "ENAMETOOLONG",
  scripts: [script(open("f", "x")), script(open(`${LONGEST_NAME}4`, "w+"))],
}, {
  id: "equal-mode",
  doing: "Opening with a mode that is no literal",
  broken: "A mode that is no literal is misread.",
  source: section("4.2"),
  isBrokenInCourse: true,
  touches: (move) => move.call === "open" && move.isComputed,
  scripts: [
    script([open("f", "r"), ...made("f", 5), ...made("f", 7, "a"), open("f", "r"), read(12)].map(computed)),
    script([...using("f", "w", write(5), goTo(0), read(1)), open("f", "r"), write(1)].map(computed)),
    script(made("f", 5), computed(open("f", "w")), fsize()),
  ],
}];

export const BOOT_RULE: CheckRule = RULES[0];

export function rulesOf(moves: readonly PlannedMove[]): CheckRule[] {
  return RULES.filter((rule) => moves.some(({ move, facts }) => rule.touches(move, facts)));
}
