// Rights are those of the moment at which a call runs.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { readFile } from "../../core/mod.ts";
import { boot, outcome, text } from "../support/kernel.ts";

describe("a descriptor that is open for writing", () => {
  it("does not let a member write once the room is read-only", async () => {
    const { kernel } = boot();
    const member = kernel.spawn({ role: "member" });
    const fd = await member.open("f", "w");
    kernel.setRules({ readOnlyForMembers: true });
    expect(await outcome(member, member.write(fd, "x"))).toBe("EROFS");
  });

  it("does not let a viewer write who has inherited it", async () => {
    const { sys, kernel } = boot();
    const fd = await sys.open("f", "w");
    const viewer = kernel.spawn({ parent: sys.tcb, role: "viewer" });
    expect(await outcome(viewer, viewer.write(fd, "x"))).toBe("EPERM");
  });
});

describe("a member who waits for a file while the room turns read-only", () => {
  const calls = { open: (sys) => sys.open("f", "w"), put: (sys) => sys.put("f", "junk") };
  for (const [name, call] of Object.entries(calls)) {
    it(`is refused at the end of the wait in ${name}`, async () => {
      const { sys, kernel } = boot({ sharing: "exclusive" });
      const member = kernel.spawn({ role: "member" });
      await sys.put("f", "kept");
      const fd = await sys.open("f", "r");
      const waiting = call(member);
      kernel.setRules({ readOnlyForMembers: true });
      sys.close(fd);
      expect(await outcome(member, waiting)).toBe("EROFS");
      expect(text(await readFile(sys, "f"))).toBe("kept");
    });
  }
});

describe("the operator of a frozen disk", () => {
  const calls = {
    format: (sys) => sys.format(8),
    load: (sys) => sys.load(sys.kernel.image),
    rawwrite: (sys) => sys.rawwrite(500, new Uint8Array(512)),
  };
  for (const [name, call] of Object.entries(calls)) {
    it(`cannot ${name}`, async () => {
      const { sys, kernel } = boot();
      kernel.freeze(kernel.image.slice(), "the host's disk is full");
      expect(await outcome(sys, call(sys))).toBe("EROFS");
    });
  }
});
