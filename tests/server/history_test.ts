// The past, as a client gets it: `calls`, `at`, and the timelines that a page fetches.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo, unpackTimeline } from "../../core/timeline/timeline.ts";
import { Client, until } from "../support/client.ts";
import { imageWith, text } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

const latestStep = async (client) => Number((await client.out("calls -n 1")).match(/^\d+/)[0]);

const get = (server, path, token) =>
  fetch(server.url + path, { headers: { Authorization: `Bearer ${token}` } });

async function fetchTimeline(server, client, path = "timeline") {
  return unpackTimeline(await (await get(server, path, client.welcome.resume)).bytes());
}

describe("the room's history", () => {
  const start = stoppedAfterEach();

  /** Ada has written "hello world" in step 3 and sought to 0 in step 4. Since then she has deleted the file. */
  async function afterDemonstration(options?) {
    const server = await start(options);
    const ada = await server.operator({ name: "ada" });
    await ada.out("open notes w+; write 3 hello world; seek 3 0; read 3 2; close 3; rm notes");
    return { server, ada };
  }

  it("is listed by calls, a step a line, with starts, ends, formats and restores", async () => {
    const { server, ada } = await afterDemonstration();
    await (await server.connect({ name: "bob" })).run("exit");
    await ada.out("snapshot save s; format 16; snapshot restore s -y");
    const lines = (await ada.out("calls")).trimEnd().split("\n");
    expect(lines.map((line) => line.match(/^\d+/)[0])).toEqual(lines.map((_, i) => `${i + 1}`));
    expect(lines.join("\n")).toMatch(
      /^1 +ada \(thread 1\) started.*\n3 +ada \(thread 1\): write\(3, "hello world", 11\) = 11.*bob \(thread 2\) started.*exit\(\).*format\(16\).*load\(\)/s,
    );
    expect(await ada.out("calls -n 2")).toBe(`${lines.slice(-2).join("\n")}\n`);
    expect(await ada.out("calls -n 0")).toBe("");
  });

  it("is entered by at, which changes nothing and leaves no step", async () => {
    const { server, ada } = await afterDemonstration();
    const bob = await server.operator({ name: "bob" });
    const before = await ada.out("calls");
    expect(await ada.out("at 3 lsof")).toMatch(/1 +ada +3 +1 +w\+ +11 +1 +1 +notes/);
    expect(await ada.out("at 4 read 3 5")).toBe("hello");
    expect(await ada.out("at 5 read 3 5")).toBe("llo w");
    expect(await ada.out("n=4; at $n 'write 3 J; cat notes' ")).toBe("1\nJello world");
    expect(await ada.out("at 3 cat notes | wc -c > size")).toBe("");
    // Bob had not come yet, so he had no descriptors.
    expect(await bob.out("at 3 cat notes")).toBe("hello world");
    expect((await bob.run("at 4 read 3 5")).stderr).toContain("EBADF");
    expect(await ada.out("calls")).toBe(before);
    expect(await ada.out("ls")).toBe("");
  });

  it("gives a deleted file back", async () => {
    const { ada } = await afterDemonstration();
    expect(await ada.out("{ at 3 cat notes; } > notes; cat notes")).toBe("hello world");
    expect(await ada.out("{ at 3 yes; } | head -1")).toBe("y\n");
  });

  it("gives nobody more rights than they have now", async () => {
    const { server, ada } = await afterDemonstration();
    const [member, viewer] = [await server.connect(), await Client.connect(server.viewerLink)];
    for (const line of ["at 9 rawread 0", "at 9 format --force -y 16", "at 9 kill 1", "calls --clear"]) {
      expect((await member.run(line)).stderr).toMatch(/only the operator|not a child|may not/);
    }
    expect(await member.out("at 9 dump block 0")).toContain("for the operator only");
    expect(await ada.out("at 3 dump block 0")).toContain("freeList");
    expect((await viewer.run("at 9 touch x")).stderr).toContain("a viewer cannot");
    expect((await ada.run("at 3 room links")).stderr).toContain("needs a room");
    expect((await fetchTimeline(server, member, "history")).role).toBe("member");
    const refusal = await get(server, "history", "wrong");
    expect([refusal.status, (await refusal.json()).code]).toEqual([401, "EACCES"]);
  });

  it("does not let at wait for a thread that never runs, and lets Ctrl-C end it", async () => {
    const { server, ada } = await afterDemonstration();
    await ada.out("sharing exclusive; open f w");
    const [step, bob] = [await latestStep(ada), await server.connect()];
    expect((await bob.run(`at ${step} open f r`)).stderr).toContain("it would wait for ada (thread 1)");
    const from = bob.messages.length;
    const running = bob.run(`at ${step} 'echo in; sleep 600'`);
    await bob.next(({ stdout }) => stdout === "in\n", from);
    expect(await ada.out("ps")).not.toContain("waits");
    bob.send({ type: "interrupt" });
    expect((await running).status).toBe(130);
  });

  it("is cleared by the operator, for the inspectors too", async () => {
    const { server, ada } = await afterDemonstration();
    const watcher = await server.operator();
    const first = await watcher.ask({ type: "inspect", on: true }, "inspection");
    // Nobody was looking when these were made.
    expect(first.calls[1]).toMatchObject({ step: 3, file: "notes", call: 'write(3, "hello world", 11)' });
    await ada.out("calls --clear");
    const { calls, history } = await watcher.next(({ history }) => history?.cleared > 0);
    expect([calls, history]).toEqual([[], { id: first.history.id, first: 9, last: 8, cleared: 8 }]);
    expect((await ada.run("at 3 cat notes")).stderr).toBe(
      "at: step 3 is gone: the room has no steps now (ENOENT)\n",
    );
    expect(text(await (await get(server, "history", ada.welcome.resume)).bytes())).not.toContain("hello");
    expect(await latestStep(await server.connect())).toBe(9);
  });

  it("of the busiest room gives way when the server's limit is reached", async () => {
    const { server, ada } = await afterDemonstration({ limits: { histories: 1_000_000 } });
    await ada.out("for i in $(seq 300); do ls; done");
    const busy = await Client.connect((await ada.out("room new busy")).match(/http\S+/)[0]);
    await busy.out("for i in $(seq 20); do yes | head -c 100000 > f; done");
    expect(server.rooms.histories.size).toBeLessThanOrEqual(1_000_000);
    expect((await busy.run("at 1 ls")).stderr).toContain("step 1 is gone");
    expect(await ada.out("at 3 cat notes")).toBe("hello world");
  });

  it("outlasts the unloading of its room, unless the disk is changed meanwhile", async () => {
    const { server, ada } = await afterDemonstration({ limits: { idleRoomMs: 20 } });
    const [link] = (await ada.out("room new side")).match(/http\S+/);
    async function visit(line) {
      const client = await Client.connect(link);
      const { stdout, stderr } = await client.run(line);
      const room = await server.rooms.use("side");
      await client.close();
      await until(() => server.rooms.loaded().length === 1);
      await room.close();
      return stdout + stderr;
    }
    await visit("echo old > f; rm f; room readonly on");
    expect(await visit("at 6 cat f")).toBe("old\n");
    await Deno.writeFile(join(`${server.disk}.rooms`, "side", "DISK"), await imageWith("other"));
    await Deno.remove(join(`${server.disk}.rooms`, "side", "DISK.journal")).catch(() => {});
    expect(await visit("at 6 cat f")).toContain("there is no step 6");
  });
});

describe("a run to step through", () => {
  const start = stoppedAfterEach();
  const offerOf = (client) => client.messages.findLast(({ status }) => status !== undefined).replay;

  it("of Test5 has 19 chapters, each with its calls, its comparisons and its disk", async () => {
    const server = await start();
    const student = await server.connect({ terminal: true });
    await student.out("l Test5");
    expect(offerOf(student)).toEqual({ kind: "run", title: "Test5" });
    const timeline = await fetchTimeline(server, student);
    expect(timeline.chapters.map(({ title }) => parseInt(title))).toEqual(
      Array.from({ length: 19 }, (_, i) => i + 1),
    );
    expect(timeline.chapters.filter(({ comparisons, failure }) => comparisons.length === 0 || failure))
      .toEqual([]);
    const { title, first, last, comparisons } = timeline.chapters[11];
    expect([title, comparisons[0]]).toEqual(["12. reopen and read", {
      what: "fsize",
      expected: "6656",
      got: "6656",
    }]);
    expect(timeline.steps.slice(first - 1, last).map(({ call }) => call)).toEqual([
      "open",
      "fsize",
      "read",
      "close",
    ]);
    moveTo(timeline, last);
    expect(momentOf(timeline).inspection.files[2]).toMatchObject({
      name: "bothell",
      length: 6656,
      indirect: 16,
    });

    await student.close();
    await until(() => server.pacer.memory.held === 0);
  });

  it("of Test5 on too small a disk says which step failed, and why", async () => {
    const server = await start({ blocks: 100 });
    const operator = await server.operator({ terminal: true });
    expect((await operator.run("l Test5 --this-disk")).status).toBe(1);
    const { comparisons, failure } = (await fetchTimeline(server, operator)).chapters[16];
    expect([comparisons.at(-1).got, failure]).toEqual(["-1", expect.stringContaining("the disk is full")]);
  });

  it("of Test5 is traced, call by call between its results", async () => {
    const student = await (await start()).connect();
    const from = student.messages.length;
    await student.out("trace on; l Test5");
    const printed = student.messages.slice(from).map(({ stdout = "", stderr = "" }) => stdout + stderr).join(
      "",
    );
    expect(printed).toContain(
      ' 1. format(48): ok\nopen("css430", "w+") = 3  [blocks: wrote 1, 994]\n 2. open(',
    );
    expect(printed).toContain("[2] read(3, 16) = 16");
    expect((await student.run("l Test5 | tail -1")).stderr).toContain('delete("css430") = 0');
  });

  it("of a program is a stretch of the room's history, also when the program was interrupted", async () => {
    const student = await (await start()).connect({ terminal: true });
    const running = student.run("sh -c 'touch a; echo in; sleep 600'");
    await student.next(({ stdout }) => stdout === "in\n");
    student.send({ type: "interrupt" });
    await running;
    const offer = offerOf(student);
    const kill = Number((await student.out("calls")).match(/^(\d+) .*kill\(2\)/m)[1]);
    expect(offer).toMatchObject({ title: "sh", stretch: { first: 2, tid: 1 } });
    expect(offer.stretch.last).toBeGreaterThanOrEqual(kill);
    expect(offerOf(student)).toBeUndefined();
  });

  describe("of crash", () => {
    async function cutsOf(command) {
      const server = await start();
      const student = await server.connect({ terminal: true });
      await student.out("yes | head -c 5632 > big; open big a");
      const { stdout, stderr, status } = await student.run(command);
      if (status !== 0) return { stderr };
      const timeline = await fetchTimeline(server, student);
      const findings = timeline.steps.map((_, i) => {
        moveTo(timeline, i + 1);
        return momentOf(timeline).inspection.disk.findings;
      });
      return {
        stdout,
        timeline,
        findings,
        kinds: findings.map((each) => each.map(({ kind }) => kind).join()),
      };
    }

    it("has each cut with its findings", async () => {
      const { kinds, findings, timeline } = await cutsOf("crash write 3 x");
      expect(kinds).toEqual(["leaked-blocks", "leaked-blocks", "leaked-blocks", ""]);
      expect([findings[0][0].blocks, timeline.role]).toEqual([[16, 17], "member"]);
    });

    it("in another order damages the file, and with a journal does not", async () => {
      const { stdout, kinds } = await cutsOf("crash --order 4,1,2,3 write 3 x");
      const rows = stdout.split("\n").filter((line) => /^\d +\d/.test(line)).map((line) =>
        line.split(/ {2,}/)
      );
      expect(rows.map(([nth, block]) => `${nth}:${block}`)).toEqual(["4:1", "1:0", "2:17", "3:16"]);
      expect(rows.map((row) => row[4])).toEqual([
        ...Array(3).fill("clean, write undone"),
        "clean, write done",
      ]);
      expect([kinds[0], kinds[3]]).toEqual([expect.stringContaining("free-and-used"), ""]);
      expect(rows[0][3]).toBe(`damaged: ${kinds[0].replaceAll(",", ", ")}`);
    });

    it("refuses an order that lacks a write, or is none", async () => {
      expect((await cutsOf("crash --order 4,1,2,2 write 3 x")).stderr).toContain(
        "each number from 1 to 4 once",
      );
      expect((await cutsOf("crash --order write 3 x")).stderr).toContain('as in 4,1,2,3, and is not "write"');
    });
  });
});
