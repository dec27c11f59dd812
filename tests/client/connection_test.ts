import { afterEach, beforeEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { Refusal } from "../../client/connection/routes.ts";
import { CloseCode } from "../../core/protocol/frames.ts";
import { MAX_LINE_LENGTH } from "../../core/shell/limits.ts";
import { eventually } from "../support/wait.ts";
import { ScriptedServer } from "./support.ts";

describe("a connection", () => {
  let server, connection, heard;
  const output = (part, fields?) => ({ type: "output", id: 1, part, stdout: `${part}`, ...fields });
  const shown = () => heard.map((message) => message.stdout ?? "").join("");
  const notices = () => heard.map((message) => message.text ?? message.message ?? "").join("\n");

  function connect(options?) {
    connection = server.connect(options);
    connection.listen((message) => heard.push(message));
  }

  async function run(line, options?) {
    connect(options);
    connection.command(line);
    await server.welcome();
    expect(await server.next()).toEqual({ type: "command", id: 1, line });
  }

  async function dropAndResume() {
    await server.drop();
    await server.welcome({ resumed: true, lastId: 1 });
    return await server.next();
  }

  beforeEach(async () => {
    server = await new ScriptedServer().start();
    heard = [];
  });
  afterEach(() => server.stop());

  it("sends one command at a time", async () => {
    await run("first");
    connection.command("second");
    await server.sync();
    expect(server.inbox).toEqual([]);
    server.send(output(0, { status: 0 }));
    expect(await server.next()).toEqual({ type: "command", id: 2, line: "second" });
  });

  it("takes an error with an id as the end of that command", async () => {
    await run("first");
    server.send({ type: "error", id: 1, code: "limit", message: "too much" });
    await server.sync();
    expect(connection.busy.value).toBe(false);
    expect(notices().trim()).toBe("too much");
  });

  it("resumes with the newest credentials", async () => {
    connect({ key: "old", name: "ann" });
    expect(await server.welcome()).toEqual({
      type: "hello",
      terminal: true,
      key: "old",
      name: "ann",
      loaded: true,
    });
    server.send({ type: "credentials", key: "new", resume: "renewed" });
    await server.sync();
    await server.drop();
    expect(await server.next()).toMatchObject({ key: "new", resume: "renewed" });
  });

  it("asks again under the same id, and shows each frame once and in order", async () => {
    await run("cat big");
    server.send(output(0));
    await server.sync();
    expect(await dropAndResume()).toEqual({ type: "command", id: 1, line: "cat big" });
    const last = output(3, { status: 0 });
    server.send(output(2), last, output(0), output(1), output(2), last);
    await server.sync();
    expect(shown()).toBe("0123");
    expect(connection.busy.value).toBe(false);
  });

  it("says so when a replay leaves a gap, and goes on", async () => {
    await run("tail -f log", { timing: { replayMs: 5 } });
    await dropAndResume();
    server.send(output(7), output(8, { status: 0 }));
    await eventually(() => {
      expect(shown()).toBe("78");
      expect(connection.busy.value).toBe(false);
    });
    expect(notices()).toContain("Some output was lost");
  });

  it("asks a question again when the answer may have been lost", async () => {
    await run("format 48", { timing: { replayMs: 5 } });
    server.send(output(0, { action: { kind: "input", prompt: "Sure? " } }));
    await server.sync();
    connection.send({ type: "input", text: "y" });
    await server.next();
    await dropAndResume();
    await eventually(() => expect(heard.filter((message) => message.action)).toHaveLength(2));
    expect(notices()).toContain("may have been lost");
  });

  it("sends an interrupt again if its command is still unanswered after a drop", async () => {
    await run("sleep 100");
    connection.send({ type: "interrupt" });
    await server.next();
    await server.drop();
    await server.welcome({ resumed: true, lastId: 1 });
    expect([(await server.next()).type, (await server.next()).type]).toEqual(["command", "interrupt"]);
  });

  it("delivers an interrupt that was made offline", async () => {
    await run("sleep 100");
    await server.drop();
    connection.send({ type: "interrupt" });
    await server.welcome({ resumed: true, lastId: 1 });
    expect([(await server.next()).type, (await server.next()).type]).toEqual(["command", "interrupt"]);
  });

  it("sends nothing meant for the old thread to a new one", async () => {
    await run("write 3 once");
    connection.command("close 3");
    await server.drop();
    await server.welcome({ tid: 9 });
    await server.sync();
    expect(server.inbox).toEqual([]);
    expect(connection.busy.value).toBe(false);
    expect(notices()).toContain('The outcome of "write 3 once" is unknown');
    expect(notices()).toContain('"close 3" was not sent');
  });

  it("interrupts the old page's command after a reload, and counts on from its id", async () => {
    connect({ resume: "token" });
    await server.welcome({ resumed: true, lastId: 41 });
    connection.command("ls");
    expect([await server.next(), await server.next()]).toEqual([{ type: "interrupt" }, {
      type: "command",
      id: 42,
      line: "ls",
    }]);
    server.send(output(5, { id: 41, status: 130, action: { kind: "upload" } }));
    await server.sync();
    expect(shown()).toBe("5");
    expect(connection.busy.value).toBe(true);
    expect(heard.some((message) => message.action)).toBe(false);
  });

  it("leaves a silent server without ending the thread, and dials again", async () => {
    connect({ timing: { beatMs: 300 } });
    await server.welcome();
    server.answersPings = false;
    expect(await server.next()).toMatchObject({ type: "hello", resume: "token" });
    await eventually(() => expect(server.closeCodes[0]).toBeGreaterThan(CloseCode.exited));
  });

  it("dials at once when the network is back", async () => {
    connect({ timing: { firstRetryMs: 1e6, longestRetryMs: 1e6 } });
    await server.welcome();
    await server.drop();
    dispatchEvent(new Event("online"));
    expect((await server.next()).type).toBe("hello");
  });

  it("dials again only once the server answers over HTTP", async () => {
    let questions = 0;
    connect({
      timing: { longestRetryMs: 2 },
      askIfReady: () => ++questions < 5 ? Promise.reject(new Error()) : Promise.resolve(),
    });
    await server.welcome();
    server.socket.terminate();
    await server.next();
    expect(questions).toBe(5);
  });

  it("gives up when it hears that the room is gone", async () => {
    connect({
      askIfReady: () => Promise.reject(Object.assign(new Refusal("there is no room"), { code: "ENOENT" })),
    });
    await server.welcome();
    server.socket.terminate();
    await server.reached("refused");
    expect(connection.reason.value).toContain("there is no room");
  });

  it("keeps the reason for a refusal", async () => {
    connect({ key: "wrong" });
    await server.next();
    server.send({ type: "error", code: "key", message: "wrong key" });
    server.socket.close(CloseCode.refused);
    await server.reached("refused");
    expect(connection.reason.value).toBe("wrong key");
  });

  it("says once that the server is full, and keeps trying", async () => {
    connect();
    for (let attempt = 0; attempt < 2; attempt++) {
      await server.next();
      server.send({ type: "error", code: "EAGAIN", message: "full" });
      server.socket.close(1013);
    }
    await server.welcome();
    expect(notices().trim()).toBe("full");
  });

  it("falls back on its key when its parent has gone", async () => {
    connect({ key: "key", parent: "parent" });
    await server.welcome();
    await server.drop();
    expect((await server.next()).parent).toBe("parent");
    server.socket.close(CloseCode.refused);
    expect(await server.welcome()).toEqual({ type: "hello", terminal: true, key: "key", resume: "token" });
  });

  for (const ending of ["exited", "ended", "takenOver"]) {
    it(`stops when it has ${ending}, and restarts as a new thread under the chosen name`, async () => {
      await run("name bea");
      server.send(output(0, { status: 0, context: { name: "bea", following: [] } }));
      server.socket.close(CloseCode[ending]);
      await server.reached("ended");
      connection.restart();
      expect(await server.welcome()).toEqual({ type: "hello", terminal: true, name: "bea" });
    });
  }

  it("ends its thread with close code 1000", async () => {
    await run("ls");
    connection.close();
    await eventually(() => expect(server.closeCodes).toEqual([1000]));
  });

  it("names the limit that a line passes, and does not send it", async () => {
    connect();
    await server.welcome();
    connection.command("x".repeat(MAX_LINE_LENGTH + 1));
    connection.command("\x01".repeat(MAX_LINE_LENGTH));
    await server.sync();
    expect(server.inbox).toEqual([]);
    expect(notices()).toMatch(/limit is 262,144.*\n.*limit is 1,048,576/);
  });

  it("ignores frames that it does not know", async () => {
    await run("ls");
    server.socket.send("not JSON");
    server.send({ type: "novelty" }, output(0));
    await server.sync();
    expect(shown()).toBe("0");
  });
});
