// Bugs that are planted one at a time in a sound Java ThreadOS: each is one finding, shrunk and placed.

import { it } from "#bdd";
import { expect } from "#expect";
import fs from "node:fs";
import { join } from "node:path";
import { bug, checkAsJson, describeWithJdk, inScratch, javac, writeThreadOS } from "../support/java.ts";
import { EDITION_2_2, OTHER_STYLES } from "../support/planted.ts";
import { threados } from "../support/process.ts";

const OPEN = 'fd = open("f", "w+")';
const made = (bytes) => [OPEN, `write(fd, ${bytes})`, "close(fd)"];
const REOPEN = 'fd = open("f", "r")';

/** The summary, the calls or their number, what it got, and the text of a line that it must point at. */
const FINDINGS = {
  "w keeps the old length": [
    'Mode "w" does not empty a file.',
    [...made("1 byte"), 'fd = open("f", "w")', "fsize(fd)"],
    "1",
    " open(String",
  ],
  "a write past the largest file throws": [
    "Writing past the largest size of a file throws.",
    [OPEN, "write(fd, 136,705 bytes)"],
    "IndexOutOfBounds",
    "index().getShort",
  ],
  "the kernel never syncs the file system": [
    "Files are lost or damaged by a reboot.",
    [OPEN, "close(fd)", "shut down", "boot", REOPEN],
    "-1",
    "disk.sync()",
  ],
  "shutdown throws": ["Shutting down throws.", ["shut down"], "NullPointerException", 'close(open("/"'],
  "a full disk hangs": ["Writing to a full disk waits for ever.", 10, "no answer", "rawread(taken"],
  "open throws with no inode left": [
    "Making a file with no inode left throws.",
    17,
    "IndexOutOfBounds",
    "new Inode(",
  ],
  "deleting a missing file succeeds": [
    "Deleting a missing file does not fail.",
    ['delete("f")'],
    "0",
    " delete(String",
  ],
  "only w is compared with ==": ["A mode that is no literal is misread.", 5, "1", 'mode == "w"'],
  "closing a shared descriptor gives -1": [
    "Closing a descriptor that a child shares fails.",
    [OPEN, "exec(child)", "child: close(fd)"],
    "-1",
    " close(FileTableEntry",
  ],
  "reading in pieces repeats the start of the block": [
    "Reading a file in pieces gives wrong bytes.",
    [...made("2 bytes"), REOPEN, "read(fd, 1 byte)", "read(fd, 1 byte)"],
    "111",
    "rawread(block",
  ],
  "no SysLib.fsize": ["SysLib has no fsize.", 1, "none", "int boot("],
  "a second reader waits for ever": [
    "Opening a file for a second reader waits for ever.",
    [OPEN, "close(fd)", REOPEN, 'fd2 = open("f", "r")'],
    "no answer",
    "wait()",
  ],
  "a loop spins with no disk access": [
    "Using several files loops for ever.",
    2,
    "no answer",
    "free = free++",
  ],
  "a loop reads for ever": ["Reading at the end of a file loops for ever.", 3, "no answer", "rawread(block"],
  "write returns the position": [
    "Writing a file in pieces gives a wrong value.",
    [OPEN, "write(fd, 1 byte)", "write(fd, 1 byte)"],
    "2",
    "rawwrite(block",
  ],
  "it boots only from an existing DISK": [
    "Booting without a DISK file throws.",
    ["boot"],
    "ArrayIndexOutOfBounds",
    "directory.reset(",
  ],
  "a call runs System.exit": [
    'Opening a missing file with "r" ends the program.',
    ['open("f", "r")'],
    "System.exit(1)",
    "System.exit(1)",
  ],
  "a call eats memory without end": [
    /^Deleting or emptying a file with an index block (eats|loops)/,
    [...made("5,633 bytes"), 'delete("f")'],
    "",
    "takeBlocks()",
  ],
  "seek is not clamped at the start": [
    "A seek outside a file is not clamped to it.",
    [OPEN, "seek(fd, -1, SEEK_SET)"],
    "-1",
    " seek(FileTableEntry",
  ],
  "exit leaves files open": ["A thread's exit does not close its files.", 4, "-1", "deleteThread("],
};

function checked(edits) {
  return inScratch(async (dir) => {
    const report = await checkAsJson(writeThreadOS(dir, edits));
    const lineAt = ({ file, line }) => fs.readFileSync(join(dir, file), "utf8").split("\n")[line - 1];
    for (const finding of report.findings) finding.lines = finding.places.map(lineAt).join("\n");
    return report;
  });
}

describeWithJdk("threados check", () => {
  it("finds nothing in a sound ThreadOS of either edition, or in another style", async () => {
    for (const edits of [[], EDITION_2_2, OTHER_STYLES]) {
      expect(await checked(edits)).toEqual({
        code: 0,
        test5: { passed: 19, of: 19 },
        findings: [],
        notes: [],
      });
    }
  });

  for (const [name, [summary, calls, got, line]] of Object.entries<any[]>(FINDINGS)) {
    it(`finds that ${name}`, async () => {
      const { code, findings: [finding, ...others] } = await checked([bug(name)]);
      expect([code, others]).toEqual([1, []]);
      expect(finding.summary).toMatch(typeof summary === "string" ? new RegExp(`^${summary}$`) : summary);
      expect(typeof calls === "number" ? finding.calls.length : finding.calls).toEqual(calls);
      expect(finding.got).toContain(got);
      expect(finding.lines).toContain(line);
    });
  }

  it("ranks Test5 first, then lost data, then limits, and explains each", async () => {
    const { test5, findings } = await checked(
      [
        "a full disk hangs",
        "deleting a missing file succeeds",
        "the superblock is not saved at shutdown",
        "a child inherits no descriptors",
      ].map(bug),
    );
    expect(test5.passed).toBe(17);
    expect(findings.map(({ rule, failsTest5, isInCourse }) => [rule, failsTest5, isInCourse])).toEqual([
      ["child", true, false],
      ["reboot", false, false],
      ["delete-missing", false, true],
      ["full-disk", false, true],
    ]);
    expect(findings[1].clues.join("\n")).toMatch(
      /did not write the superblock.*\nfsck .*superblock is out of date/,
    );
    expect(findings[3].clues.at(-1)).toBe("It asked the disk to read block 1000, which does not exist.");
  });

  it("takes no slow code for a loop, such as a debug text that grows byte by byte", async () => {
    // Without the round sizes of the scripts that fill the disk, which would only make this test long.
    const { findings, notes } = await checked([{
      file: "FileSystem.java",
      sound: "if (entry == null || buffer == null || !entry.canWrite())",
      broken: `String text = "";
        if (buffer.length % 1000 != 0) for (int i = 0; i < buffer.length; i += 2) text += buffer[i] + " ";
        if (entry == null || !entry.canWrite())`,
    }]);
    expect([findings, notes]).toEqual([[], []]);
  });

  it("says so when Test5 fills the heap", () =>
    inScratch(async (dir) => {
      const sound = "return fs.format(param) ? OK : ERROR;";
      writeThreadOS(dir, [{ file: "Kernel.java", sound, broken: "return new byte[1 << 30].length;" }]);
      expect((await threados(["check", dir])).stdout).toContain("0 of 19 passed (eats all memory at step 1)");
    }));

  it("tries no reboot with a compiled kernel that never syncs the file system, which no student can mend", () =>
    inScratch(async (dir) => {
      javac(writeThreadOS(dir, [bug("the kernel never syncs the file system")]));
      fs.rmSync(join(dir, "Kernel.java"));
      const { code, stdout } = await threados(["check", dir, "--gradescope"]);
      const { output, tests } = JSON.parse(stdout);
      expect([code, tests.length, tests.filter(({ status }) => status !== "passed")]).toEqual([0, 47, []]);
      expect(output).toMatch(/\nNo reboot was tried, since the course's Kernel never calls/);
    }));

  it("points at the kernel's line too, and does not blame Test5 for what that lets pass", async () => {
    const { test5, findings } = await checked([bug("format returns -1"), {
      file: "Kernel.java",
      sound: "return fs.write(",
      broken: "return entry(param) == null ? 0 : fs.write(",
    }, bug("a child inherits no descriptors")]);
    const { failsTest5, lines } = findings.find(({ rule }) => rule === "closed-descriptor");
    expect([test5.passed, failsTest5]).toEqual([17, false]);
    expect(lines).toContain("entry(param) == null ? 0");
    expect(findings.find(({ rule }) => rule === "format").lines).toContain("fs.format(param); break;");
  });

  it("follows a block that does not exist to the line that wrote its number", async () => {
    const { findings } = await checked([{
      file: "FileSystem.java",
      sound: "superblock.returnBlock(block);",
      broken:
        "{ superblock.returnBlock(block); SysLib.rawwrite(block, java.util.Arrays.copyOf(new byte[] { -1 }, 512)); }",
    }]);
    expect(findings[0].clues.slice(-2)).toEqual([
      "It asked the disk to read block -16777216, which does not exist.",
      expect.stringMatching(
        /^Guess: it took that number from the start of block \d+, .* at FileSystem.java:138$/,
      ),
    ]);
  });

  it("follows a wrong byte to its block, and to the index block that led there", async () => {
    const { findings } = await checked([bug("half of the index block is cleared")]);
    const { calls, clues } = findings.find(({ rule }) => rule === "large-file");
    expect(calls.at(-1)).toBe("read(fd, 71,681 bytes)");
    expect(clues[0]).toMatch(
      /^Byte 71,168 of the file came from block 0, which was last written at FileSystem/,
    );
    expect(clues[1]).toMatch(/^Guess: entry 128 of index block \d+ is wrong.* at Inode.java/);
  });
});
