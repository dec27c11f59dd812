// The rules for what runs out, and for unusual arguments.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { MAX_NAME_CHARS } from "../../fs/names.ts";
import {
  close,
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
  write,
} from "./moves.ts";
import { SURE_BLOCKS } from "./plan.ts";
import { type CheckRule, creates, DIRECT_BYTES, FAQ, reach, section } from "./rule.ts";

const LARGE = 32 * BLOCK_SIZE;
/** Four files of this size fit any disk, and five fit none. */
const HUGE = 110_000;
const LONGEST_NAME = "abcde".repeat(MAX_NAME_CHARS / 5);

const computed = (name: string, mode: string): Move => ({ ...open(name, mode), isComputed: true });

export const RULES_OF_LIMITS: CheckRule[] = [{
  id: "long-name",
  doing: "Using a name of 30 characters",
  source: section("5"),
  stake: "limit",
  touches: (move) => "name" in move && move.name.length === MAX_NAME_CHARS,
  scripts: [
    script(made(LONGEST_NAME, 5), readBack(LONGEST_NAME, 5)),
    script(made(LONGEST_NAME, 5), REBOOT, readBack(LONGEST_NAME, 5)),
  ],
}, {
  id: "large-file",
  doing: "Using a large file",
  source: FAQ,
  stake: "data",
  touches: (move, facts) => reach(move, facts) > LARGE,
  // The sizes double, so that code which is merely slow earns the time that it needs for the next.
  scripts: [LARGE + 1, 2 * LARGE, 4 * LARGE, MAX_FILE_SIZE].map((size) =>
    script(made("f", size), readBack("f", size))
  ),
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
    script(
      computed("f", "r"),
      computed("f", "w+"),
      write(5),
      close(),
      computed("f", "a"),
      write(7),
      close(),
      computed("f", "r"),
      read(12),
    ),
    script(computed("f", "w"), write(5), seek(0, SEEK_SET), read(1), close(), computed("f", "r"), write(1)),
    script(made("f", 5), computed("f", "w"), fsize()),
  ],
}];
