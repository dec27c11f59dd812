// The rules for the calls on one small file.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../fs/file_system.ts";
import { close, fsize, made, open, read, readBack, script, seek, write } from "./moves.ts";
import { type CheckRule, DIRECT_BYTES, FAQ, reach, reopens, section } from "./rule.ts";

export const RULES_OF_CALLS: CheckRule[] = [{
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
  scripts: [
    script(open("f", "w+"), close(), open("f", "r"), close(), open("f", "a"), close(), open("f", "w+")),
  ],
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
    script(made("f", 1), write(1), read(1), seek(0, SEEK_SET), close()),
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
    script(open("f", "w"), write(5), seek(0, SEEK_SET), read(1), open("g", "a"), read(1)),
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
  scripts: [
    script(
      [512, 513, 1024, DIRECT_BYTES].flatMap((
        size,
        i,
      ) => [...made("abcd"[i], size), ...readBack("abcd"[i], size)]),
    ),
  ],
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
      open("f", "w+"),
      write(300),
      write(300),
      write(424),
      write(100),
      write(1200),
      close(),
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
    script(
      made("f", 40),
      open("f", "r"),
      seek(10, SEEK_SET),
      seek(10, SEEK_CUR),
      seek(-5, SEEK_CUR),
      read(2),
    ),
    script(
      made("f", 40),
      open("f", "r"),
      seek(0, SEEK_END),
      seek(40, SEEK_SET),
      seek(0, SEEK_SET),
      seek(-2, SEEK_END),
      read(2),
    ),
    script(open("f", "w+"), write(1100), seek(510, SEEK_SET), read(4), seek(0, SEEK_CUR)),
  ],
}, {
  id: "overwrite",
  doing: "Writing over a file's bytes",
  source: section("4.4"),
  stake: "data",
  touches: ({ call }, { entry, file, value }) =>
    call === "write" && value > 0 && entry!.position < file!.size,
  scripts: [
    script(open("f", "w+"), write(40), seek(10, SEEK_SET), write(5), close(), readBack("f", 40)),
    script(
      open("f", "w+"),
      write(40),
      seek(10, SEEK_SET),
      write(5),
      seek(0, SEEK_END),
      seek(38, SEEK_SET),
      write(5),
      fsize(),
    ),
    script(
      made("f", 1100),
      open("f", "w+"),
      write(5),
      seek(510, SEEK_SET),
      write(600),
      close(),
      readBack("f", 1110),
    ),
  ],
}, {
  id: "clamp",
  doing: "Seeking outside a file",
  broken: "A seek outside a file is not clamped to it.",
  source: section("4.5"),
  isBrokenInCourse: true,
  touches: (_, { isClamped }) => isClamped,
  scripts: [
    script(
      made("f", 10),
      open("f", "r"),
      [[-1, SEEK_SET], [11, SEEK_SET], [-6, SEEK_CUR], [6, SEEK_CUR], [-11, SEEK_END], [1, SEEK_END]].flatMap(
        ([offset, whence]) => [seek(5, SEEK_SET), seek(offset, whence), seek(0, SEEK_CUR)],
      ),
    ),
  ],
}];
