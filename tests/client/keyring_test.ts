import { beforeEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { Refusal } from "../../client/connection/routes.ts";
import { Keyring } from "../../client/keys/keyring.ts";
import { blockedStorage } from "./support.ts";

describe("the keyring", () => {
  let roles, browser, isDown;

  beforeEach(() => {
    roles = { server: "operator", op: "operator", join: "member", view: "viewer" };
    browser = blockedStorage();
    isDown = false;
  });

  function newTab({ room = "lab", tab = blockedStorage() } = {}) {
    function askAccess(key) {
      if (isDown) return Promise.reject(new Error("no answer"));
      if (!roles[key]) return Promise.reject(Object.assign(new Refusal("wrong key"), { code: "EACCES" }));
      return Promise.resolve({ room, url: room, role: roles[key], isServerKey: key.startsWith("server") });
    }
    return new Keyring({ room, paths: { room, site: "/" }, storage: { tab, browser }, askAccess });
  }

  async function tabWith(key, options?) {
    const keyring = newTab(options);
    keyring.take(key);
    await keyring.confirm();
    return keyring;
  }

  const rememberedKeys = () => newTab().rooms().map(({ key }) => key);

  for (
    const [held, offered, kept] of [["op", "join", "op"], ["server", "op", "server"], [
      "view",
      "join",
      "join",
    ]]
  ) {
    it(`of ${held} and ${offered} keeps ${kept}, in the tab and in the browser`, async () => {
      const tab = blockedStorage();
      await (await tabWith(held, { tab })).offer(offered);
      expect(newTab({ tab }).key).toBe(kept);
      expect(rememberedKeys()).toEqual([kept]);
    });
  }

  it("uses the server's key in a room, but goes on remembering the room's own", async () => {
    const keyring = await tabWith("op");
    await keyring.offer("server");
    expect(keyring.key).toBe("server");
    expect(rememberedKeys()).toEqual(["op"]);
  });

  it("forgets a room for the other tabs too, until its link is opened again", async () => {
    const tab = blockedStorage();
    await tabWith("op", { tab });
    newTab({ room: "main" }).forget(["lab"]);
    await tabWith("join");
    expect(newTab({ tab })).toMatchObject({ key: undefined, wasForgotten: true });
    await tabWith("op", { tab });
    expect(newTab({ tab })).toMatchObject({ key: "op", wasForgotten: false });
  });

  it("passes a renewed key to a tab that is reloaded", async () => {
    const tab = blockedStorage();
    await tabWith("op", { tab });
    (await tabWith("op")).renewed("op2");
    const reloaded = newTab({ tab });
    reloaded.refused("op");
    expect(reloaded.key).toBe("op2");
  });

  it("keeps its key when a wrong one is offered, or when the server does not answer", async () => {
    const keyring = await tabWith("join");
    await expect(keyring.offer("guess")).rejects.toThrow("wrong key");
    isDown = true;
    await expect(keyring.offer("op")).rejects.toThrow("no answer");
    expect(keyring.key).toBe("join");
  });

  it("takes a lesser key in place of one that no longer works", async () => {
    const keyring = await tabWith("op");
    delete roles.op;
    await keyring.offer("join");
    expect(rememberedKeys()).toEqual(["join"]);
  });

  it("lets a second tab be a member, and still remembers the operator's key", async () => {
    await tabWith("op");
    expect((await tabWith("join")).key).toBe("join");
    expect(rememberedKeys()).toEqual(["op"]);
  });

  it("tries the remembered key once for an address without one, and never for a wrong link", async () => {
    await tabWith("op");
    const bare = newTab();
    expect(bare.refused(undefined)).toBe(true);
    expect(bare.key).toBe("op");
    expect(bare.refused("op")).toBe(false);
    expect((await tabWith("guess")).refused("guess")).toBe(false);
    expect(rememberedKeys()).toEqual(["op"]);
  });

  it("passes a renewed key to the operator's other tabs, and not to a member's", async () => {
    const [first, second, member] = [await tabWith("op"), await tabWith("op"), await tabWith("join")];
    first.renewed("op2");
    expect(second.refused("op")).toBe(true);
    expect(second.key).toBe("op2");
    expect(member.refused("join")).toBe(false);
  });

  it("follows the server's key through every room, and keeps it when another room is renewed", async () => {
    const [main, lab] = [await tabWith("server", { room: "main" }), await tabWith("server")];
    lab.renewed("op2");
    expect(lab.key).toBe("server");
    main.renewed("server2");
    expect(rememberedKeys()).toEqual(["server2", "server2"]);
  });

  it("stores nothing of a room that it was told to forget, and goes on working", async () => {
    const tab = blockedStorage();
    const keyring = await tabWith("op", { tab });
    keyring.forget(["lab"]);
    keyring.renewed("op2");
    expect(keyring.key).toBe("op2");
    expect(newTab({ tab }).key).toBeUndefined();
    expect(rememberedKeys()).toEqual([]);
  });

  it("reads what version 1 stored, and passes over what is damaged", () => {
    const entry = { room: "lab", url: "http://x/r/lab/", role: "operator", isServerKey: false, key: "k" };
    browser.set("threados.rooms.v1 /", JSON.stringify([{ room: 7 }, entry]));
    expect(newTab().rooms()).toEqual([entry]);
    browser.set("threados.rooms.v1 /", "{");
    expect(newTab().rooms()).toEqual([]);
  });
});
