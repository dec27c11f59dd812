import { describe, it } from "#bdd";
import { expect } from "#expect";
import { PresentedTexts } from "../../core/features/lecture/presented_texts.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";

const showsOf = (client) => client.messages.filter(({ type }) => type === "show").map(({ show }) => show);
const textOf = (client) =>
  showsOf(client).flatMap((show) => show?.texts ?? []).map(({ text }) => text).join("");

describe("presenting", () => {
  const start = stoppedAfterEach();

  async function presentation() {
    const server = await start();
    const lecturer = await server.operator({ name: "lecturer", terminal: true });
    const watch = () => Client.connect(server.viewerLink, { terminal: true });
    const student = await watch();
    await lecturer.out("echo before");
    await lecturer.out("present");
    /** All that the student has been shown, once it has caught up. */
    const seen = async () => {
      const mark = crypto.randomUUID();
      await lecturer.out(`echo ${mark}`);
      await until(() => textOf(student).endsWith(`\n${mark}\n`));
      return textOf(student);
    };
    return { server, lecturer, student, watch, seen };
  }

  it("shows the operator's terminals from then on, to late joiners too, and nobody else's", async () => {
    const { server, lecturer, student, watch, seen } = await presentation();
    const [second, program] = [
      await server.operator({ name: "second", terminal: true }),
      await server.operator(),
    ];
    await lecturer.run("open f w; cat missing");
    await second.out("echo two");
    await program.out("echo private");
    await (await server.connect({ terminal: true })).out("echo private");
    const text = await seen();
    expect(text).toMatch(
      /lecturer@1 \$ open f w; cat missing\n3\n.*\(ENOENT\)\nsecond@3 \$ echo two\ntwo\n/s,
    );
    expect(text).not.toMatch(/before|private/);
    expect(showsOf(student).at(-1).terminals.map(({ name }) => name)).toEqual(["lecturer", "second"]);
    const late = await watch();
    await until(() => textOf(late) === text);
  });

  it("ends at present off, and with the operator's last terminal", async () => {
    const { lecturer, student, seen } = await presentation();
    await seen();
    await lecturer.out("present off");
    await until(() => showsOf(student).at(-1) === null);
    await lecturer.out("echo between");
    await lecturer.out("present");
    expect(await seen()).not.toContain("between");
    await lecturer.close();
    await until(() => showsOf(student).at(-1) === null);
  });

  it("leaves out what prints links, and a pasted link, and shows the rest of their lines", async () => {
    const { server, lecturer, seen } = await presentation();
    const printed = await lecturer.out("echo one; room links; (fork); echo two; sh -c 'room new team'");
    expect(printed.match(/#(key|parent)=/g)).toHaveLength(5);
    await lecturer.out(`echo '${server.operatorLink}'`);
    const text = await seen();
    expect(text).toContain("\none\n(private, and so left out)\ntwo\n(private, and so left out)\n");
    expect(text).toContain("$ echo '[link]\n[link]\n");
    expect(text).not.toMatch(/http|#key|#parent/);
  });

  it("shows a piece of a key as any other text, so that no guess can be tested", async () => {
    const { server, lecturer, seen } = await presentation();
    const piece = credentialsOf(server.operatorLink).key.slice(0, 12);
    await lecturer.out(`echo ${piece}`);
    expect(await seen()).toContain(`\n${piece}\n`);
  });

  it("lets no student's text blank out a word", async () => {
    const { server, lecturer, seen } = await presentation();
    await (await server.connect()).out("touch '#key=read'");
    await lecturer.out("ls; echo we read");
    expect(await seen()).toContain("\nwe read\n");
  });

  it("hides a pasted link that is printed in two pieces", () => {
    const texts = new PresentedTexts();
    for (const text of ["see http://a/#key=abc", "def\n"]) {
      texts.add({ tid: 1, step: 0, style: "plain", text });
    }
    expect(texts.all.map(({ text }) => text)).toEqual(["see [link]\n"]);
  });

  it("keeps marks and secrets of homework to the lecturer", async () => {
    const { lecturer, seen } = await presentation();
    await lecturer.out("lab assign week5 pointers");
    expect(await lecturer.out("lab report week5")).toContain("Nobody has started");
    await lecturer.run("lab report week5 & wait");
    const text = await seen();
    expect(text).toMatch(/\$ lab report week5\n.*only in the foreground/s);
    expect(text).not.toMatch(/Nobody has started|Homework link/);
  });

  it("gives a late joiner only the end of a flood, and no control characters", async () => {
    const { lecturer, watch, seen } = await presentation();
    await lecturer.out("seq 50000; printf '\\033[2Jend\\n'");
    await seen();
    const late = await watch();
    const text = await until(() => textOf(late));
    expect(text).toMatch(/^\d{5}\n.*\n50000\n[^\n]+end\n/s);
    expect([text.length < 25_000, text.includes("\x1b")]).toEqual([true, false]);
  });

  it("tells the class where the operator looks, and hands on the operator's timeline", async () => {
    const { server, lecturer, student } = await presentation();
    const request = (path, link, options = {}) =>
      fetch(server.url + path, {
        headers: { authorization: `Bearer ${credentialsOf(link).key}` },
        ...options,
      });
    const put = (link) => request("presented", link, { method: "PUT", body: "steps" });
    expect(await (await put(server.viewerLink)).text()).toContain("only the operator may present");
    const { name } = await (await put(server.operatorLink)).json();
    const viewpoint = { tab: "disk", position: 3, timeline: name };
    lecturer.send({ type: "look", viewpoint });
    await until(() => showsOf(student).at(-1)?.viewpoint.tab);
    expect(showsOf(student).at(-1).viewpoint).toEqual(viewpoint);
    expect((await student.ask({ type: "look", viewpoint: {} }, "error")).code).toBe("EPERM");

    const get = async () => await (await request(`presented?name=${name}`, server.viewerLink)).text();
    expect(await get()).toBe("steps");
    await lecturer.out("present off");
    expect(await get()).toContain("no longer presents");
  });
});
