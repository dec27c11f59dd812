// What must not end the server, or leave it deaf.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { once } from "node:events";
import { connect } from "node:net";
import { Process, serveCommand } from "../deploy/processes.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { describeOnUnix } from "../support/platform.ts";
import { preloading, serveProcess, temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { eventually } from "../support/wait.ts";

describe("the server", () => {
  const start = stoppedAfterEach();
  const serve = stoppedAfterEach(serveProcess);
  const folder = stoppedAfterEach(temporaryFolder);

  it("unloads a room that was deleted, made again and asked for, all at once", async () => {
    const server = await start({ limits: { idleRoomMs: 50 } });
    const [deleter, maker] = [await server.operator(), await server.operator()];
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    const statuses = new Set();
    const repeat = async (action) => {
      for (let i = 0; i < 60; i++) await action();
    };
    const visit = async () => {
      const response = await fetch(`${server.url}r/x/file?name=f`, { headers });
      statuses.add((await response.json()).code);
    };
    await Promise.all([
      repeat(() => deleter.run("room delete x -y")),
      repeat(() => maker.run("room new x")),
      ...[1, 2, 3].map(() => repeat(visit)),
    ]);
    await until(() => server.rooms.loaded().length === 1);
    expect([...statuses]).not.toContain("EIO");
  });

  it("outlives a timer that throws and a promise that nobody awaits", async () => {
    const { dir, disk } = await folder();
    const bomb = `const timer = setInterval(() => {
      if (![...Deno.readDirSync(${JSON.stringify(dir)})].some(({ name }) => name === "now")) return;
      clearInterval(timer);
      Promise.reject(new Error("planted promise"));
      throw new Error("planted timer");
    }, 5);
    Deno.unrefTimer(timer);`;
    const server = await serve(["--disk", disk], preloading(bomb));
    await Deno.writeTextFile(`${dir}/now`, "");
    await until(() => /planted timer/.test(server.output) && /planted promise/.test(server.output));
    expect(await (await Client.connect(server.joinLink)).out("echo alive")).toBe("alive\n");
  });

  it("does not report success after an unexpected error at the start", async () => {
    const { disk } = await folder();
    const bomb = `Deno.realPath = () => Promise.reject(new TypeError("planted"))`;
    const { code, stderr } = await threados(["serve", "--port", "0", "--disk", disk], preloading(bomb));
    expect(stderr).toMatch(/^threados: internal error: TypeError: planted/);
    expect(code).toBe(1);
  });
});

describeOnUnix("a server that may have 128 descriptors", () => {
  const launch = stoppedAfterEach((command) => new Process(command));
  const folder = stoppedAfterEach(temporaryFolder);

  async function start() {
    const { disk } = await folder();
    const command = serveCommand(["--port", 0, "--disk", disk]);
    const server = await launch(["sh", "-c", 'ulimit -n 128 && exec "$@"', "sh", ...command]);
    const [, link] = await server.said(/Operator link: (\S+)/);
    return { server, link, client: await Client.connect(link) };
  }

  async function crowd(link, count) {
    const sockets = Array.from({ length: count }, () => connect(Number(new URL(link).port), "127.0.0.1"));
    await Promise.allSettled(sockets.map((socket) => once(socket.on("error", () => {}).resume(), "connect")));
    return () => sockets.forEach((socket) => socket.destroy());
  }

  it("saves while a crowd presses, and accepts again afterwards", async () => {
    const { server, link, client } = await start();
    // While it is stopped the crowd gathers, and then arrives in one burst.
    server.signal("SIGSTOP");
    const disperse = await crowd(link, 200).finally(() => server.signal("SIGCONT"));
    await server.said(/raise the limit with ulimit -n/);
    await client.out("touch during; sync; format 8 -y; touch after; sync");
    disperse();
    const newcomer = await eventually(() => Client.connect(link, {}, { handshakeTimeout: 500 }));
    expect(await newcomer.out("ls")).toBe("after\n");
  });

  it("tells those who come one too many that it is full", async () => {
    const { link, client } = await start();
    const clients = [client];
    let refusal;
    while (!refusal && clients.length < 128) {
      await Client.connect(link).then((next) => clients.push(next), (error) => refusal = error);
    }
    expect(refusal.message).toContain("503");
    expect(clients.length).toBeGreaterThan(50);
    await client.out("touch f; sync");
  });
});
