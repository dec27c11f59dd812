// The file system is read from the disk again, under threads that have files open.

import { asCall } from "../support/kernel.ts";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { boot, outcome, text } from "../support/kernel.ts";

const CAUSES = {
  "a freeze": ({ kernel }) => kernel.freeze(kernel.image.slice(), "the host's disk is full"),
  "a bug in a call": ({ sys }) => {
    const faulty = () => {
      throw new Error("a bug");
    };
    expect(() => asCall(sys, faulty)).toThrow("a bug");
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

    it("gives a later open an entry id that is not in use", async () => {
      const { sys, kernel } = boot();
      const first = await sys.open("f", "w");
      remount({ sys, kernel });
      const second = await sys.open("f", "r");
      expect(sys.tcb.fds.at(second).id).not.toBe(sys.tcb.fds.at(first).id);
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

describe("a freeze that goes back to an earlier disk", () => {
  it("moves a seek pointer back to the end of a file that is now shorter", async () => {
    const { sys, kernel } = boot();
    const fd = await sys.open("f", "w");
    sys.write(fd, "abc");
    const stored = kernel.image.slice();
    sys.write(fd, "def");
    kernel.freeze(stored, "the host's disk is full");
    kernel.thaw();
    sys.write(fd, "!");
    expect(sys.fsize(fd)).toBe(4);
  });

  it("ends the wait for a file that is now gone", async () => {
    const { sys, kernel } = boot({ sharing: "exclusive" });
    const stored = kernel.image.slice();
    const reader = kernel.spawn();
    await sys.open("f", "w");
    const opening = reader.open("f", "r");
    kernel.freeze(stored, "the host's disk is full");
    expect(reader.tcb.waiting).toBeUndefined();
    expect(await outcome(reader, opening)).toBe("ENOENT");
  });
});
