// Under `rules linux`, Linux is the judge. Under the assignment's rules, a user is told where the two part.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { repair } from "../../core/fsck/mod.ts";
import { DEPARTURES } from "../../core/kernel/departures.ts";
import { check, Kernel, readFile } from "../../core/mod.ts";
import { EXAMPLES } from "../../core/programs/examples.ts";
import { RACE_EXAMPLES } from "../../core/programs/race_examples.ts";
import { boot, bytes, openShell, outcome, requireClean, text } from "../support/kernel.ts";
import { asShell, describeWithLinux, onLinux, randomCalls } from "../support/real_descriptors.ts";

const RANDOM_PROGRAMS = Number(Deno.env.get("PROGRAMS") ?? (Deno.env.has("QUICK") ? 30 : 200));

const freeBlocks = ({ fs }) => fs.superBlock.freeBlocks;

describeWithLinux("a program of system calls", () => {
  it("leaves the files that it leaves on this machine, and no block besides", async () => {
    const programs = Array.from({ length: RANDOM_PROGRAMS }, (_, i) => randomCalls(i + 1));
    const expected = onLinux(programs);
    for (const [i, lines] of programs.entries()) {
      const { kernel, sys, run } = openShell(Kernel.boot({ rules: "linux" }));
      const [program, files, empty] = [asShell(lines), {}, freeBlocks(kernel)];
      await sys.put("prog", program);
      await run("sh prog; rm prog");
      requireClean(kernel.image);
      for (const { name } of sys.list()) {
        files[name] = text(await readFile(sys, name));
        sys.delete(name);
      }
      expect({ program, files }).toEqual({ program, files: expected[i] });
      expect([freeBlocks(kernel), kernel.channels.all()]).toEqual([empty, []]);
    }
  });
});

describe("a file that is deleted while it is open", () => {
  async function deleted(length = 7000) {
    const { kernel, sys } = boot({ rules: "linux", inodes: 3 });
    const empty = freeBlocks(kernel);
    const fd = await sys.open("f", "w+");
    sys.write(fd, bytes(length));
    sys.must(sys.delete("f"));
    return { kernel, sys, fd, empty };
  }

  it("keeps its inode and its blocks until its last close, however that comes", async () => {
    for (
      const end of [(sys) => sys.close(3), (sys) => sys.dup2(0, 3), (sys) => sys.kernel.threads.end(sys.tcb)]
    ) {
      const { kernel, sys, fd, empty } = await deleted();
      const other = kernel.spawn();
      sys.close(sys.dup(fd));
      expect([await other.put("g", ""), await outcome(other, other.put("h", ""))]).toEqual([0, "ENOSPC"]);
      expect(freeBlocks(kernel)).toBe(empty - 15);
      end(sys);
      expect([freeBlocks(kernel), await other.put("h", "")]).toEqual([empty, 0]);
      requireClean(kernel.image);
    }
  });

  it("leaves a clean disk at any moment, whose next mount frees it", async () => {
    for (const length of [0, 1, 7000]) {
      const { kernel, empty } = await deleted(length);
      expect(check(kernel.image)).toMatchObject({ verdict: "clean", files: [] });
      const [booted, { sys: loader }] = [Kernel.boot({ image: kernel.image }), boot()];
      loader.load(kernel.image);
      for (const image of [booted.image, loader.kernel.image, kernel.exportImage()]) {
        const mounted = Kernel.mount({ image });
        expect([freeBlocks(mounted), mounted.fs.deletedFiles(), check(image).verdict]).toEqual([
          empty,
          [],
          "clean",
        ]);
      }
    }
  });

  it("is damage if its blocks are also another's, and a repair then frees none twice", async () => {
    const { kernel, sys } = await deleted(1);
    await sys.put("g", "kept");
    const [gone, kept] = [kernel.fs.inodes[1], kernel.fs.inodes[2]];
    const image = kernel.image.slice();
    new DataView(image.buffer).setInt16(512 + 32 * gone.iNumber + 8, kept.direct[0]);
    expect(check(image).writable).toBe(false);
    for (const disk of [image, repair(image).image]) {
      expect(text(await readFile(boot({ image: disk }).sys, "g"))).toBe("kept");
    }
    requireClean(Kernel.boot({ image: repair(image).image }).image);
  });

  it("is not freed by the crash lab's copy of its thread", async () => {
    const { out } = openShell(Kernel.boot({ rules: "linux" }));
    await out("seq 2000 > f; open f r; rm f");
    expect(await out("crash true")).toContain("wrote no block");
  });

  it("is not kept alive by a viewer", async () => {
    const { kernel, sys } = boot({ rules: "linux" });
    const [empty, viewer] = [freeBlocks(kernel), kernel.spawn({ role: "viewer" })];
    await sys.put("f", "x");
    await viewer.open("f", "r");
    sys.delete("f");
    expect([freeBlocks(kernel), await outcome(viewer, viewer.fsize(3))]).toEqual([empty, "EBADF"]);
  });
});

describe("an example", () => {
  for (const { name } of [...EXAMPLES, ...RACE_EXAMPLES]) {
    it(`prints the same under both rules: ${name}`, async () => {
      const sharing = /order/.test(name) ? "exclusive" : "unix";
      const [ours, linux] = await Promise.all(["threados", "linux"].map(async (rules) => {
        const json = await openShell().out(
          `race --json --rules ${rules} --sharing ${sharing} 'l ${name} 2> /dev/null'`,
        );
        return JSON.parse(json).outcomes.map(({ stdout }) => stdout).sort();
      }));
      expect(linux).toEqual(ours);
    });
  }
});

describe("a change of the rules", () => {
  it("leaves an appender appending", async () => {
    const { kernel, sys } = boot({ rules: "linux" });
    await sys.put("f", "old");
    const fd = await sys.open("f", "a");
    kernel.setRules({ ruleSet: "threados" });
    sys.write(fd, "new");
    expect(text(await readFile(sys, "f"))).toBe("oldnew");
  });

  it("is refused for a name that no rules have", () => {
    expect(() => Kernel.boot({ rules: "Linux" as any })).toThrow("threados or linux");
  });
});

describe("a call that Linux would answer differently", () => {
  const LINES: Record<keyof typeof DEPARTURES, string> = {
    lowest: "close 0; open f r",
    modes: "open f r+",
    keeps: "open f w+",
    startsAtEnd: "open f a",
    appends: "open g a; write 3 ab; seek 3 0; write 3 c",
    pastEnd: "open f r; seek 3 9",
    beforeStart: "open f r; seek 3 -1",
    rewinds: "open f r; read 3 1; echo > f",
    deletes: "open f r; rm f",
    replaces: "open f r; touch g; mv g f",
    size: "pipe; fsize 3",
  };
  const hintsFor = async (line, rules) => {
    const { run, remarks } = openShell(Kernel.boot({ rules }), { answers: [] });
    await run("printf abc > f");
    await run(`( ${line} )`);
    await run(`rm g; printf abc > f; ${line}`);
    return remarks.filter((remark) => remark.startsWith("on Linux"));
  };
  for (const [departure, line] of Object.entries(LINES)) {
    it(`gets one grey line, the first time: ${line}`, async () => {
      expect(await hintsFor(line, "threados")).toEqual([expect.stringContaining(DEPARTURES[departure])]);
      expect(await hintsFor(line, "linux")).toEqual([]);
    });
  }

  it("gets none where the answer is the same", async () => {
    const line =
      "open n w+; write 3 ab; seek 3 0; read 3 1; echo a >> f; cat f | wc; close 3; rm n; open no r";
    expect(await hintsFor(line, "threados")).toEqual([]);
  });
});
