// The file system is read from the disk again, under threads that have files open.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { boot, text } from "../support/kernel.ts";

const CAUSES = {
  "a freeze": ({ kernel }) => kernel.freeze(kernel.image.slice(), "the host's disk is full"),
  "a bug in a call": ({ sys, kernel }) => {
    const faulty = () => {
      throw new Error("a bug");
    };
    expect(() => kernel.transact({ thread: sys.tcb, touched: {} }, faulty)).toThrow("a bug");
  },
};

for (const [cause, remount] of Object.entries(CAUSES)) {
  describe(`the remount after ${cause}`, () => {
    it("leaves parent and child with one seek pointer", async () => {
      const { sys, kernel } = boot();
      await sys.put("f", "abcdef");
      const fd = await sys.open("f", "r");
      const child = kernel.spawn({ parent: sys.tcb });
      remount({ sys, kernel });
      await child.readBytes(fd, 2);
      expect(text(await sys.readBytes(fd, 2))).toBe("cd");
    });

    it("leaves two opens of a file with a seek pointer each", async () => {
      const { sys, kernel } = boot();
      await sys.put("f", "abcdef");
      const [first, second] = [await sys.open("f", "r"), await sys.open("f", "r")];
      sys.seek(second, 4, 0);
      remount({ sys, kernel });
      await sys.readBytes(first, 1);
      expect(text(await sys.readBytes(second, 2))).toBe("ef");
    });
  });
}
