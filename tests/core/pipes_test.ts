// Pipes, devices and descriptors 0 to 2, as a program that uses the library meets them.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { concat } from "../../core/base/bytes.ts";
import { kernelIn } from "../../core/kernel/kernel.ts";
import { redo, stateOf, undo } from "../../core/kernel/state.ts";
import { readFile } from "../../core/mod.ts";
import { packSteps, unpackSteps } from "../../core/timeline/packed_steps.ts";
import { Unpacker } from "../../core/timeline/packing.ts";
import { publicStep } from "../../core/timeline/rights.ts";
import { boot, bytes, openShell, outcome, settle, text } from "../support/kernel.ts";

describe("descriptors 0 to 2", () => {
  it("can be copied, replaced and closed, are inherited, and leave ftEnt null", async () => {
    const printed = [];
    const sys: any = boot().kernel.spawn({
      terminal: { write: (fd, bytes) => printed.push([fd, text(bytes)]) },
    });
    const [fd, saved] = [await sys.open("f", "w"), sys.dup(2)];
    sys.dup2(fd, 1);
    sys.exec((child) => child.cout("child "));
    await sys.join();
    sys.cout("parent");
    expect(sys.tcb.ftEnt.slice(0, 3)).toEqual([null, null, null]);
    expect([sys.close(1), await outcome(sys, sys.cout("lost")), await sys.open("f", "r")]).toEqual([
      0,
      "EBADF",
      5,
    ]);
    sys.dup2(saved, 1);
    sys.cout("back");
    expect([text(await readFile(sys, "f")), printed]).toEqual(["child parent", [[2, "back"]]]);
  });
});

describe("a pipe", () => {
  it("carries more than it holds, in order, and ends when its last write end is closed", async () => {
    const { sys } = boot();
    const [read, write] = sys.pipe();
    let written;
    sys.exec(async (child) => written = await child.write(write, bytes(200_000)));
    sys.close(write);
    const pieces = [];
    for (let piece; (piece = await sys.readBytes(read, 7000)).length > 0;) pieces.push(piece);
    expect([written, concat(pieces)]).toEqual([200_000, bytes(200_000)]);
  });

  it("loses nothing of a program that does not await its writes", async () => {
    const { sys } = boot();
    const [read, write] = sys.pipe();
    sys.exec((child) => {
      child.dup2(write, 1);
      for (let i = 0; i < 100; i++) child.cout(`${i}`.padEnd(1000));
    });
    sys.close(write);
    let all = "";
    for (let piece; (piece = await sys.readBytes(read, 7000)).length > 0;) all += text(piece);
    expect(all.trim().split(/ +/).map(Number)).toEqual([...Array(100).keys()]);
  });

  it("tells each command that waits at it for whom, but only once", async () => {
    const { out, run } = openShell();
    await out("pipe; { for i in 1 2 3; do sleep 5ms; printf $i >&4; done; } & close 4");
    for (const line of ["head -c 2 <&3", "cat <&3"]) {
      expect((await run(line)).stderr).toMatch(/^read pipe:1: .*\n$/);
    }
  });

  it("is not made if only one descriptor is free", () => {
    const { kernel, sys } = boot();
    for (let i = 0; i < 28; i++) sys.dup(0);
    expect([sys.pipe(), sys.error.code, sys.dup(0), kernel.channels.all()]).toEqual([-1, "EMFILE", 31, []]);
  });

  it("ends a writer that has no reader, also while that waits", async () => {
    const { sys } = boot();
    const [read, write] = sys.pipe();
    const tid = sys.exec(async (child) => {
      child.close(read);
      while (await child.write(write, bytes(4096)) > 0);
    });
    await settle();
    sys.close(read);
    expect([await sys.wait(tid), await outcome(sys, sys.write(write, "x"))]).toEqual([141, "EPIPE"]);
  });

  it("gives each byte to one of several readers, and the end to all", async () => {
    const { sys } = boot();
    const [[read, write], got] = [sys.pipe(), []];
    for (let i = 0; i < 4; i++) {
      sys.exec(async (child) => {
        child.close(write);
        got.push(text(await child.readBytes(read, 1)));
      });
    }
    await settle();
    sys.write(write, "ab");
    sys.close(write);
    for (let i = 0; i < 4; i++) await sys.join();
    expect(got).toEqual(["a", "b", "", ""]);
  });

  it("says for whom its reader waits", async () => {
    const { run, sys } = openShell();
    await run("pipe; sleep 60 & close 4");
    const reading = run("read 3 1");
    await settle();
    const { stdout } = await openShell(sys.kernel).run("ps");
    expect(stdout).toContain("waits in read pipe:1 for ada (thread 2)");
    sys.kernel.threads.end(sys.kernel.threads.get(2));
    expect(await reading).toEqual({
      stdout: "",
      stderr: "read pipe:1: waiting for ada (thread 2)\n",
      status: 0,
    });
  });

  const DEADLOCKS = [
    ["pipe; read 3 1", "would wait in read for itself, whose descriptor 4 keeps the write end open"],
    ["pipe; { sleep 1ms; echo a >&4; } & cat <&3", "in read for itself, whose descriptor 4"],
    [
      "pipe; ( close 4; cat <&3 )",
      "in read for ada (thread 1), whose descriptor 4 keeps the write end open; ada",
    ],
    ["pipe; yes >&4", "in write for itself, whose descriptor 3 keeps the read end open"],
    ["pipe; x=$(close 4 | cat <&3 &)", "deadlock"],
  ];
  for (const [line, explanation] of DEADLOCKS) {
    it(`explains a wait that can never end: ${line}`, async () => {
      const { run, jobs } = openShell();
      expect((await run(line)).stderr + jobs[2]).toContain(explanation);
    });
  }

  it("counts against its maker's memory until it is gone", async () => {
    let held = 0;
    const reserve = () => {
      let size = 0;
      return { resize: (bytes) => [held, size] = [held + bytes - size, bytes] };
    };
    const { sys } = openShell(undefined, { reserve });
    const before = held;
    sys.write(sys.pipe()[1], bytes(60_000));
    expect(held - before).toBeGreaterThan(60_000);
    await sys.readBytes(3, 59_000);
    expect(held - before).toBeLessThan(5000);
    sys.exit();
    expect(held).toBe(before);
  });

  it("outlasts a format, and no later entry gets its id", async () => {
    const { sys } = boot();
    sys.write(sys.pipe()[1], "kept");
    sys.format(16);
    const fd = await sys.open("f", "w");
    expect([text(await sys.readBytes(3, 9)), sys.tcb.ftEnt[fd].id]).toEqual(["kept", 3]);
  });
});

describe("the steps of pipes and redirections", () => {
  it("go forwards and backwards when packed, and each state makes the same kernel again", async () => {
    const { kernel, run } = openShell(boot({ rules: "linux" }).kernel);
    const [states, steps] = [[stateOf(kernel)], []];
    kernel.steps.listen((step) => (steps.push(step), states.push(stateOf(kernel))));
    await run("pipe; write 4 ab; write 4 cd; read 3 3; close 0; seq 3000 | head -c 9000 > f 2>&1");
    await run("exec 5>> f; rm f; x=$(cat <<E\nhi\nE\n); sleep 0 < /dev/null 2>&- & wait; exit");
    const state = structuredClone(states[0]);
    const same = (a, b) => expect({ ...a, image: a.image.join() }).toEqual({ ...b, image: b.image.join() });
    const tablesOf = (state) => ({ ...state, image: undefined });
    const unpacked = unpackSteps(new Unpacker(packSteps(steps)));
    for (const [i, step] of unpacked.entries()) {
      redo(state, step);
      expect(tablesOf(state)).toEqual(tablesOf(states[i + 1]));
      expect(tablesOf(stateOf(kernelIn(states[i + 1])))).toEqual(tablesOf(state));
    }
    same(state, states.at(-1));
    for (const step of unpacked.toReversed()) undo(state, step);
    same(state, states[0]);
  });

  it("show others only the start of what is piped", async () => {
    const { kernel, out } = openShell();
    const steps = [];
    kernel.steps.listen((step) => steps.push(step));
    await out("printf '%40s' secret | wc");
    expect(text(packSteps(steps))).toContain("secret");
    expect(text(packSteps(steps.map(publicStep)))).not.toContain("secret");
  });
});
