// The memory that a user makes the server hold, weighed after a garbage collection, against what it has counted.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { once } from "node:events";
import { connect } from "node:net";
import { Client, credentialsOf, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { eventually } from "../support/wait.ts";
import { startWeighedServer } from "../support/weighed.ts";

/** Compiled code and caches come to less than this, and each case would come to more. */
const NOISE = 3_000_000;
const TIMES = 20;

/** A short word, and half a megabyte of blanks. */
const PADDED = '$(p=$(printf %130000s ""); echo "a-rather-long-name-$i $p$p€")';
const BLANKS = " ".repeat(250_000);

const repeated = (body) => `for i in $(seq ${TIMES}); do ${body}; done`;

/** Each job runs `body` and stays. The line ends when all have run it. */
const inJobs = (body) =>
  `rm -f ran*; ${repeated(`{ ${body}; touch ran$i; sleep 600; } & :`)}; ` +
  repeated("until [ -e ran$i ]; do sleep 10ms; done");

const inThreads = (action) => Promise.all(Array.from({ length: TIMES }, (_, i) => action(i)));
const line = (text) => async (enter) => (await enter()).out(text);

/** Each gets the function that connects, as a member or with other fields in the hello. */
const CASES = {
  "a thread's name": line(
    repeated(`p=$(printf %130000s ""); name "€ a rather long name $i$p$p"; unset p; sleep 600 & :`),
  ),
  "the arguments of a function that has started a job": line(
    `f() { sleep 600 & }; ${repeated(`f ${PADDED}`)}`,
  ),
  "the arguments of a program that has started a job": line(repeated(`sh -c 'sleep 600 &' x ${PADDED}`)),
  "the variables of a subshell that has started a job": line(
    repeated(`(x="${PADDED}"; { unset x; sleep 600; } &)`),
  ),
  "the command of a call that failed": line(inJobs(`write 9 "${PADDED}" 2>/dev/null`)),
  "the name in a call that failed": line(inJobs(`open "${PADDED}" r 2>/dev/null`)),
  "the functions of each job": line(
    Array.from({ length: 3000 }, (_, i) => `f${i}() { :; }\n`).join("") + repeated("sleep 600 & :"),
  ),
  "a few bytes of a file in a pipe": line(
    'printf %130000s "" > f; { for i in $(seq 100); do head -c 1 f; done; touch piped; sleep 600; } | sleep 600 & ' +
      "until [ -e piped ]; do sleep 10ms; done",
  ),
  "the name in a hello": (enter) => inThreads(() => enter({ name: `€ a rather long name${BLANKS}` })),
  "the rest of a typed line": (enter) =>
    inThreads(async () => {
      const client = await enter();
      client.send({ type: "input", text: "€".repeat(250_000) });
      await client.out("read 0 1");
    }),
  async "the calls that an inspector shows"(enter) {
    const client = await enter();
    await client.ask({ type: "inspect", on: true }, "inspection");
    await inThreads((i) => client.call("open", { name: `€${i}${BLANKS}`, mode: "r" }));
  },
  async "the answers to a question"(enter, server) {
    await (await enter(credentialsOf(server.operatorLink))).out("ask echo 1");
    await inThreads(async (i) => (await enter()).out(`i=${i}; f() { answer "$1"; }; f ${PADDED}`));
  },
};

describe("what users make the server hold", () => {
  const start = stoppedAfterEach(startWeighedServer);

  it("is counted, or small, and is given back", async () => {
    const server = await start();
    // What goes through a pipe stays in the room's history, which has a limit of its own.
    const uncounted = () =>
      server.weigh().then(({ heap, buffers, users, histories }) => heap + buffers - users - histories);
    const tooLarge = {};
    for (const [what, action] of Object.entries(CASES)) {
      const clients = [];
      const enter = (hello) =>
        Client.connect(server.joinLink, hello).then((client) => (clients.push(client), client));
      const before = await uncounted();
      await action(enter, server);
      const growth = await uncounted() - before;
      if (growth > NOISE) tooLarge[what] = growth;
      await Promise.all(clients.map((client) => client.close()));
      await eventually(async () => expect((await server.weigh()).users).toBe(0));
    }
    expect(tooLarge).toEqual({});
  });
});

describe("a user's budget", () => {
  const start = stoppedAfterEach();
  const TOO_MUCH = /needs too much memory/;

  it("counts watched files until they are no longer watched", async () => {
    const client = await (await start({ limits: { memoryOfUser: 500_000 } })).connect();
    const watch = (first) => client.run(`watch $(seq ${first} ${first + 999})`);
    for (const first of [1000, 2000]) expect((await watch(first)).status).toBe(0);
    expect((await watch(3000)).stderr).toMatch(TOO_MUCH);
    await client.out("unwatch $(seq 1000 1999)");
    expect((await watch(3000)).status).toBe(0);
  });

  it("counts the unread bytes of pipes, until they are read or their thread ends", async () => {
    const server = await start({ limits: { memoryOfUser: 500_000 } });
    const client = await server.connect();
    const fillPipe = () => client.run("set -- $(pipe); head -c 65536 /dev/zero >&$2");
    for (let i = 0; i < 4; i++) expect((await fillPipe()).status).toBe(0);
    expect(server.pacer.memory.held).toBeGreaterThan(4 * 65_536);
    for (let i = 0; i < 3; i++) await fillPipe();
    expect((await fillPipe()).stderr).toMatch(TOO_MUCH);
    await client.out("head -c 65536 <&3 > /dev/null; close 5");
    expect((await fillPipe()).status).toBe(0);
    await client.close();
    await until(() => server.pacer.memory.held === 0);
  });

  it("counts the lines that history keeps", async () => {
    const server = await start();
    const client = await server.connect();
    const before = server.pacer.memory.held;
    for (let i = 0; i < 100; i++) await client.out(`: ${"€".repeat(200)}`);
    expect(server.pacer.memory.held - before).toBeGreaterThan(100 * 2 * 200 + 20_000);
  });

  it("is joined by one for the answers to a question, which outlast their threads", async () => {
    const server = await start();
    const [lecturer, student] = [await server.operator(), await server.connect()];
    await lecturer.out("ask echo 1");
    await student.out(`answer ${"x".repeat(200)}`);
    await lecturer.out("reveal");
    await Promise.all([lecturer.close(), student.close()]);
    await until(() => server.pacer.memory.held < 1000);
    expect(server.pacer.memory.held).toBeGreaterThan(2 * 200);
    await server.rooms.close();
    expect(server.pacer.memory.held).toBe(0);
  });

  it("counts the tables of a private copy", async () => {
    const operator = await (await start({ limits: { memoryOfUser: 2_000_000 } })).operator();
    await operator.out("format 2136");
    await operator.out("format 64; at 1 ls");
    expect((await operator.run("at 2 ls")).stderr).toMatch(TOO_MUCH);
  });

  it("counts the jobs that nobody has waited for", async () => {
    const server = await start();
    const client = await server.connect();
    await client.out("for i in $(seq 100); do : & done >/dev/null");
    await until(() => server.rooms.loaded()[0].kernel.threads.all().length === 1);
    const held = server.pacer.memory.held;
    await client.out("wait; x=");
    expect(held - server.pacer.memory.held).toBeGreaterThan(100 * 200);
  });
});

describe("a hello that waits for its answer", () => {
  const start = stoppedAfterEach();

  it("counts against the server's budget", async () => {
    const server = await start({ limits: { memory: 1_000_000 } });
    const refusal = await Client.connect(server.url, { key: "x".repeat(600_000) }).catch((error) => error);
    expect(refusal.message).toMatch(/^the server is short of memory/);
    expect(server.pacer.memory.held).toBe(0);
  });
});

describe("an HTTP request", () => {
  const start = stoppedAfterEach();

  it("counts until it is answered", async () => {
    const server = await start({ limits: { memory: 40_000 } });
    const upload = connect(server.port, "127.0.0.1");
    upload.write("PUT /file?name=f HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n");
    await until(() => server.pacer.memory.held > 0);
    const refused = await fetch(`${server.url}role`);
    expect([refused.status, (await refused.json()).code]).toEqual([503, "EAGAIN"]);
    upload.destroy();
    await until(() => server.pacer.memory.held === 0);
  });

  it("ends its connection if it does not fit behind the others", async () => {
    const server = await start({ limits: { memory: 1_000_000 } });
    const request = "GET /role HTTP/1.1\r\nHost: localhost\r\n\r\n";
    async function answersTo(count) {
      const socket = connect(server.port, "127.0.0.1").on("error", () => {});
      let heard = "";
      socket.on("data", (data) => heard += data);
      socket.write(request.repeat(count - 1) + request.replace("\r\n", "\r\nConnection: close\r\n"));
      await once(socket, "close");
      return heard.split("HTTP/1.1 ").length - 1;
    }
    expect(await answersTo(20)).toBe(20);
    expect(await answersTo(100)).toBeLessThan(100);
    await until(() => server.pacer.memory.held === 0);
  });
});
