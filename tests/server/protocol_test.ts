import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { ServerMessage } from "../../core/protocol/frames.ts";
import { Client, until } from "../support/client.ts";
import { bytes, requireClean } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("the protocol", () => {
  const start = stoppedAfterEach();

  it("lets two threads share a file, tells the other, and keeps it across a restart", async () => {
    const server = await start();
    const [ada, bob] = [await server.connect({ name: "ada" }), await server.connect({ name: "bob" })];
    expect(ada.welcome).toMatchObject({
      protocol: 1,
      tid: 1,
      pid: -1,
      name: "ada",
      role: "member",
      lastId: 0,
    });
    expect(await ada.out("open notes w+; write 3 hello")).toBe("3\n5\n");
    await until(() => bob.changes.length === 2);
    expect(bob.changes).toEqual([
      { kind: "create", file: "notes", size: 0, tid: 1, by: "ada" },
      { kind: "write", file: "notes", size: 5, tid: 1, by: "ada" },
    ]);
    expect(await bob.out("open notes r\r\nread 3 5\r\n")).toBe("3\nhello");
    expect((await bob.run("delete notes")).stderr).toMatch(/ada \(thread 1\), bob \(thread 2\)/);
    expect(ada.changes).toEqual([]);
    await server.restart();
    expect(await (await server.connect()).out("cat notes")).toBe("hello");
  });

  it("carries the eight calls, dup and dup2 with exact bytes, and answers a bad value with -1", async () => {
    const client = await (await start()).operator();
    const data = bytes(136_704).toBase64();
    const calls: any[] = [
      ["format", { files: 8 }, { value: 0 }],
      ["open", { name: "f", mode: "w+" }, { value: 3 }],
      ["write", { fd: 3, data }, { value: 136_704 }],
      ["seek", { fd: 3, offset: 0, whence: 0 }, { value: 0 }],
      ["read", { fd: 3, length: 2e9 }, { value: 136_704, data }],
      ["read", { fd: 3, length: -1 }, { value: -1, error: { code: "EINVAL" } }],
      ["seek", { fd: 3, offset: 0, whence: 7 }, { value: -1, error: { code: "EINVAL" } }],
      ["open", { name: "f", mode: "x" }, { value: -1, error: { code: "EINVAL" } }],
      ["write", { fd: 3, data: bytes(700_000).toBase64() }, { value: -1, error: { code: "EFBIG" } }],
      ["dup", { fd: 3 }, { value: 4 }],
      ["dup2", { fd: 4, to: 32 }, { value: -1, error: { code: "EBADF" } }],
      ["dup2", { fd: 4, to: 1 }, { value: 1 }],
      ["fsize", { fd: 1 }, { value: 136_704 }],
      ["close", { fd: 1 }, { value: 0 }],
      ["dup2", { fd: 4, to: 31 }, { value: 31 }],
      ["close", { fd: 4 }, { value: 0 }],
      ["close", { fd: 31 }, { value: 0 }],
      ["fsize", { fd: 99 }, { value: -1, error: { code: "EBADF" } }],
      ["close", { fd: 3 }, { value: 0 }],
      ["delete", { name: "f" }, { value: 0 }],
    ];
    for (const [call, fields, answer] of calls) {
      expect(await client.call(call, fields)).toMatchObject({ type: "result", ...answer });
    }
  });

  it("makes a pipe, and lets a write wait until the full pipe is read", async () => {
    const server = await start();
    const parent = await server.connect();
    expect(await parent.call("pipe")).toMatchObject({ value: 0, fds: [3, 4] });
    const child = await Client.connect((await parent.out("fork")).trim());
    const data = bytes(65_536).toBase64();
    expect((await parent.call("write", { fd: 4, data })).value).toBe(65_536);
    const writing = parent.call("write", { fd: 4, data: btoa("more") });
    await until(async () => /waits in write pipe:1 for .*thread 2/.test(await child.out("ps")));
    expect(await child.call("read", { fd: 3, length: 1e6 })).toMatchObject({ value: 65_536, data });
    expect((await writing).value).toBe(4);
    expect((await child.call("read", { fd: 3, length: 9 })).data).toBe(btoa("more"));
    for (const client of [parent, child]) await client.call("close", { fd: 3 });
    expect((await parent.call("write", { fd: 4, data })).error.code).toBe("EPIPE");
  });

  it("joins a user and a fork link's child by a pipe, which ends with its last writer", async () => {
    const parent = await (await start()).connect({ name: "ada" });
    const child = await Client.connect((await parent.out("pipe; fork")).split("\n")[1]);
    const reading = child.run("exec 4>&-; cat <&3");
    await child.next(({ stderr }) => stderr?.includes("waiting for ada (thread 1)"));
    await parent.out("echo hello >&4");
    await child.next(({ stdout }) => stdout === "hello\n");
    await parent.close();
    expect(await reading).toMatchObject({ stdout: "hello\n", status: 0 });
  });

  it("names what is wrong with a frame, and lives on", async () => {
    const server = await start();
    const client = await Client.open(server.url);
    expect((await client.ask({ type: "command", id: 1, line: "ls" }, "error")).message).toBe(
      "say hello first",
    );
    await client.ask({ type: "hello", unknown: "ignored" }, "welcome");
    const frames: any[] = [
      ["{", "not JSON"],
      ["null", "expected object"],
      [{ type: "dance" }, 'there is no type "dance"'],
      [{ type: "syscall", id: 1, call: "mount" }, 'there is no call "mount"'],
      [{ type: "syscall", id: 1, call: "close", fd: "3" }, "fd: Invalid input: expected number"],
      [{ type: "syscall", id: 1, call: "write", fd: 3, data: "!!" }, "data: Invalid base64"],
      [{ type: "command", line: "ls" }, "id: "],
      [{ type: "hello" }, "already said hello"],
    ];
    for (const [frame, cause] of frames) {
      expect(await client.ask(frame, "error")).toMatchObject({
        message: expect.stringContaining(cause),
        ...frame.id && { id: 1 },
      });
    }
    expect(await client.out("echo alive")).toBe("alive\n");
  });

  it("runs 5,000 requests that are sent at once, in order", async () => {
    const client = await (await start()).connect();
    await client.out("open f w");
    for (let i = 0; i < 5000; i++) {
      client.send({ type: "syscall", id: ++client.lastId, call: "write", fd: 3, data: "eA==" });
    }
    expect((await client.call("fsize", { fd: 3 })).value).toBe(5000);
    expect(client.messages.slice(2).map(({ id }) => id)).toEqual(
      Array.from({ length: 5001 }, (_, i) => i + 2),
    );
  });

  it("interrupts the running request alone, also when the interrupt comes right behind it", async () => {
    const client = await (await start()).connect();
    const quick = client.call("fsize", { fd: 3 });
    const runs = [client.run("sleep 999; echo never"), client.run("echo last")];
    client.send({ type: "interrupt" });
    expect((await quick).error.code).toBe("EBADF");
    const [interrupted, last] = await Promise.all(runs);
    expect(interrupted).toMatchObject({ stdout: "", status: 130 });
    expect(last).toMatchObject({ stdout: "last\n", status: 0 });
  });

  it("spares quick requests an interrupt that came too late for the one before them", async () => {
    const server = await start();
    const client = await server.connect();
    const [session] = server.rooms.loaded()[0].sessions();
    session.submit({ type: "syscall", id: 1, call: "open", name: "first", mode: "w" });
    session.submit({ type: "command", id: 2, line: "echo kept > f" });
    session.submit({ type: "command", id: 3, line: "sleep 999" });
    session.submit({ type: "command", id: 4, line: "cat f" });
    session.interrupt();
    expect((await client.next(({ id }) => id === 4)).stdout).toBe("kept\n");
    expect(client.messages.flatMap(({ status }) => status ?? []).slice(0, 2)).toEqual([0, 130]);
  });

  it("gives input to whatever reads the terminal, and asks questions of terminals only", async () => {
    const server = await start();
    const client = await server.operator({ terminal: true });
    const typing = client.run("cat > f; cat f");
    for (const text of ["one", "two\n", null]) client.send({ type: "input", text });
    expect((await typing).stdout).toBe("one\ntwo\n");
    const formatting = client.run("format 8");
    await client.next(({ action }) => action?.prompt?.includes("erases 1 file"));
    client.send({ type: "input", text: "no" });
    expect((await formatting).status).toBe(1);
    expect((await (await server.operator()).run("format 8")).stderr).toContain("-y");
  });

  it("sends a job's output without an id", async () => {
    const client = await (await start()).connect();
    expect(await client.out("echo hi & join")).toBe("[2]\n2\n");
    expect(client.messages).toContainEqual({ type: "output", stdout: "hi\n" });
  });

  it("shows control bytes in contents and names as escapes, and UTF-8 across blocks whole", async () => {
    const server = await start();
    const client = await server.connect({ name: "eve\x1b[2J\n" });
    await client.out(`open f w; write 3 ${"x".repeat(511)}é\\x1b]0,t\\x07\\xff`);
    expect((await client.out("cat f")).slice(510)).toBe("xé\\x1b]0,t\\x07\\xff");
    expect((await client.out("head -c 512 f; tail -c 8 f | head -c 1")).slice(510)).toBe("xé");
    expect(await client.out("who")).toContain("eve\\x1b[2J ");
    expect((await client.run("open \x1b[m r")).stderr).toContain('"\\x1b[m" is no file name');
  });

  it("makes a child of whoever opens a fork link, at most a member, while the parent lives", async () => {
    const server = await start({ fixedKeys: { member: "class" } });
    const parent = await server.operator();
    const link = (await parent.out("echo abcdef > f; open f r; fork")).split("\n")[1];
    const child = await Client.connect(link);
    expect(child.welcome).toMatchObject({ pid: parent.tid, role: "member" });
    expect([await child.out("read 3 2"), await parent.out("read 3 2")]).toEqual(["ab", "cd"]);
    expect((await child.run("room links")).stderr).toContain("fork link");
    await parent.out("exit");
    expect((await parent.closed).code).toBe(1000);
    expect(await child.out("read 3 2")).toBe("ef");
    await expect(Client.connect(link)).rejects.toThrow("fork link is not valid");
  });

  it("feeds the inspector only to those who show it: a snapshot, then updates", async () => {
    const server = await start();
    const [watcher, worker] = [await server.connect(), await server.connect()];
    expect(await watcher.ask({ type: "inspect", on: true }, "inspection")).toMatchObject({
      snapshot: true,
      threads: [{}, {}],
    });
    await worker.out("open f w; write 3 abc");
    expect((await watcher.next(({ entries }) => entries?.[0]?.seekPtr === 3)).snapshot).toBe(false);
    expect((await watcher.ask({ type: "peek", file: "f" }, "contents")).data).toBe(btoa("abc"));
    expect((await watcher.ask({ type: "block", block: 0 }, "block")).hex).toBeUndefined();
    expect(worker.messages.filter(({ type }) => type === "inspection")).toEqual([]);
  });

  it("answers any frames with valid ones, and keeps the disk consistent", async () => {
    const server = await start({ blocks: 60 });
    const client = await server.operator();
    const number = fc.oneof(fc.integer({ min: 2, max: 5 }), fc.double(), fc.maxSafeInteger());
    const name = fc.oneof(fc.constantFrom("a", "b", "r", "w", "w+"), fc.string({ unit: "binary" }));
    const frame = fc.record({
      type: fc.constantFrom(
        ...Array(8).fill("syscall"),
        "block",
        "peek",
        "complete",
        "inspect",
        "link",
        "hello",
        "ping",
      ),
      call: fc.constantFrom("open", "open", "read", "write", "write", "seek", "close", "delete", "fsize"),
      ...{ fd: number, length: number, offset: number, whence: number, block: number, on: fc.boolean() },
      ...{ name, mode: name, file: name, line: name, data: fc.base64String({ maxLength: 900, size: "max" }) },
    });
    const spoiled = fc.tuple(
      frame,
      fc.constantFrom("type", "call", "fd", "name", "data", "id"),
      fc.jsonValue(),
    )
      .map(([frame, key, value]) => ({ ...frame, [key]: value }));
    for (
      const sample of await fc.sample(fc.oneof(frame, frame, spoiled, fc.json(), fc.string()), {
        seed: 430,
        numRuns: 4000,
      })
    ) {
      client.send(typeof sample === "string" ? sample : { id: ++client.lastId, ...sample });
    }
    client.lastId = Number.MAX_SAFE_INTEGER - 1;
    expect(await client.out("sync; echo alive > /dev/tty")).toBe("alive\n");
    expect(client.messages.filter((message) => !ServerMessage.safeParse(message).success)).toEqual([]);
    expect(client.messages.filter(({ code, error }) => (code ?? error?.code) === "EIO")).toEqual([]);
    expect(client.messages.filter(({ value }) => value > 0).length).toBeGreaterThan(20);
    requireClean(Deno.readFileSync(server.disk));
  });
});
