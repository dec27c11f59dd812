// Two servers behind docs/nginx.conf, of which one is killed.

import { afterEach, beforeEach, it } from "#bdd";
import { expect } from "#expect";
import { MAX_BLOCKS } from "../../core/disk/block_device.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { Kernel } from "../../core/mod.ts";
import { until } from "../support/client.ts";
import { Cluster, describeWithNginx } from "./cluster.ts";

const MOST_ROOMS = 30;
const MOST_APPENDS = 10_000;

describeWithNginx("two servers behind nginx", () => {
  let cluster;
  beforeEach(() => (cluster = new Cluster()).start());
  afterEach(() => cluster.stop());

  async function enter(link): Promise<any> {
    const client = await cluster.connect(link);
    return { link, client, holder: await cluster.holderOf(link), acknowledged: "" };
  }

  /** The main room first. The hash depends on the ports, so it takes some rooms until each server has two. */
  async function spreadRooms() {
    const rooms = [await enter(cluster.operatorLink)];
    const hasTwo = (server) => rooms.filter(({ holder }) => holder === server).length >= 2;
    while (!cluster.servers.every(hasTwo)) {
      expect(rooms.length).toBeLessThan(MOST_ROOMS);
      rooms.push(await enter(await cluster.newRoom(`lab-${rooms.length}`)));
    }
    return rooms;
  }

  /** Appends numbered lines until `shouldStop`, or until the socket is lost. */
  async function append(room, shouldStop) {
    const { value: fd } = await room.client.call("open", { name: "log", mode: "a" });
    for (let count = 0; count < MOST_APPENDS && !shouldStop(); count++) {
      const line = `${count}\n`;
      const reply = await room.client.call("write", { fd, data: btoa(line) }).catch(() => undefined);
      if (!reply) return void (room.unanswered = line);
      expect(reply.value).toBe(line.length);
      room.acknowledged += line;
    }
  }

  it("lose no acknowledged write when one is killed, and serve its rooms after it returns", async () => {
    const rooms = await spreadRooms();
    const victim = rooms[0].holder;
    const survivor = cluster.servers.find((server) => server !== victim);

    const writers = Promise.all(rooms.map((room) => append(room, () => victim.process.hasEnded)));
    await until(() => rooms.every(({ acknowledged }) => acknowledged.length > 100));
    await victim.process.stop("SIGKILL");
    await writers;

    for (const room of rooms) {
      // The survivor's own rooms keep their sockets.
      if (room.holder === victim) room.client = await cluster.connect(room.link);
      room.log = await room.client.out("cat log");
      expect([room.acknowledged, room.acknowledged + (room.unanswered ?? "")]).toContain(room.log);
      await room.client.out("echo moved >> log");
    }

    // The hash sends these rooms to the returned server again, and it must pass them on.
    await cluster.startServer(victim);
    for (const room of rooms) {
      room.newcomer = await cluster.connect(room.link);
      await room.newcomer.out("echo returned >> log");
      expect(await room.client.out("cat log")).toBe(`${room.log}moved\nreturned\n`);
      expect(await cluster.holderOf(room.link)).toBe(survivor);
    }

    // Its many 503s have not made nginx give it up.
    await survivor.process.stop();
    for (const { link, log } of rooms) {
      expect(await (await cluster.connect(link)).out("cat log")).toBe(`${log}moved\nreturned\n`);
    }
  });

  it("pass the largest upload on to the one that has the room", async () => {
    const link = cluster.operatorLink;
    const { holder: first } = await enter(link);
    await first.process.stop("SIGKILL");
    const client = await cluster.connect(link);
    await cluster.startServer(first);
    expect(await cluster.holderOf(link)).not.toBe(first);

    const kernel = Kernel.boot({ blocks: MAX_BLOCKS });
    await kernel.spawn().put("uploaded", new TextEncoder().encode("arrived\n"));
    const put = (body) => cluster.fetch(link, { path: "disk", method: "PUT", body });
    expect(await put(kernel.image)).toMatchObject({ status: 200, text: '{"verdict":"clean"}' });
    expect(await client.out("cat uploaded")).toBe("arrived\n");

    const { bytes } = await cluster.fetch(link, { path: "disk" });
    expect(bytes.length).toBe(kernel.image.length);
    expect((await put(new Uint8Array(MAX_IMAGE_SIZE + 1))).status).toBe(413);
  });
});
