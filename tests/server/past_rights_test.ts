// A person may look back at what they could have seen: from when they first came, and what was presented.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { explain } from "../../core/inspect/explain.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo, unpackTimeline } from "../../core/timeline/timeline.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { text } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

const latestStep = async (client) => Number((await client.out("calls -n 1")).match(/^\d+/)[0]);

describe("the past of a room", () => {
  const start = stoppedAfterEach();

  /** It makes ten steps. A `>` takes seven, of which the second opens the file and the fifth writes. */
  async function afterSecret() {
    const server = await start();
    const lecturer = await server.operator({ name: "lecturer", terminal: true });
    await lecturer.out("echo secret > sol; rm sol; format 64");
    const packedFor = async (token, query = "") =>
      await (await fetch(`${server.url}history${query}`, { headers: { authorization: `Bearer ${token}` } }))
        .bytes();
    /** All that the client can get of the past, in any way. */
    async function allFor(client) {
      const { resume, history } = client.welcome;
      const { stdout } = await client.run("calls -n 999; for n in $(seq 50); do at $n 'cat *'; done");
      const snapshot = await client.ask({ type: "inspect", on: true }, "inspection");
      const downloads = await Promise.all(
        ["", `?id=${history}&after=0`, `?id=${history}&after=6`].map((query) => packedFor(resume, query)),
      );
      return [stdout, JSON.stringify(snapshot), ...downloads.map(text)].join();
    }
    return { server, lecturer, packedFor, allFor };
  }

  it("is closed to a newcomer in at, calls, Activity and HTTP, and open to the operator", async () => {
    const { server, packedFor, allFor } = await afterSecret();
    const late = await server.connect();
    expect((await late.run("at 6 cat sol")).stderr).toBe(
      "at: step 6 is from before you came: you can look back as far as step 10, and at what was presented (EPERM)\n",
    );
    expect(await allFor(late)).not.toMatch(/secret|"sol/);
    expect(late.messages.find(({ snapshot }) => snapshot).history.first).toBe(11);
    await late.run("exit");
    await late.closed;
    expect(late.messages.at(-1).snapshot ?? late.messages.at(-2).snapshot).toBe(true);
    expect(JSON.stringify(late.messages)).not.toContain("secret");
    expect(unpackTimeline(await packedFor(credentialsOf(server.viewerLink).key)).steps).toEqual([]);
    expect((await allFor(await server.operator())).match(/secret/g).length).toBeGreaterThan(4);
  });

  it("begins for a new terminal or tab when its person first came, and for a stranger's fork when that came", async () => {
    const server = await start();
    const cookie = `threados-browser=${"a".repeat(32)}`;
    const first = await Client.connect(server.joinLink, { seat: "tab" }, { headers: { cookie } });
    await first.out("echo mine > f; rm f");
    const sameTab = await server.connect({ seat: "tab" });
    const sameBrowser = await Client.connect(server.joinLink, { seat: "other" }, { headers: { cookie } });
    const stranger = await Client.connect((await first.out("fork")).trim(), { seat: "stranger" });
    const printed = [sameTab, sameBrowser, stranger].map(async (client) =>
      (await client.run("at 6 cat f")).stdout
    );
    expect(await Promise.all(printed)).toEqual(["mine\n", "mine\n", ""]);
  });

  it("has what was presented, and nothing of what lies around it", async () => {
    const { server, lecturer, packedFor, allFor } = await afterSecret();
    await lecturer.out("present; echo shown > f; rm f; present off; echo secret > sol; echo public > sol");
    const late = await server.connect();
    expect(await late.out("at 15 cat f")).toBe("shown\n");
    expect(await allFor(late)).not.toContain("secret");
    const timeline = unpackTimeline(await packedFor(late.welcome.resume));
    expect(timeline.steps.map(explain)[8]).toBe("This passes over 14 steps from before you came.");
    moveTo(timeline, 15);
    expect(momentOf(timeline).inspection.files.map(({ name }) => name)).toEqual(["/", "f"]);
  });

  for (
    const [position, left, sentence] of [[19, "", "emptied"], [22, "public\n", "wrote 7 bytes"]] as const
  ) {
    it(`has a step that the lecturer goes back to, and not what it replaced: ${sentence}`, async () => {
      const { server, lecturer, packedFor, allFor } = await afterSecret();
      await lecturer.out("echo secret > f; echo public > f; echo secret > f; rm f; present");
      const late = await server.connect({ terminal: true });
      lecturer.send({ type: "look", viewpoint: { position } });
      await late.next(({ show }) => show?.viewpoint.position === position);
      expect(await allFor(late)).not.toContain("secret");
      const timeline = unpackTimeline(await packedFor(late.welcome.resume));
      moveTo(timeline, position);
      expect(text(momentOf(timeline).peek("f"))).toBe(left);
      expect(explain(timeline.steps[0])).toMatch(new RegExp(`^lecturer .*${sentence}`));
    });
  }

  it("is not opened by a card, which shows only its sentences", async () => {
    const { server, lecturer, allFor } = await afterSecret();
    await lecturer.out("echo secret > sol; echo hello > notes; ask ls; reveal; rm sol");
    const late = await server.connect();
    await lecturer.out("ask cat notes; reveal");
    expect((await late.next(({ card }) => card?.tally?.printed === "hello\n")).card.tally.cause).toBe(22);
    expect(await allFor(late)).not.toContain("secret");
  });

  it("has no link that was pasted into a call or as a name", async () => {
    const { server, lecturer, allFor } = await afterSecret();
    const student = await server.connect({ terminal: true });
    await lecturer.run(`open '${server.operatorLink}' r; name '${server.operatorLink}'`);
    const all = await allFor(student) + JSON.stringify(student.messages);
    expect(all).toContain('open("[link]", "r")');
    expect(all).not.toContain(credentialsOf(server.operatorLink).key.slice(0, 8));
  });

  it("has no such link in the sentence of a step that the lecturer goes back to", async () => {
    const { server, lecturer, allFor } = await afterSecret();
    await lecturer.run(`open '${server.operatorLink}' r`);
    const position = await latestStep(lecturer);
    await lecturer.out("echo later > f; present");
    const late = await server.connect({ terminal: true });
    lecturer.send({ type: "look", viewpoint: { position } });
    await late.next(({ show }) => show?.viewpoint.position === position);
    const all = await allFor(late);
    expect(all).not.toContain("key=");
    expect(all).toContain("[link]");
  });

  it("keeps the lecturer's and a student's steps through a viewer's loop", async () => {
    const server = await start();
    const [lecturer, student] = [await server.operator(), await server.connect()];
    const viewer = await Client.connect(server.viewerLink);
    await lecturer.out("echo one > f");
    await student.out("echo two > f");
    await lecturer.out("echo three > f");
    const [room] = server.rooms.loaded();
    const sys = room.sessions()[2].shell.sys;
    await viewer.out("open f r");
    for (let i = 0; i < 45_000; i++) sys.seek(3, i % 5, 0);
    expect(await lecturer.out("at 8 cat f; at 15 cat f; at 22 cat f")).toBe("one\ntwo\nthree\n");
    expect((await lecturer.run("at 100 ls")).stderr).toContain("step 100 is gone");
  });

  it("gives no newcomer the thread of an earlier user after the room was unloaded", async () => {
    const server = await start({ limits: { idleRoomMs: 20 } });
    const [link] = (await (await server.operator()).out("room new side")).match(/http\S+/);
    const ada = await Client.connect(link, { name: "ada" });
    await ada.out("open f w");
    const step = await latestStep(ada);
    await ada.close();
    await until(() => server.rooms.loaded().length === 1);
    const bob = await Client.connect(link, { name: "bob" });
    expect([bob.tid, await bob.out(`at ${step} whoami`)]).toEqual([2, "bob\n"]);
    expect(await bob.out("open f r; lsof")).toMatch(/bob +3 +2 +r/);
  });
});
