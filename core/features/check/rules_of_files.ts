// The rules for several files, the index block, deleting, children and reboots.

import { SEEK_CUR, SEEK_SET } from "../../fs/file_system.ts";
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
  write,
} from "./moves.ts";
import { type CheckRule, creates, DIRECT_BYTES, FAQ, reach, reopens, section } from "./rule.ts";

const INDEXED = DIRECT_BYTES + 1;

/** Two ways to see that a file is empty, so that a fault in one of them hides nothing. */
const thenEmpty = (...moves: (Move | Move[])[]) =>
  [[fsize()], [close(), open("f", "r"), read(1)]].map((look) => script(...moves, look));

export const RULES_OF_FILES: CheckRule[] = [{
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
      open("f", "w+"),
      open("g", "w+", 1),
      write(600),
      write(600, 1),
      write(9),
      close(),
      close(1),
      readBack("f", 609),
      readBack("g", 600),
    ),
    script(
      times(20, (n) => made(nthName(n), 5)),
      [1, 15, 16, 17, 20].flatMap((n) => readBack(nthName(n), 5)),
    ),
  ],
}, {
  id: "two-readers",
  doing: "Opening a file for a second reader",
  source: section("4"),
  touches: ({ call }, { file }) => call === "open" && file?.entries,
  scripts: [
    script(
      made("f", 9),
      open("f", "r"),
      open("f", "r", 1),
      read(5),
      read(9, 1),
      close(),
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
    script(made("f", INDEXED), readBack("f", INDEXED)),
    script(
      made("f", DIRECT_BYTES),
      made("f", 600, "a"),
      made("f", 2000, "a"),
      readBack("f", DIRECT_BYTES + 2600),
    ),
    script(made("f", 8000), open("f", "w+"), seek(5600, SEEK_SET), write(1000), close(), readBack("f", 8000)),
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
    script(
      made("f", 1100),
      remove("f"),
      made("g", 1100),
      made("h", 1100),
      readBack("g", 1100),
      readBack("h", 1100),
    ),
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
    script(made("f", 1100), made("f", 1100, "w"), made("g", 1100), readBack("f", 1100), readBack("g", 1100)),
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
    script(
      made("f", INDEXED),
      freeing,
      write(7000),
      close(),
      made("g", 7000),
      readBack("f", 7000),
      readBack("g", 7000),
    )
  ),
}, {
  id: "format-again",
  doing: "Formatting a disk with files",
  broken: "A format does not erase the files.",
  source: section("4.1"),
  touches: ({ call }, { files }) => call === "format" && files > 0,
  scripts: [
    script(made("f", 5), format(48), open("f", "r")),
    ...thenEmpty(made("f", 5), format(48), open("f", "w+")),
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
    script(open("f", "w+"), EXEC, child(write(5)), seek(0, SEEK_SET), read(5)),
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
    script(
      made("f", 600),
      REBOOT,
      made("g", 600),
      readBack("f", 600),
      REBOOT,
      readBack("g", 600),
      readBack("f", 600),
    ),
    script(
      made("first", 7000),
      made("second", 5),
      remove("second"),
      REBOOT,
      open("second", "r"),
      readBack("first", 7000),
    ),
    script(
      times(20, (n) => made(nthName(n), 5)),
      REBOOT,
      [1, 2, 16, 20].flatMap((n) => readBack(nthName(n), 5)),
    ),
  ],
}];
