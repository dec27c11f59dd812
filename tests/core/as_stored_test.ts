// A damaged disk is shown as it is, and what fsck has guessed is marked.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { describeBlock } from "../../core/inspect/describe.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { Kernel } from "../../core/mod.ts";
import { noise, TestDisk } from "../support/damage.ts";
import { openShell } from "../support/kernel.ts";

function mounted(damage) {
  const disk = new TestDisk();
  damage(disk);
  const kernel = Kernel.boot({ image: disk.image });
  const files = new Inspector(kernel).snapshot().files;
  const fields = (block) => Object.fromEntries(describeBlock(kernel, block).fields);
  return { kernel, fields, file: (inode) => files.find((file) => file.inode === inode) };
}

const edit = (inode, change) => (disk) => disk.editInode(inode, (stored) => Object.assign(stored, change));
const DIRECT = [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

describe("the inspector on a damaged disk", () => {
  it("has an indirect pointer of 0, and none of the blocks that fsck guesses at", () => {
    const { file } = mounted(edit(2, { indirect: 0 }));
    expect(file(2)).toMatchObject({ length: 7000, indirect: 0, direct: DIRECT, blocks: DIRECT });
    expect(file(2).doubt).toMatch(/bytes from 5,632 on: they are fsck's guess/);
    expect(file(1).doubt).toBeUndefined();
  });

  it("has an empty index as empty", () => {
    const { file } = mounted((disk) => disk.write(17, new Uint8Array(512)));
    expect(file(2)).toMatchObject({ indirect: 17, index: [], blocks: DIRECT });
  });

  it("has a wrong length, and says how much can be read", () => {
    for (const length of [5000, -1]) {
      expect(mounted(edit(1, { length })).file(1)).toMatchObject({
        length,
        doubt: expect.stringMatching(/1,024/),
      });
    }
  });

  it("keeps the pointers behind a wild one in their places", () => {
    const { file, fields } = mounted((disk) => {
      disk.editInode(2, (inode) => inode.direct[0] = 5000);
      disk.setIndexEntry(17, { n: 0, value: -9 });
    });
    expect(file(2)).toMatchObject({ direct: [5000, ...DIRECT.slice(1)], index: [-9, 19, 20] });
    expect([7, 19].map((block) => fields(block)["reached by"])).toEqual([
      "direct pointer 1",
      "index entry 1",
    ]);
  });

  it("has the zeros that a clean disk keeps for no block", () => {
    const { kernel, file } = mounted((disk) => disk.editInode(1, (inode) => inode.direct.fill(0, 2)));
    expect(kernel.report.verdict).toBe("clean");
    expect(file(1).direct).toEqual([4, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
  });

  it("reads a link with the width that the list has", () => {
    const { fields } = mounted((disk) => disk.shortenLinks());
    expect([500, 993].map((block) => fields(block)["next free block"])).toEqual([
      "501",
      "-1, the end of the list",
    ]);
    expect(mounted((disk) => disk.setLink(40, -7)).fields(40)["next free block"]).toBe(
      "-7, which is no data block",
    );
  });
});

describe("the shell on a damaged disk", () => {
  const damaged = (damage, options?) => openShell(mounted(damage).kernel, options);

  it("lists the stored length, and marks only the files that fsck has touched", async () => {
    const { out } = damaged((disk) => [edit(1, { length: 5000 })(disk), disk.setEntry(4, { name: "a/b" })]);
    expect((await out("ls -l")).split("\n").slice(1, -1).map((row) => row.trim().split(/ +/).join(" ")))
      .toEqual([
        "3 0 0 0 empty",
        "2 7000 15 0 large",
        "4 20 1 0 lost-4 *",
        "1 5000 2 0 notes *",
      ]);
  });

  it("gives stat the stored pointers, and says what is a guess", async () => {
    expect(await damaged(edit(2, { indirect: 0 })).out("stat large"))
      .toMatch(/length {4}7000 \(11 blocks\).*indirect {2}0\n\* No pointer leads to its bytes from 5,632/s);
  });

  it("remarks on a file that is read, if it is fsck's work", async () => {
    const { out, remarks } = damaged((disk) => disk.write(0, noise(512)), { answers: [] });
    await out("wc -c notes; wc -c lost-5");
    expect(remarks).toEqual(['"lost-5": This is no file on the disk: fsck gathered it from block 0.']);
  });
});
