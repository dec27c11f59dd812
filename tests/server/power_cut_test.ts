// The power fails at every write, flush and rename in turn, and then again during recovery.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { crc32 } from "node:zlib";
import { Kernel } from "../../core/mod.ts";
import { bootStored } from "../../server/storage/machine.ts";
import { FailingFiles } from "../support/failing_files.ts";
import { blocksTakenOn, bytes, requireClean, seeded, settle } from "../support/kernel.ts";

const PATH = "/data/DISK";
const BLOCKS = 48;
const CALLS = 40;

const fingerprint = (image) => `${image.length} ${crc32(image)}`;

async function randomCall(sys, random) {
  const [name, fd] = [`f${random(3)}`, 3 + random(2)];
  const choice = random(40);
  if (choice < 8) await sys.open(name, ["w", "w+", "a"][random(3)]);
  else if (choice < 20) sys.write(fd, bytes(random(1500), choice));
  else if (choice < 29) await sys.put(name, bytes(random(7000), choice), { append: random(2) === 0 });
  else if (choice < 32) sys.close(fd);
  else if (choice < 35) sys.delete(name);
  else if (choice < 38) sys.rename(name, `f${random(3)}`);
  else if (choice < 39) sys.format(4 + random(20), { force: true });
  else sys.load(Kernel.boot({ blocks: 30 + random(40) }).image); // a restore, to a disk of another size
}

/** The disk after each call, and how many of them were acknowledged before the power failed. */
async function runUntilCut(files, seed) {
  const random = seeded(seed);
  const run = { history: [fingerprint(Kernel.boot({ blocks: BLOCKS }).image)], acknowledged: 0 };
  const { kernel, store } = await bootStored(PATH, { files, blocks: BLOCKS }).catch((): any => ({}));
  if (!kernel) return run;
  const sys = kernel.spawn();
  for (let call = 1; call <= CALLS && !store.failure; call++) {
    await randomCall(sys, random);
    run.history.push(fingerprint(kernel.image));
    store.whenDurable((failure) => failure ?? store.failure ?? (run.acknowledged = call));
    // Some calls share a commit, some have their own, and some run beside a checkpoint.
    if (random(6) === 0) store.checkpoint();
    for (let rounds = random(5); rounds > 0; rounds--) await settle();
  }
  await store.close().catch(() => {});
  return run;
}

describe("a power cut", () => {
  it("leaves a consistent disk with every acknowledged call, at 2,000 points and more", async () => {
    const seen = { cuts: 0, recoveryCuts: 0, lostUnacknowledged: 0 };
    for (let seed = 1; seen.cuts < 2000; seed++) {
      for (let cutAt = 1;; cutAt++) {
        const files = new FailingFiles(new Map(), cutAt);
        const { history, acknowledged } = await runUntilCut(files, seed);
        if (!files.isCut) break;
        seen.cuts++;

        const random = seeded(seed * 1000 + cutAt);
        const recovering: any = new FailingFiles(files.afterCut(random), 1 + random(18));
        await bootStored(PATH, { files: recovering, blocks: BLOCKS }).catch(() => {});
        if (recovering.isCut) seen.recoveryCuts++;

        const last: any = new FailingFiles(recovering.afterCut(random));
        const { kernel, store } = await bootStored(PATH, { files: last, blocks: BLOCKS });
        await store.close();
        requireClean(kernel.image);
        const survived = history.lastIndexOf(fingerprint(kernel.image));
        expect({ seed, cutAt, hasAll: survived >= acknowledged }).toEqual({ seed, cutAt, hasAll: true });
        const left = last.afterCut(random);
        expect(fingerprint(left.get(PATH))).toBe(history[survived]);
        expect([...left.keys()].filter((name) => name.includes("set-aside"))).toEqual([]);
        if (survived < history.length - 1) seen.lostUnacknowledged++;
      }
    }
    // Otherwise the double would prove nothing.
    expect(seen.recoveryCuts).toBeGreaterThan(500);
    expect(seen.lostUnacknowledged).toBeGreaterThan(500);
  });

  it("leaves free the blocks of a file that was deleted while it was open, at every point", async () => {
    const actions = [
      (sys) => sys.put("f", bytes(7000)),
      (sys) => sys.open("f", "a"),
      (sys) => sys.delete("f"),
      (_, store) => store.checkpoint(),
      (sys) => sys.write(3, bytes(2000)),
      (sys) => sys.close(3),
    ];
    let orphans = 0;
    for (let cutAt = 1;; cutAt++) {
      const files: any = new FailingFiles(new Map(), cutAt);
      const first = await bootStored(PATH, { files, blocks: BLOCKS }).catch(() => undefined);
      first?.kernel.setRules({ ruleSet: "linux" });
      const sys = first?.kernel.spawn();
      let done = 0;
      for (; first && done < actions.length; done++) {
        await actions[done](sys, first.store);
        if (await new Promise((resolve) => first.store.whenDurable(resolve)) || files.isCut) break;
      }
      await first?.store.close().catch(() => {});
      if (!files.isCut) break;

      // The power fails again at each point of the start that frees them.
      for (let again = 1, isCut = true; isCut; again++) {
        const random = seeded(cutAt * 1000 + again);
        const recovering: any = new FailingFiles(files.afterCut(random), again);
        await bootStored(PATH, { files: recovering, blocks: BLOCKS })
          .then(({ store }) => store.close()).catch(() => {});
        isCut = recovering.isCut;
        const last: any = new FailingFiles(recovering.afterCut(random));
        const { kernel, store } = await bootStored(PATH, { files: last, blocks: BLOCKS });
        await store.close();
        const [image, isNamed] = [last.afterCut(random).get(PATH), Boolean(kernel.fs.find("f"))];
        requireClean(image);
        expect({ cutAt, again, taken: blocksTakenOn(image) }).toEqual({
          cutAt,
          again,
          taken: isNamed ? 15 : 0,
        });
        if (done >= 3) expect(isNamed).toBe(false);
      }
      if (done === 3 || done === 4) orphans++;
    }
    expect(orphans).toBeGreaterThan(3);
  });
});
