import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { concat } from "../../core/base/bytes.ts";
import { applyUpdate, blocksRecord, journalHeader, readJournal } from "../../core/disk/journal.ts";
import { boot, bytes } from "../support/kernel.ts";

async function history() {
  const { sys, kernel } = boot({ blocks: 40 });
  const images = [kernel.image.slice()];
  const records = [journalHeader("base")];
  kernel.steps.listen(({ writes }) => {
    records.push(blocksRecord(kernel.image, new Set(writes.map(({ block }) => block))));
    images.push(kernel.image.slice());
  });
  for (const size of [10, 700, 6000, 0]) await sys.put(`f${size % 3}`, bytes(size));
  return { images, journal: concat(records) };
}

describe("the journal reader", () => {
  it("reads the bytes of version 1", () => {
    const header = "5468726561644f53206a6f75726e616c00000001" + "0efba784" + "0000000100000001" + "61";
    expect(journalHeader("a").toHex()).toBe(header);
    const record = blocksRecord(new Uint8Array(1024).fill(7), new Set([1]));
    expect(record.toHex()).toBe("c68657d6" + "0000000200000208" + "00000400" + "00000001" + "07".repeat(512));
    expect(readJournal(concat([Uint8Array.fromHex(header), record]))).toMatchObject({
      version: 1,
      images: ["a"],
    });
  });

  it("gives a prefix of the history, however the bytes are cut, changed or added to", async () => {
    const { images, journal } = await history();
    expect(readJournal(journal).updates).toHaveLength(4);
    const flips = fc.array(fc.tuple(fc.nat(journal.length - 1), fc.nat(255)), { maxLength: 2 });
    const property = fc.property(
      flips,
      fc.nat(journal.length * 2),
      fc.uint8Array(),
      (flips, length, junk) => {
        const damaged = journal.slice();
        for (const [at, value] of flips) damaged[at] = value;
        const updates = readJournal(concat([damaged.subarray(0, length), junk]))?.updates ?? [];
        expect(updates.reduce(applyUpdate, images[0].slice()).toHex()).toBe(images[updates.length].toHex());
      },
    );
    await fc.assert(property, { seed: 430, numRuns: 1500 });
  });
});

describe("a journal that stops being readable", () => {
  const update = () => blocksRecord(bytes(1024), new Set([1]));

  it("is not damaged if its last record is cut short", () => {
    const journal = concat([journalHeader("a"), update(), update().subarray(0, -1)]);
    expect(readJournal(journal).isDamaged).toBe(false);
  });

  it("is damaged if its first record is cut short", () => {
    expect(readJournal(journalHeader("a").subarray(0, -1)).isDamaged).toBe(true);
  });

  it("is damaged if an intact record follows one that seems cut short", () => {
    const start = blocksRecord(bytes(2048), new Set([0, 1, 2, 3])).subarray(0, 100);
    expect(readJournal(concat([journalHeader("a"), start, update()])).isDamaged).toBe(true);
  });
});

describe("an update", () => {
  for (const [change, imageSize] of Object.entries({ shrinks: 512, grows: 2048 })) {
    it(`${change} the image to the size that it records`, () => {
      expect(applyUpdate(bytes(1024), { imageSize, blocks: new Map() }).length).toBe(imageSize);
    });
  }
});
