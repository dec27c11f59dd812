import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Kernel } from "../../core/kernel/kernel.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { startWeighedServer } from "../support/weighed.ts";

/** Eight new rooms fit. One with the most inodes takes as much as four and a third. */
const MEMORY_OF_ROOMS = 3_900_000;
const REFUSAL = /too little memory to .*: the limit for all rooms in use is [\d,]+ bytes/;

async function makeRoom(server, name) {
  const operator = await Client.connect(server.operatorLink);
  const [link] = (await operator.out(`room new ${name}`)).match(/http\S+/);
  await operator.close();
  return link;
}

describe("the memory of the rooms", () => {
  const start = stoppedAfterEach();
  const startWeighed = stoppedAfterEach(startWeighedServer);
  const startTight = () => start({ limits: { memoryOfRooms: MEMORY_OF_ROOMS } });
  const enter = async (server, name) => await Client.connect(await makeRoom(server, name));
  const loaded = (server) => server.rooms.loaded().map(({ name }) => name);

  async function leave(server, client, name) {
    const { kernel } = await server.rooms.use(name);
    await client.close();
    await until(() => kernel.threads.all().length === 0);
  }

  it("refuses each way to a larger disk, and changes nothing", async () => {
    const server = await startTight();
    const link = await makeRoom(server, "a");
    const a = await Client.connect(link);
    await a.out("format 2136; snapshot save large");
    expect((await a.run("rawwrite 1 a damaged disk takes more")).stderr).toMatch(REFUSAL);
    await a.out("fsck; format 64; echo kept > f");
    await enter(server, "b");
    const { kernel } = await server.rooms.use("a");
    const [image, snapshots] = [kernel.image.slice(), await a.out("snapshot list")];

    expect((await a.run("format 2136 -y")).stderr).toMatch(REFUSAL);
    expect((await a.run("snapshot restore large -y")).stderr).toMatch(REFUSAL);
    const upload = await fetch(new URL("disk", link), {
      method: "PUT",
      headers: { authorization: `Bearer ${credentialsOf(link).key}` },
      body: Kernel.boot({ inodes: 2136 }).image.slice(),
    });
    expect(upload.status).toBe(503);
    expect((await upload.json()).message).toMatch(REFUSAL);

    expect(kernel.image).toEqual(image);
    expect(await a.out("snapshot list")).toBe(snapshots);
    expect(await a.out("cat f; format 32 -y")).toMatch(/^kept\n/);
  });

  it("unloads idle rooms before it refuses, the longest unused first", async () => {
    const server = await startTight();
    for (const name of "abcdefghij") {
      const client = await enter(server, name);
      await client.out(`echo ${name} > f`);
      await leave(server, client, name);
    }
    expect(loaded(server)).toEqual(["main", ..."defghij"]);
    await (await enter(server, "k")).out("format 2136");
    await until(() => loaded(server).join() === "main,k");
    const again = await Client.connect(`${server.url}r/a/${new URL(server.operatorLink).hash}`);
    expect(await again.out("cat f")).toBe("a\n");
  });

  it("opens no room while all are in use, but lets the main room grow", async () => {
    const server = await startTight();
    const clients = [];
    for (const name of "abcdefg") clients.push(await enter(server, name));
    const ready = async () => {
      const response = await fetch(new URL("ready", link));
      return `${response.status} ${await response.text()}`;
    };
    const link = await makeRoom(server, "h");
    expect(await ready()).toMatch(REFUSAL);
    await expect(Client.connect(link)).rejects.toThrow(REFUSAL);
    await leave(server, clients[0], "a");
    expect(await ready()).toBe("200 ok\n");
    expect((await (await server.operator()).run("format 2136")).status).toBe(0);
  });

  it("counts a room by the disk that it finds, and can open it later", async () => {
    const server = await startTight();
    const link = await makeRoom(server, "large");
    await (await Client.connect(link)).out("format 2136; echo kept > f");
    await server.restart();
    const clients = [];
    for (const name of "abcd") clients.push(await enter(server, name));
    const held = server.rooms.memory.held;
    expect((await (await fetch(new URL("ready", link))).json()).message).toMatch(REFUSAL);
    expect(server.rooms.memory.held).toBe(held);
    await leave(server, clients[0], "a");
    await leave(server, clients[1], "b");
    expect(await (await Client.connect(link)).out("cat f")).toBe("kept\n");
  });

  it("stays within the budget, however many rooms are formatted", async () => {
    const server = await startWeighed({ limits: { memoryOfRooms: MEMORY_OF_ROOMS } });
    async function heapAfter(names) {
      for (const name of names) {
        const client = await enter(server, name);
        await client.out("format 2136 && exit");
        await client.closed;
      }
      return (await server.weigh()).heap;
    }
    const warm = await heapAfter("abc"); // by now most of the code is compiled
    expect(await heapAfter("defghijklmno") - warm).toBeLessThan(MEMORY_OF_ROOMS);
  });
});
