// Who runs next, and who pays.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { connect } from "node:net";
import { Pacer, takeTurn } from "../../core/room/pacing/pacer.ts";
import { DENO_CLOCK, nextRound } from "../../server/clock.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { seeded } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

const MIB = 1024 * 1024;
const newPacer = (limits = {}) =>
  new Pacer(DENO_CLOCK, { memory: 64 * MIB, memoryOfUser: 8 * MIB, ...limits });

/** Keeps the event loop busy for longer than one turn. */
function overrun() {
  for (const end = performance.now() + 1.5; performance.now() < end;);
}

describe("the pacer", () => {
  it("lets a user work at once who has not worked", () => {
    expect(newPacer().openAccount().pace()).toBeUndefined();
  });

  it("makes a user rest who has used up a turn, and nobody else", async () => {
    const pacer = newPacer();
    const [busy, other] = [pacer.openAccount(), pacer.openAccount()];
    busy.pace();
    overrun();
    const rest = busy.pace();
    expect(rest).toBeDefined();
    expect(other.pace()).toBeUndefined();
    await rest;
  });

  it("does not let a user's rest pass while others work in the same round", async () => {
    const pacer = newPacer();
    const accounts = Array.from({ length: 5 }, () => pacer.openAccount());
    for (const account of accounts) {
      account.pace();
      overrun();
    }
    const rest = accounts[0].pace();
    expect(rest).toBeDefined();
    await rest;
  });

  it("soon ends a round in which many users' commands run interleaved", async () => {
    let now = 0;
    const pacer = new Pacer({ ...DENO_CLOCK, now: () => now }, { memory: MIB, memoryOfUser: MIB });
    const commands = Array.from({ length: 45 }, async () => {
      const account = pacer.openAccount();
      for (; now < 1000; now += 0.1) await takeTurn(() => account.pace());
    });
    await nextRound();
    const lasted = now;
    now = 1e6;
    await Promise.all(commands);
    expect(lasted).toBeLessThan(20);
  });

  it("gives each of many jobs that are ready together a round of its own", async () => {
    const account = newPacer().openAccount();
    const rounds = new Set();
    await Promise.all(
      Array.from({ length: 50 }, () => takeTurn(account.newTask()).then(() => rounds.add(nextRound()))),
    );
    expect(rounds.size).toBe(50);
  });

  it("serves another user's job before the second of one user's many", async () => {
    const pacer = newPacer();
    const [many, single] = [pacer.openAccount(), pacer.openAccount()];
    const order = [];
    const job = (account, name) => takeTurn(account.newTask()).then(() => order.push(name));
    await Promise.all([job(many, "many"), job(many, "many"), job(many, "many"), job(single, "single")]);
    expect(order.indexOf("single")).toBeLessThan(2);
  });

  it("lets a job run beside its user's endless command, and the command beside endless jobs", async () => {
    const account = newPacer().openAccount();
    const turns = { command: 0, job: 0 };
    async function endless(name, pace) {
      while (turns.command < 5 || turns.job < 5) {
        await takeTurn(pace);
        overrun();
        if (++turns[name] > 100) throw new Error(`The ${name} has taken every turn`);
      }
    }
    await Promise.all([endless("command", () => account.pace()), endless("job", account.newTask())]);
    expect(Math.min(turns.command, turns.job)).toBeGreaterThan(4);
  });
});

describe("the budget", () => {
  it("refuses a user more than their limit, but for a short request", () => {
    const { memory } = newPacer().openAccount();
    memory.take(8 * MIB);
    expect(() => memory.take(5000)).toThrow("the limit for one user is 8,388,608 bytes");
    expect(() => memory.take(100)).not.toThrow();
  });

  it("refuses those who hold much while it still has room for those who hold little", () => {
    const pacer = newPacer({ memory: 12 * MIB });
    pacer.openAccount().memory.take(8 * MIB);
    expect(() => pacer.openAccount().memory.take(2 * MIB)).toThrow("the server is short of memory");
    expect(() => pacer.openAccount().memory.take(MIB)).not.toThrow();
  });

  it("keeps a reservation as it was if it cannot grow", () => {
    const pacer = newPacer();
    const reservation = pacer.openAccount().memory.reserve();
    reservation.resize(MIB);
    expect(() => reservation.resize(9 * MIB)).toThrow("too much memory");
    reservation.resize(10);
    expect(pacer.memory.held).toBe(10);
  });
});

describe("a server with little memory", () => {
  const start = stoppedAfterEach();
  const line = `echo ${"x".repeat(200_000)}`;

  async function queueAndLeave(server) {
    const client = await server.connect();
    client.send({ type: "command", id: 1, line: "sleep 1000" });
    for (let id = 2; id < 11; id++) client.send({ type: "command", id, line });
    await client.ask({ type: "ping" }, "pong");
    await client.drop();
    return client.messages.filter(({ type }) => type === "error");
  }

  it("counts the requests of threads that are away, refuses more, and still serves others", async () => {
    const server = await start({ limits: { memory: 6 * MIB } });
    expect(await queueAndLeave(server)).toEqual([]);
    const [refusal] = await queueAndLeave(server);
    expect(refusal).toMatchObject({
      id: expect.any(Number),
      code: "EAGAIN",
      message: expect.stringContaining("short of memory"),
    });
    expect(await (await server.connect()).out("echo hi > f; cat f")).toBe("hi\n");
  });

  const HOGS = {
    "jobs": "sleep 100 &".repeat(200),
    "the words of a line": `echo${" a".repeat(9000)}`,
    "a line that waits for its end in a pipe": "cat big big big big big big big | grep y",
    "what tail keeps": "cat big big big big big big big | tail -c 1000000 | wc",
    "grep's automaton": "grep -Ec 'a[ab]{20}[cd]' mixed",
    "the crash lab's disks": "crash touch f",
  };
  for (const [what, hog] of Object.entries(HOGS)) {
    it(`counts ${what} against the user`, async () => {
      const client = await (await start({ limits: { memoryOfUser: MIB } })).connect();
      await client.out(`echo -n ${"x".repeat(130_000)} > big`);
      const below = seeded(1);
      await client.out(`echo ${Array.from({ length: 20_000 }, () => "ab"[below(2)]).join("")} > mixed`);
      expect((await client.run(hog)).stderr).toContain("the limit for one user is 1,048,576 bytes");
    });
  }

  it("refuses an upload that does not fit with 503", async () => {
    const server = await start({ limits: { memoryOfUser: 100_000 } });
    const response = await fetch(`${server.url}file?name=f`, {
      method: "PUT",
      body: new Uint8Array(130_000),
    });
    expect(response.status).toBe(503);
    expect((await response.json()).message).toContain("too much memory");
  });

  it("closes a socket whose unfinished frame does not fit", async () => {
    const client = await (await start({ limits: { memory: 300_000 } })).connect();
    client.socket.send("x".repeat(900_000), { fin: false });
    expect(await client.closed).toMatchObject({
      code: 1013,
      reason: expect.stringContaining("short of memory"),
    });
  });

  it("counts the jobs in the crash lab like any others", async () => {
    const client = await (await start({ limits: { memoryOfUser: 2 * MIB } })).connect();
    expect((await client.run(`crash '${"sleep 100 &".repeat(200)}'`)).stderr).toContain("too much memory");
  });

  it("gets back what unread downloads on one connection held, when that is lost", async () => {
    const server = await start();
    const socket = connect(server.port, "127.0.0.1").pause();
    const { key } = credentialsOf(server.operatorLink);
    socket.write(`GET /disk HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${key}\r\n\r\n`.repeat(60));
    await until(() => server.pacer.memory.held > 8 * MIB);
    socket.destroy();
    await until(() => server.pacer.memory.held === 0);
  });

  it("gets all of it back when everyone has gone", async () => {
    const server = await start({ limits: { awayMs: 1 } });
    const [client, deaf] = [await server.connect(), await Client.connect(server.joinLink)];
    await client.out(
      "yes | head -c 100000 > big; cat big * | tail | wc; crash touch f; l Test7; tail -f big &",
    );
    client.send({ type: "input", text: "never read" });
    deaf.socket.pause();
    for (let id = 1; id < 200; id++) deaf.send({ type: "command", id, line: "cat big" });
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    await (await fetch(`${server.url}disk`, { headers })).arrayBuffer();
    await (await fetch(`${server.url}file?name=up`, { method: "PUT", body: "text" })).json();
    await queueAndLeave(server);
    await until(() => server.rooms.loaded()[0].sessions()[1].outbox.catchingUp() !== undefined);
    expect(server.pacer.memory.held).toBeGreaterThan(MIB);
    await Promise.all([client.close(), deaf.drop()]);
    await until(() => server.pacer.memory.held === 0);
  });
});
