// Every call takes one path, and leaves one step.

import { threadsEndedIn } from "../../core/kernel/step.ts";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import CRC32 from "crc-32";
import { Inspector } from "../../core/inspect/inspector.ts";
import { Kernel, Test5 } from "../../core/mod.ts";
import { boot, openShell, outcome, settle, text } from "../support/kernel.ts";
import { apply, runAtRandom, tablesOf } from "../support/tables.ts";

function recording(kernel) {
  const steps = [];
  kernel.steps.listen((step) => steps.push(step));
  return steps;
}

describe("a step", () => {
  it("says who made which call, and what that read and changed", async () => {
    const { kernel, sys } = boot();
    sys.write(await sys.open("f", "w+"), "hello");
    sys.seek(3, 1, 0);
    const steps = recording(kernel);
    sys.write(3, "EY");
    expect(steps).toEqual([{
      tid: 1,
      by: "root",
      call: "write",
      file: "f",
      isSystemCall: true,
      args: [3, Uint8Array.of(69, 89), 2],
      value: 2,
      read: [],
      writes: [{ block: 5, offset: 1, before: Uint8Array.of(101, 108), after: Uint8Array.of(69, 89) }],
      tables: [{
        table: "entries",
        before: { id: 1, inode: 1, mode: "w+", position: 1 },
        after: { id: 1, inode: 1, mode: "w+", position: 3 },
      }],
      files: [{ kind: "write", file: "f", size: 5 }],
    }]);
  });

  it("keeps its bytes when the caller uses its buffer again", async () => {
    const { kernel, sys } = boot();
    sys.write(await sys.open("f", "w+"), "x");
    const [steps, buffer] = [recording(kernel), Uint8Array.of(1)];
    sys.write(3, buffer);
    buffer[0] = 2;
    expect(steps[0].args[1]).toEqual(Uint8Array.of(1));
    expect(steps[0].writes[0].after).toEqual(Uint8Array.of(1));
  });

  it("of a failed call has its error, and no write", () => {
    const { kernel, sys } = boot();
    sys.rawwrite(1, new Uint8Array(512));
    const steps = recording(kernel);
    sys.rawwrite(0, new Uint8Array(512)); // it is undone, because it would leave no disk
    expect(steps.at(-1)).toMatchObject({ value: -1, error: { code: "EINVAL" } });
    expect(steps.at(-1).writes).toEqual([]);
  });

  it("is committed before it is reported, and only if the call succeeded", () => {
    const { kernel, sys } = boot();
    const order = [];
    kernel.store = {
      commit: ({ call }) => order.push(`commit ${call}`),
      beforeErasing() {},
      sync: async () => {},
    };
    kernel.steps.listen(({ call }) => order.push(`report ${call}`));
    sys.list();
    sys.close(9);
    expect(order).toEqual(["commit list", "report list", "report close"]);
  });

  for (const seed of [1, 2, 3, 4, 5, 6]) {
    it(`can be applied forwards and backwards, as plain data, in random run ${seed}`, async () => {
      const kernel = Kernel.boot({ blocks: 100 });
      const look = ({ image, tables }) => ({ checksum: CRC32.buf(image), tables: structuredClone(tables) });
      const state = { image: kernel.image.slice(), tables: tablesOf(kernel) };
      const [steps, truths] = [[], [look(state)]];
      kernel.steps.listen((step) => {
        steps.push(step);
        truths.push(look({ image: kernel.image, tables: tablesOf(kernel) }));
      });
      await runAtRandom(kernel, { seed, count: 250 });
      expect(steps.length).toBeGreaterThan(200);
      for (const [n, step] of structuredClone(steps).entries()) {
        apply(state, step, "after");
        expect(look(state)).toEqual(truths[n + 1]);
      }
      for (const [n, step] of [...steps.entries()].reverse()) {
        apply(state, step, "before");
        expect(look(state)).toEqual(truths[n]);
      }
    });
  }
});

describe("an entry that one thread holds twice", () => {
  async function heldTwice() {
    const { kernel, sys } = boot();
    sys.dup2(await sys.open("f", "w+"), 7);
    return { kernel, sys };
  }

  it("counts both descriptors, and a child's copies of both", async () => {
    const { kernel, sys } = await heldTwice();
    expect(sys.tcb.fds.at(3).count).toBe(2);
    kernel.spawn({ parent: sys.tcb });
    expect(sys.tcb.fds.at(3).count).toBe(4);
  });

  it("loses only the descriptor that is closed", async () => {
    const { sys } = await heldTwice();
    sys.close(7);
    expect(sys.tcb.fds.files().map(({ fd }) => fd)).toEqual([3]);
    expect(await outcome(sys, sys.delete("f"))).toBe("EBUSY");
  });

  it("goes with the thread", async () => {
    const { kernel, sys } = await heldTwice();
    sys.exit();
    expect(kernel.fs.fileTable.fempty()).toBe(true);
  });

  it("is closed under both descriptors by a forced format", async () => {
    const { sys } = await heldTwice();
    sys.format(16, { force: true });
    expect(sys.tcb.fds.files()).toEqual([]);
  });
});

describe("a failure", () => {
  it("is what must throws, although a later call has succeeded", async () => {
    const { sys } = boot();
    await sys.put("ok", "");
    const [missing] = await Promise.all([sys.open("nope", "r"), sys.open("ok", "r")]);
    expect(() => sys.must(missing)).toThrow('there is no file "nope"');
  });

  it("is made up by must if no call has failed", () => {
    expect(() => boot().sys.must(-1)).toThrow("no call of this thread has failed");
  });

  const CALLS = {
    format: [0],
    open: ["", "x"],
    read: [0, new Uint8Array(1)],
    readBytes: [3, -1],
    write: [1, "x"],
    seek: [3, 0, 0],
    close: [3],
    delete: ["f"],
    fsize: [3],
    exec: [() => {}],
    join: [],
    exit: [],
    sleep: [0],
    cin: [],
    cout: ["x"],
    rawread: [0, new Uint8Array(512)],
    rawwrite: [5, new Uint8Array(512)],
    sync: [],
    list: [],
    stat: ["f"],
    rename: ["f", "g"],
    put: ["f", "x"],
    kill: [9],
    load: [new Uint8Array()],
  };
  for (const [call, args] of Object.entries(CALLS)) {
    it(`of ${call} after exit is ESRCH`, async () => {
      const { sys } = boot();
      sys.exit();
      expect(await outcome(sys, sys[call](...args))).toBe("ESRCH");
    });
  }

  it("of an exit that nobody called is not shown for Test6", async () => {
    const { kernel, sys } = boot();
    const steps = recording(kernel);
    await Test5(sys);
    await settle();
    expect(steps.filter(({ call }) => call === "exit").map(({ value }) => value)).toEqual([0]);
  });

  it("of an exit that nobody called is not shown for a killed job", async () => {
    const { kernel, out } = openShell();
    const inspector = new Inspector(kernel);
    await out("sleep 100 &");
    await settle();
    await out("kill 2");
    await settle();
    expect(inspector.snapshot().calls.map(({ call }) => call)).toEqual([
      'exec("ada")',
      "kill(2)",
      "sleep(100000)",
    ]);
  });
});

describe("the store and the listeners", () => {
  const storeWith = (parts) => ({ commit() {}, beforeErasing() {}, sync: async () => {}, ...parts });

  it("hear of a load, the store first, while the old files are still there", async () => {
    const { kernel, sys } = boot();
    const blank = kernel.image.slice();
    await sys.put("f", "old");
    const heard = [];
    kernel.store = storeWith({
      beforeErasing: (reason) => heard.push([reason, text(kernel.fs.readAll(kernel.fs.find("f")))]),
    });
    kernel.steps.listen(({ image, notice }) => heard.push([image.after.length, notice]));
    sys.load(blank);
    expect(heard).toEqual([
      ["load", "old"],
      [blank.length, "everyone's files were closed, because the disk was replaced"],
    ]);
  });

  it("hear of a thread's end, and can tell why", () => {
    const { kernel, sys } = boot();
    const [victim, steps] = [kernel.spawn(), recording(kernel)];
    sys.kill(victim.tcb.tid);
    expect(steps.flatMap(threadsEndedIn)).toEqual([2]);
    expect(victim.tcb.endReason).toBe("root (thread 1) ended your thread");
  });

  it("leave sync waiting for the store", async () => {
    const { kernel, sys } = boot();
    const { promise, resolve } = Promise.withResolvers<void>();
    kernel.store = storeWith({ sync: () => promise });
    const syncing = sys.sync();
    await settle();
    expect(sys.tcb.waiting).toEqual({ kind: "sync" });
    resolve();
    expect(await syncing).toBe(0);
  });
});
