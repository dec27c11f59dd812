// Connections that drop, stall, flood or never leave.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Client, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";

const isAway = async (observer, { tid }) =>
  new RegExp(`^ *${tid} .*away`, "m").test(await observer.out("who"));

describe("a thread whose connection drops", () => {
  const start = stoppedAfterEach();

  it("does not keep a free file from others while its output is paused", async () => {
    const server = await start({ sharing: "exclusive" });
    const [client, other] = [await server.connect(), await server.connect()];
    await other.out("yes | head -c 130000 > big; open f w; open later w");
    await client.out("echo hi >> f & cat later big big big big &");
    await client.drop();
    await until(() => isAway(other, client));
    await other.out("close 4");
    await until(() => server.rooms.loaded()[0].sessions()[0].outbox.catchingUp() !== undefined);
    expect(await other.out("close 3; cat f")).toBe("0\nhi\n");
  });

  it("is away, and comes back with its descriptors and the replies that it missed", async () => {
    const server = await start({ sharing: "exclusive" });
    const [client, other] = [await server.connect(), await server.connect()];
    await other.out("open gate w");
    await client.out("open f a; write 3 one");
    const request = { type: "command", id: 2, line: "cat gate; write 3 two" };
    await client.ask(request, "output");
    await client.drop();
    await until(() => isAway(other, client));
    await other.out("close 3");
    await until(() => other.changes.some(({ size }) => size === 6));

    const back = await server.connect({ resume: client.welcome.resume });
    expect(back.welcome).toMatchObject({ tid: client.tid, lastId: 2, resumed: true, following: ["f"] });
    expect(await back.next(({ status }) => status === 0)).toMatchObject({ id: 2, stdout: "3\n" });
    back.send(request);
    expect(await back.next(({ status }) => status === 0, back.messages.length)).toMatchObject({
      id: 2,
      stdout: "3\n",
    });
    expect(await back.out("seek 3 0 cur")).toBe("6\n");
    expect(await isAway(other, client)).toBe(false);
  });

  it("gets each frame once when it asks again for a request that still runs", async () => {
    const server = await start({ sharing: "exclusive" });
    const [client, other] = [await server.connect(), await server.connect()];
    await other.out("open first w; open second w");
    const request = { type: "command", id: 1, line: "cat first; echo a; cat second; echo b" };
    await client.ask(request, "output");
    await client.drop();
    await until(() => isAway(other, client));
    await other.out("close 3");
    await until(async () => (await other.out("ps")).includes("open second"));

    const back = await server.connect({ resume: client.welcome.resume });
    back.send(request);
    await back.ask({ type: "ping" }, "pong");
    await other.out("close 4");
    await back.next(({ status }) => status === 0);
    expect(back.messages.map(({ stdout }) => stdout).join("")).toBe("a\nb\n");
    expect(back.messages.filter(({ part }) => part === 0)).toHaveLength(1);
  });

  it("pauses rather than lose output while it is away", async () => {
    const server = await start({ sharing: "exclusive" });
    const [client, other] = [await server.connect(), await server.connect()];
    await other.out("open gate w");
    await client.ask({ type: "command", id: 1, line: "cat gate; yes | head -c 1500000" }, "output");
    await client.drop();
    await until(() => isAway(other, client));
    await other.out("close 3");
    const session = server.rooms.loaded()[0].sessions()[0];
    await until(() => session.outbox.catchingUp() !== undefined);
    const back = await server.connect({ resume: client.welcome.resume });
    await back.next(({ status }) => status === 0);
    expect(back.messages.map(({ stdout }) => stdout).join("")).toHaveLength(1_500_000);
  });

  it("never runs a request twice, even when its reply is no longer kept", async () => {
    const client = await (await start()).connect();
    await client.out("echo once >> f");
    await Promise.all(Array.from({ length: 1100 }, () => client.call("fsize", { fd: 3 })));
    const answer = await client.ask({ type: "command", id: 1, line: "echo once >> f" }, "error");
    expect(answer.id).toBe(1);
    expect(answer.code).toBe("ESTALE");
    expect(await client.out("cat f")).toBe("once\n");
  });

  it("is taken over from a socket that still seems open", async () => {
    const server = await start();
    const old = await server.connect();
    const taker = await server.connect({ resume: old.welcome.resume });
    expect((await old.closed).code).toBe(4001);
    expect(taker.tid).toBe(old.tid);
    expect(await isAway(taker, taker)).toBe(false);
  });

  it("ends at once on code 1000, soon when the page is left, and later after a drop", async () => {
    const server = await start({ limits: { leftMs: 20, awayMs: 3_600_000 } });
    const [observer, ...clients] = await Promise.all([0, 1, 2, 3, 4].map(() => server.connect()));
    for (const [i, client] of clients.entries()) await client.out(`open f${i} w`);
    await clients[0].drop();
    await clients[1].close(1000);
    await clients[2].close(1001);
    clients[3].send({ type: "leave" });
    await clients[3].close(4999);
    await until(async () => (await observer.out("lsof")).match(/f\d/g).length === 1);
    expect(await observer.out("lsof")).toContain("f0");
  });

  it("ends when its time is up, and its token then gives a new thread", async () => {
    const server = await start({ limits: { awayMs: 20 } });
    const [client, other] = [await server.connect(), await server.connect()];
    await client.out("open f w");
    await client.drop();
    await until(async () => (await other.run("delete f")).status === 0);
    expect((await server.connect({ resume: client.welcome.resume })).welcome).toMatchObject({
      tid: 3,
      resumed: false,
    });
  });
});

describe("the server", () => {
  const start = stoppedAfterEach();

  it("drops a peer that answers no ping, and keeps an idle one that does", async () => {
    const server = await start({ limits: { pingMs: 150 } });
    const idle = await server.connect();
    const dead = await Client.connect(server.url, {}, { autoPong: false });
    await dead.closed;
    await until(() => isAway(idle, dead));
    expect(await isAway(idle, idle)).toBe(false);
  });

  it("holds a peer that stops reading to a bounded backlog, and then drops it", async () => {
    const server = await start({ limits: { stallMs: 200 } });
    const [stalled, other] = [await server.connect(), await server.connect()];
    await stalled.out("yes | head -c 130000 > big");
    stalled.socket.pause();
    for (let id = 2; id < 600; id++) stalled.send({ type: "command", id, line: "cat big" });
    await until(() => isAway(other, stalled));
    stalled.socket.resume();
    await stalled.closed;
    expect(stalled.messages.filter(({ status }) => status === 0).length).toBeLessThan(300);
  });

  it("serves others beside an endless command, which its user can interrupt behind a full queue", async () => {
    const server = await start();
    const [busy, other] = [await server.connect(), await server.connect()];
    const endless = busy.run("touch started; yes | wc");
    await until(async () => await other.out("ls") === "started\n");
    for (let i = 0; i < 1023; i++) busy.send({ type: "syscall", id: ++busy.lastId, call: "fsize", fd: 3 });
    busy.send({ type: "interrupt" });
    expect((await endless).status).toBe(130);
  });

  it("makes a user wait who floods the others with changes, and drops none of them", async () => {
    const server = await start();
    const [flooder, other] = [await server.connect(), await server.connect()];
    const [room] = server.rooms.loaded();
    const flood = flooder.out(`touch a; ${"mv a b; mv b a;".repeat(1100)}`);
    await until(() => !room.sessions()[0].account.isRestedAt(performance.now() + 100));
    await flood;
    await until(() => other.changes.length >= 4401);
    expect(other.changes).toHaveLength(4401);
  });

  it("tells a killed thread's user, and frees its files", async () => {
    const server = await start();
    const [victim, operator] = [await server.connect(), await server.operator({ name: "boss" })];
    const sleeping = victim.run("open f w; sleep 999");
    await until(() => operator.changes.length > 0);
    await operator.out(`kill ${victim.tid}; delete f`);
    expect((await sleeping).status).toBe(130);
    expect(await victim.closed).toEqual({
      code: 4000,
      reason: "boss (thread 2) ended your thread",
    });
  });

  it("names the limit on frames, on the time until hello, on connections and on requests in flight", async () => {
    const server = await start({ limits: { helloMs: 300, connections: 2 } });
    const [big, flooder] = [await server.connect(), await server.connect()];
    await expect(server.connect()).rejects.toThrow("the limit is 2 connections");
    big.send("x".repeat(1024 * 1024 + 1));
    expect(await big.closed).toEqual({ code: 1009, reason: expect.stringContaining("1 MiB") });
    await until(() => isAway(flooder, big));
    expect((await (await Client.open(server.url)).closed).reason).toContain(
      "no hello came; the limit is 0.3 s",
    );

    const first = flooder.lastId + 1;
    for (let id = first; id <= first + 1024; id++) flooder.send({ type: "command", id, line: "sleep 999" });
    expect(await flooder.next(({ type }) => type === "error"))
      .toMatchObject({ id: first + 1024, message: expect.stringContaining("1,024 requests in flight") });
  });
});

describe("a reply", () => {
  const start = stoppedAfterEach();
  const FOLLOWERS = {
    "a close": (socket) => socket.close(1000),
    "a frame that is too large": (socket) =>
      socket._socket.write(Uint8Array.of(0x81, 0xff, 0, 0, 0, 0, 1, 0, 0, 0)),
    "the end of the stream": (socket) => socket._socket.end(),
  };

  async function pingWith(follow) {
    const client = await (await start()).connect();
    client.socket._socket.cork();
    client.send({ type: "ping" });
    follow(client.socket);
    client.socket._socket.uncork();
    return client;
  }

  for (const [follower, follow] of Object.entries(FOLLOWERS)) {
    it(`is sent although ${follower} came with its request`, async () => {
      const client = await pingWith(follow);
      await client.closed;
      expect(client.messages.at(-1)).toEqual({ type: "pong" });
    });
  }

  it("is not overtaken by the answer to a later WebSocket ping", async () => {
    const client = await pingWith((socket) => socket.ping());
    const latest = await new Promise((resolve) =>
      client.socket.once("pong", () => resolve(client.messages.at(-1)))
    );
    expect(latest).toEqual({ type: "pong" });
  });
});
