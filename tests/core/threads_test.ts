import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Kernel, readFile } from "../../core/mod.ts";
import { boot, outcome, settle, text } from "../support/kernel.ts";

describe("threads", () => {
  it("join returns a child that ended before the call, and -1 when none is left", async () => {
    const { sys } = boot();
    const tid = sys.exec(() => {});
    await settle();
    expect(await sys.join()).toBe(tid);
    expect(await outcome(sys, sys.join())).toBe("ECHILD");
  });

  it("join returns children in the order in which they ended", async () => {
    const { sys, kernel } = boot();
    const [older, younger] = [kernel.spawn({ parent: sys.tcb }), kernel.spawn({ parent: sys.tcb })];
    younger.exit();
    older.exit();
    expect([await sys.join(), await sys.join()]).toEqual([younger.tcb.tid, older.tcb.tid]);
  });

  it("the end of a child does not end its parent's sleep", async () => {
    const { sys, kernel } = boot();
    const child = kernel.spawn({ parent: sys.tcb });
    const sleeping = sys.sleep(1e6);
    child.exit();
    sys.tcb.interrupt();
    expect(await outcome(sys, sleeping)).toBe("EINTR");
  });

  it("a read of no bytes from the terminal asks for no line", async () => {
    const lines = ["typed"];
    const terminal = { write() {}, readLine: () => Promise.resolve(lines.shift()) };
    await Kernel.boot().spawn({ terminal }).read(0, new Uint8Array());
    expect(lines).toEqual(["typed"]);
  });

  it("a program that throws is reported, and its files are closed", async () => {
    let printed = "";
    const sys = Kernel.boot().spawn({ terminal: { write: (_, bytes) => printed += text(bytes) } });
    sys.exec(async function faulty(child, [name]) {
      await child.open(name, "w");
      throw new Error("oops");
    }, { args: ["f"] });
    await sys.join();
    expect(printed).toBe("faulty: oops\n");
    expect(sys.delete("f")).toBe(0);
  });

  it("a thread's jobs end with it, and its other children live on", async () => {
    const { sys, kernel } = boot();
    await sys.open("f", "w");
    sys.exec((job) => job.sleep(1e6), { endsWithParent: true });
    const child = kernel.spawn({ parent: sys.tcb });
    await settle();
    sys.exit();
    expect(kernel.threads.all().map(({ tid, pid }) => [tid, pid])).toEqual([[child.tcb.tid, -1]]);
    expect(child.write(3, "x")).toBe(1);
    expect(await outcome(sys, sys.open("f", "r"))).toBe("ESRCH");
  });

  it("kill is for a parent and the operator, and frees the files", async () => {
    const { sys, kernel } = boot();
    const [parent, stranger] = [kernel.spawn({ role: "member" }), kernel.spawn({ role: "member" })];
    const child = kernel.spawn({ parent: parent.tcb });
    await stranger.open("f", "w");
    expect(await outcome(stranger, stranger.kill(child.tcb.tid))).toBe("EPERM");
    expect(await outcome(child, child.kill(parent.tcb.tid))).toBe("EPERM");
    expect(parent.kill(child.tcb.tid)).toBe(0);
    expect(sys.kill(stranger.tcb.tid)).toBe(0);
    expect(sys.delete("f")).toBe(0);
    expect(await outcome(sys, sys.kill(999))).toBe("ESRCH");
  });

  it("a thread may have 256 children", async () => {
    const { sys, kernel } = boot();
    for (let i = 0; i < 256; i++) kernel.spawn({ parent: sys.tcb });
    expect(await outcome(sys, sys.exec(() => {}))).toBe("EAGAIN");
    expect(sys.error.message).toContain("256");
  });

  it("an interrupt ends a sleep", async () => {
    const { sys } = boot();
    const sleeping = sys.sleep(1e6);
    sys.tcb.interrupt();
    expect(await outcome(sys, sleeping)).toBe("EINTR");
  });
});

describe("a viewer", () => {
  it("reads, changes nothing, and stands in nobody's way", async () => {
    const { sys, kernel } = boot({ sharing: "exclusive" });
    const viewer = kernel.spawn({ role: "viewer" });
    await sys.put("f", "abc");
    for (
      const call of [() => viewer.open("f", "a"), () => viewer.delete("f"), () => viewer.rename("f", "g")]
    ) {
      expect(await outcome(viewer, call())).toBe("EPERM");
    }
    const fd = await viewer.open("f", "r");
    const writing = await sys.open("f", "a");
    expect(text(await readFile(viewer, "f"))).toBe("abc");
    expect(sys.close(writing)).toBe(0);
    expect(sys.delete("f")).toBe(0);
    expect(await outcome(viewer, viewer.fsize(fd))).toBe("EBADF");
    await sys.put("g", "");
    await viewer.open("g", "r");
    expect(sys.format(8)).toBe(0);
    expect(viewer.tcb.fds.files()).toEqual([]);
  });
});

describe("exclusive sharing", () => {
  function room() {
    const kernel = Kernel.boot({ sharing: "exclusive" });
    const said = [];
    const terminal = { write: (_, bytes) => said.push(text(bytes)) };
    const [a, b, c, d] = ["a", "b", "c", "d"].map((name) => kernel.spawn({ name, terminal }));
    const waiters = async () => {
      await settle();
      return kernel.threads.all().filter(({ waiting }) => waiting).map(({ name }) => name);
    };
    return { kernel, said, waiters, a, b, c, d };
  }

  it("lets readers share, makes a writer wait, says for whom, and empties nothing meanwhile", async () => {
    const { said, waiters, a, b, c } = room();
    await a.put("f", "kept");
    await Promise.all([a.open("f", "r"), b.open("f", "r")]);
    const opening = c.open("f", "w");
    expect(said).toEqual(["open f w: waiting for a (thread 1), b (thread 2)\n"]);
    a.close(3);
    expect(await waiters()).toEqual(["c"]);
    expect(b.fsize(3)).toBe(4);
    b.exit();
    expect(c.fsize(await opening)).toBe(0);
  });

  it("is fair: a reader does not pass a waiting writer, and waiting readers go in together", async () => {
    const { waiters, a, b, c, d } = room();
    await a.put("f", "");
    await a.open("f", "r");
    b.open("f", "a"), c.open("f", "r"), d.open("f", "r");
    expect(await waiters()).toEqual(["b", "c", "d"]);
    a.close(3);
    a.open("f", "a"); // it asks again before the writer has run
    expect(await waiters()).toEqual(["a", "c", "d"]);
    b.close(3);
    expect(await waiters()).toEqual(["a"]);
  });

  it("lets those behind go on when a waiter is interrupted or killed", async () => {
    for (const cancel of [(b) => b.tcb.interrupt(), (b, a) => a.kill(b.tcb.tid)]) {
      const { a, b, c } = room();
      await a.put("f", "kept");
      await a.open("f", "r");
      const [writer, reader] = [b.open("f", "w"), c.open("f", "r")];
      cancel(b, a);
      expect(await outcome(b, writer)).toBe("EINTR");
      expect(c.fsize(await reader)).toBe(4);
    }
  });

  it("serves a long queue in order, and finds a cycle through it", async () => {
    const { kernel, a, b } = room();
    await Promise.all([a.open("f", "w"), b.open("g", "w")]);
    const served = [];
    const crowd = Array.from({ length: 600 }, async (_, place) => {
      const sys = kernel.spawn();
      await sys.open("f", place % 7 < 3 ? "a" : "r");
      served.push(place);
      sys.exit();
    });
    b.open("f", "r");
    expect(await outcome(a, a.open("g", "r"))).toBe("EDEADLK");
    a.close(3);
    await Promise.all(crowd);
    expect(served).toEqual([...crowd.keys()]);
  });

  it("refuses a wait for oneself", async () => {
    const { a } = room();
    await a.open("f", "w");
    expect(await outcome(a, a.open("f", "r"))).toBe("EDEADLK");
    expect(a.error.message).toBe("deadlock: a (thread 1) would wait in open f r for itself");
  });

  it("refuses the open that would close a cycle, and spells it out", async () => {
    const { a, b, c } = room();
    await Promise.all([a.open("x", "w"), b.open("y", "w"), c.open("z", "w")]);
    a.open("y", "r"), b.open("z", "r");
    expect(await outcome(c, c.open("x", "r"))).toBe("EDEADLK");
    expect(c.error.message).toBe(
      "deadlock: c (thread 3) would wait in open x r for a (thread 1); a (thread 1) waits in open y r for " +
        "b (thread 2); b (thread 2) waits in open z r for c (thread 3)",
    );
  });

  it("sees a cycle through join, whichever call closes it", async () => {
    const { kernel, a } = room();
    const child = kernel.spawn({ parent: a.tcb, name: "child" });
    await a.open("f", "w");
    const joining = a.join();
    expect(await outcome(child, child.open("f", "r"))).toBe("EDEADLK");
    expect(child.error.message).toContain("waits in join for child");
    a.tcb.interrupt();
    await joining;
    a.tcb.interrupted = false;
    child.open("f", "r");
    expect(await outcome(a, a.join())).toBe("EDEADLK");
  });

  it("sees no cycle through a join that another child can end", async () => {
    const { kernel, a } = room();
    const [first, second] = [kernel.spawn({ parent: a.tcb }), kernel.spawn({ parent: a.tcb })];
    await a.open("f", "w");
    const [joining, opening] = [a.join(), first.open("f", "r")];
    second.exit();
    expect(await joining).toBe(second.tcb.tid);
    a.close(3);
    expect(await opening).toBe(3);
  });

  it("turns every waiter away when the disk is replaced, so that none empties a restored file", async () => {
    const { kernel, a, b } = room();
    await a.put("f", "precious");
    const saved = kernel.image.slice();
    for (const replace of [() => a.load(saved), () => a.format(8, { force: true })]) {
      const c = kernel.spawn();
      await a.open("f", "r");
      const waiting = [outcome(b, b.open("f", "w")), outcome(c, c.put("f", "junk"))];
      replace();
      const replaced = kernel.image.slice();
      expect(await Promise.all(waiting)).toEqual(["ESTALE", "ESTALE"]);
      expect(kernel.image).toEqual(replaced);
      expect(kernel.fs.fileTable.fempty()).toBe(true);
    }
  });

  it("lets a waiter go on when the file is renamed away", async () => {
    const { waiters, a, b } = room();
    await a.open("f", "w");
    b.open("f", "w");
    expect(await waiters()).toEqual(["b"]);
    a.rename("f", "g");
    expect(await waiters()).toEqual([]);
  });

  it("makes put wait too, and lets everyone in when the rule goes back to unix", async () => {
    const { kernel, waiters, a, b } = room();
    await a.open("f", "w");
    const putting = b.put("f", "abc");
    expect(await waiters()).toEqual(["b"]);
    kernel.sharing = "unix";
    expect(await putting).toBe(3);
  });
});
