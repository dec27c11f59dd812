// The seam between a room and its features.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as z from "zod/mini";
import { Key } from "../../core/base/services.ts";
import * as listed from "../../core/features/list.ts";
import { ProtocolClient } from "../../core/protocol/client.ts";
import { frame } from "../../core/protocol/frames.ts";
import { FeatureSet, onFrame } from "../../core/room/feature.ts";
import { localTransport } from "../../core/room/local_transport.ts";
import { Pacer } from "../../core/room/pacing/pacer.ts";
import { memoryStorage } from "../../core/room/storage.ts";
import { command } from "../../core/shell/command.ts";
import { DENO_CLOCK } from "../../server/clock.ts";
import { LIMITS } from "../../server/config.ts";

async function enter(features) {
  const room = new FeatureSet(features).openRoom("main", {
    storage: memoryStorage(),
    pacer: new Pacer(DENO_CLOCK, LIMITS),
  });
  const client = new ProtocolClient(localTransport(room), {
    keys: { key: room.settings.keys.operator },
    hello: {},
  });
  await client.next(({ type }) => type === "welcome");
  async function run(line) {
    let printed = "";
    client.command(line);
    await client.next((message) => {
      if (message.type === "output") printed += (message.stdout ?? "") + (message.stderr ?? "");
      return message.type === "output" && message.status !== undefined;
    });
    return printed;
  }
  return { room, client, run };
}

describe("a feature", () => {
  it("brings its command, its frames and its service, which each room has for itself", async () => {
    const [HANDS, Hand] = [new Key<string[]>(), frame("hand", { why: z.string() })];
    const hands = command({
      name: "hands",
      summary: "list them",
      inHelp: ["Learn", "hands"],
      params: {},
      run: (_, invocation) => `[${invocation.service(HANDS)}]`,
    });
    const feature = {
      commands: () => ({ Class: [hands] }),
      open: (room) => room.services.provide(HANDS, []),
      frames: [onFrame(Hand, (hand, { room, session }) => {
        room.services.find(HANDS).push(hand.why);
        session.outbox.send(hand);
      })],
    };
    const [one, other] = [await enter([feature]), await enter([feature])];
    const echoed = new Promise((resolve) => one.client.on(Hand, resolve));
    one.client.send({ type: "hand", why: "lost" });
    expect(await echoed).toEqual({ type: "hand", why: "lost" });
    expect([await one.run("hands"), await other.run("hands")]).toEqual(["[lost]", "[]"]);
    expect(await one.run("help")).toMatch(/Learn\n.*, hands\n/);
    expect(await one.run("help all")).toContain("Class\n  hands  list them\n");
    await Promise.all([one.room.close(), other.room.close()]);
  });

  for (const name of Object.keys(listed)) {
    it(`can be left out, as ${name} is here, and the room works without it`, async () => {
      const { [name]: absent, ...others }: any = listed;
      const { room, run } = await enter(Object.values(others));
      const [[{ name: missing }]]: any = Object.values(absent.commands(room.services));
      expect(await run(missing)).toContain("there is no command");
      expect(await run("echo hi > f; cat f")).toBe("hi\n");
      await room.close();
    });
  }
});
