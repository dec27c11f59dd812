// Links, keys and marks go to the screen of whoever asked, and nowhere else.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { startServer } from "../../server/server.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";

const PRIVATE = [
  "room links",
  "room new x",
  "room renew",
  "fork",
  "lab list",
  "lab report w --csv",
  "lab assign v blocks",
];

describe("private output", () => {
  const start = stoppedAfterEach();

  async function lecturerWithLab() {
    const server = await start();
    const lecturer = await server.operator({ terminal: true });
    await lecturer.out("lab assign w pointers");
    return { server, lecturer };
  }

  it("cannot be piped, redirected or captured, and its command then does nothing", async () => {
    const { server, lecturer } = await lecturerWithLab();
    await lecturer.out("touch old; open old w");
    const forms = [
      "% | head -c 20",
      "% > f",
      "% >&3",
      "% 2>&3",
      "{ %; } >> f",
      "echo $(%)",
      "sh -c '%' | cat",
      "g() { %; }; g | tee",
    ];
    for (const line of forms.flatMap((form) => PRIVATE.map((command) => form.replace("%", command)))) {
      const { stdout, stderr } = await lecturer.run(line);
      expect([line, stdout.trim()]).toEqual([line, ""]);
      if (!line.endsWith("2>&3")) expect(stderr).toContain("is private");
    }
    expect(await lecturer.out("cat *")).not.toMatch(/http|Student/i);
    expect(await lecturer.out("room list; lab list")).not.toMatch(/^[xv] /m);
    expect((await server.operator()).welcome.role).toBe("operator");
  });

  it("goes to the screen, and into no file, after its user has moved the output for good", async () => {
    const { lecturer } = await lecturerWithLab();
    await lecturer.out("open f w; dup2 3 1; exec 2> g");
    expect(await lecturer.out("fork")).toContain("#parent=");
    expect(await lecturer.out("exec > /dev/tty; wc -c f g")).toContain("0 total");
  });

  it("may be thrown away, and its help may be piped", async () => {
    const { lecturer } = await lecturerWithLab();
    expect(await lecturer.out("lab assign v blocks > /dev/null; room links --help | head -1")).toBe(
      "room links\n",
    );
  });

  it("cannot be asked, not even by way of a program", async () => {
    const { server, lecturer } = await lecturerWithLab();
    const student = await server.connect();
    for (const command of [...PRIVATE, "'ls; fork'"]) {
      expect((await lecturer.run(`ask ${command}`)).stderr).toContain("cannot be asked");
    }
    await lecturer.out("echo 'room links; fork >&2' > p; ask sh p; reveal");
    const { card } = await student.next(({ card }) => card?.tally);
    expect([card.tally.printed, card.tally.stderr]).toEqual([
      card.tally.stderr,
      expect.stringContaining("is private"),
    ]);
    expect(JSON.stringify(student.messages)).not.toMatch(/#key|#parent/);
  });

  it("stays private when Ctrl-C strikes while a subshell makes it", async () => {
    const { server, lecturer } = await lecturerWithLab();
    const student = await server.connect({ terminal: true });
    const [made, createRoom] = [Promise.withResolvers<void>(), server.rooms.createRoom.bind(server.rooms)];
    let isMaking = false;
    server.rooms.createRoom = async (...args) => {
      const links = await createRoom(...args);
      isMaking = true;
      return await made.promise.then(() => links);
    };
    await lecturer.out("present");
    const running = lecturer.run("(room new x)");
    await until(() => isMaking);
    lecturer.send({ type: "interrupt" });
    await running;
    made.resolve();
    await lecturer.next(({ stdout }) => stdout?.includes("Operator link"));
    await lecturer.out("echo end");
    await student.next(({ show }) => show?.texts.some(({ text }) => text === "end\n"));
    expect(JSON.stringify(student.messages)).not.toContain("#key");
  });
});

describe("the server's operator key", () => {
  const start = stoppedAfterEach();

  it("cannot be tested against a text by the operator of another room", async () => {
    const server = await start();
    const [link] = (await (await server.connect()).out("room new mine")).match(/http\S+/);
    const member = await Client.connect(link);
    const { key } = credentialsOf(server.operatorLink);
    await member.out(`ask echo ${key}; reveal`);
    expect((await member.next(({ card }) => card?.tally)).card.tally.printed).toBe(`${key}\n`);
    for (const guess of [key, "wrong"]) {
      expect((await member.run(`ask echo 'http://a/#key=${guess}'`)).stderr).toContain(
        "has a link with a key",
      );
    }
  });

  it("must be long if it comes from the environment and others can connect", async () => {
    const fixedKeys = { operator: "fifteen letters" };
    for (const open of [{ host: "0.0.0.0" }, { publicUrl: new URL("https://class.example/") }]) {
      await expect(startServer({ ...open, fixedKeys })).rejects.toThrow("at least 16 random characters");
    }
    expect((await (await start({ fixedKeys })).operator()).welcome.role).toBe("operator");
  });

  describe("that another server has renewed", () => {
    /** The operator is in a side room on one server, and `renew` renews the key on the other. */
    async function twoServers() {
      const first = await start({ shared: true });
      const second = await start({ shared: true, disk: first.disk });
      const main = await first.operator();
      const [link] = (await main.out("room new side")).match(/http\S+/);
      const enter = (link) => Client.connect(`${second.url}r/side/${new URL(link).hash}`, { terminal: true });
      const [old, owner] = [await enter(first.operatorLink), await enter(link)];
      await old.out("lab assign w pointers; snapshot save s; touch f");
      const facts = () => owner.out("lab list; snapshot list; ls; at 3 ls");
      return { old, owner, facts, before: await facts(), renew: () => main.out("room renew") };
    }

    for (const line of ["lab delete w -y", "snapshot delete s", "calls --clear", "rm f"]) {
      it(`is not good for ${line}`, async () => {
        const { old, facts, before, renew } = await twoServers();
        await renew();
        await old.run(line).catch(() => {});
        expect([(await old.closed).code, await facts()]).toEqual([4000, before]);
      });
    }

    for (const [line, input] of [["lab delete w", "y"], ["head -1; lab delete w -y", "go on"]]) {
      it(`is not good for the rest of ${line}`, async () => {
        const { old, facts, before, renew } = await twoServers();
        const running = old.run(line).catch(() => {});
        await old.next(({ action }) => action?.kind === "input");
        await renew();
        old.send({ type: "input", text: input });
        await running;
        expect(await facts()).toBe(before);
      });
    }
  });
});
