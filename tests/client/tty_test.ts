import "./unpooled_buffers.ts";
import { afterEach, beforeEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { LineHistory } from "../../client/terminal/history.ts";
import { decodeKeys } from "../../client/terminal/keys.ts";
import { Printer } from "../../client/terminal/printer.ts";
import { Tty } from "../../client/terminal/tty.ts";
import { MAX_LINE_LENGTH } from "../../core/shell/limits.ts";
import { blockedStorage, HeadlessScreen, ScriptedServer } from "./support.ts";

describe("the terminal", () => {
  let server, screen, tty, history, actions;
  const type = (...reports) => reports.forEach((report) => tty.press(decodeKeys(report)));
  const paste = (text) => type(`\x1b[200~${text}\x1b[201~`);
  const ask = (id, prompt) => server.send({ type: "output", id, action: { kind: "input", prompt } });

  async function rows() {
    await server.sync();
    return screen.rows();
  }

  /** Answers the next command, and returns its line. */
  async function answer(fields?) {
    const { id, line } = await server.next();
    server.send({ type: "output", id, status: 0, ...fields });
    return line;
  }

  beforeEach(async () => {
    server = await new ScriptedServer().start();
    screen = new HeadlessScreen(60, 10);
    history = new LineHistory(blockedStorage());
    actions = [];
    tty = new Tty(server.connect(), { screen, history, onAction: (action) => actions.push(action) });
    await server.welcome({ following: ["notes"] });
    screen.clear({ scrollback: true });
  });

  afterEach(async () => {
    tty.dispose();
    await server.stop();
    await screen.settled();
  });

  it("keeps output with no final newline, and puts a remark below it", async () => {
    type("read 3 5\r", "cat a\r");
    await answer({ stdout: "hello", remark: "seek pointer at 5\n" });
    await answer({ stdout: "abc", context: { name: "b\x1bc", following: [] } });
    expect(await rows()).toEqual([
      "ann@3 $ read 3 5",
      "hello",
      "seek pointer at 5",
      "ann@3 $ cat a",
      "abc",
      "b\\x1bc@3 $ |",
    ]);
  });

  it("keeps a thread's number with its word, however narrow it is", async () => {
    for (let columns = 20; columns <= 50; columns++) {
      const narrow = new HeadlessScreen(columns, 20);
      const printer = new Printer(narrow);
      printer.welcome({ name: "guest-12", tid: 12, pid: 1, role: "operator", following: [] } as any);
      const text = (await narrow.rows()).join("\n");
      for (const whole of ["thread 12,", "thread 1.", "name Ada"]) expect(text).toContain(whole);
    }
  });

  it("shows and keeps keys typed during a command", async () => {
    type("sleep 1\r", "ls\r", "ca");
    expect(await rows()).toEqual(["ann@3 $ sleep 1", "(1 line waiting) ca|"]);
    expect([await answer(), await answer()]).toEqual(["sleep 1", "ls"]);
    expect(await rows()).toEqual(["ann@3 $ sleep 1", "ann@3 $ ls", "ann@3 $ ca|"]);
  });

  it("shows keys typed ahead below an unfinished line of output, and does not break it", async () => {
    type("cat big\r");
    server.send({ type: "output", id: 1, stdout: "first " });
    await rows();
    type("x");
    expect(await rows()).toEqual(["ann@3 $ cat big", "first", "x|"]);
    await answer({ stdout: "half\n" });
    expect(await rows()).toEqual(["ann@3 $ cat big", "first half", "ann@3 $ x|"]);
  });

  for (const end of ["ab", "漢"]) {
    it(`goes on with an unfinished line that ends in ${end} at the last column`, async () => {
      type("tail -f log\r");
      server.send({ type: "output", id: 1, stdout: "a".repeat(58) + end });
      await rows();
      type("x");
      await rows();
      await answer({ stdout: "rest\n" });
      expect((await rows()).slice(1)).toEqual(["a".repeat(58) + end, "rest", "ann@3 $ x|"]);
    });
  }

  it("does not write over an unfinished line after a resize", async () => {
    type("tail -f log\r");
    server.send({ type: "output", id: 1, stdout: "a".repeat(70) });
    await rows();
    screen.resize(90, 10);
    await rows();
    await answer({ stdout: "END\n" });
    expect((await rows()).slice(1, 3)).toEqual(["a".repeat(70), "END"]);
  });

  it("joins an emoji that comes as two halves", async () => {
    type("echo ", "\ud83d", "\ude00", "\r");
    expect(await answer()).toBe("echo 😀");
  });

  it("writes only what is new while a line is typed, since a screen reader speaks it", async () => {
    type("ech");
    await rows();
    const written = [];
    const { write } = screen.terminal;
    screen.terminal.write = (data, done) => (written.push(data), write.call(screen.terminal, data, done));
    for (const key of ["o", "x", "\x7f", "\x1b[D"]) {
      type(key);
      await rows();
    }
    expect(written.join("")).not.toContain("ann");
    expect(await rows()).toEqual(["ann@3 $ ech|o"]);
  });

  it("drops a flood at Ctrl-C, both what is not drawn and what is still coming, and no more", async () => {
    type("yes\r");
    const { id } = await server.next();
    screen.print({ text: `${"y".repeat(59)}\n`.repeat(5000), style: "plain" });
    type("\x03");
    expect((await screen.rows()).length).toBeLessThan(1000);

    await server.next();
    server.send({ type: "output", id, stdout: "y\n".repeat(20_000) });
    await rows();
    type("\x03", "echo next\r");
    await server.next();
    server.send({ type: "output", id, stdout: "late\n", stderr: "yes: interrupted\n", status: 130 });
    await answer({ stdout: "next\n" });
    expect((await rows()).slice(-5)).toEqual([
      "^C",
      "yes: interrupted",
      "ann@3 $ echo next",
      "next",
      "ann@3 $ |",
    ]);
  });

  it("drops what was typed ahead at Ctrl-C", async () => {
    type("sleep 9\r", "rm notes\r", "r", "\x03");
    await answer();
    expect(await rows()).toEqual(["ann@3 $ sleep 9", "r^C", "ann@3 $ |"]);
    expect(server.inbox).toEqual([{ type: "interrupt" }]);
  });

  it("runs a paste's lines whole and in order, and leaves the unfinished one to edit", async () => {
    const lines = ["\ufeffopen\ta\u00a0w", "write 3 “hi”", `write 3 ${"x".repeat(50_000)}`, "close 3"];
    paste(`${lines.join("\r\n")}\r\n\r\nls`);
    for (const line of lines) expect(await answer()).toBe(line);
    expect((await rows()).at(-1)).toBe("ann@3 $ ls|");
  });

  it("stops a paste at a line that is too long, and says why", async () => {
    paste(`${"x".repeat(MAX_LINE_LENGTH + 1)}\nrm notes\n`);
    expect((await rows()).slice(-4).join("")).toMatch(/262,144.*Dropped 1 line/);
    expect(server.inbox).toEqual([]);
  });

  for (const lines of [["echo a \\", "b"], ["ls |", "wc"], ["ls &&", "", "ps"], ["if true; then ls", "fi"]]) {
    it(`shows a second prompt after ${lines[0]}, and sends the command whole`, async () => {
      type(`${lines[0]}\r`);
      expect(await rows()).toEqual([`ann@3 $ ${lines[0]}`, "> |"]);
      type(...lines.slice(1).map((line) => `${line}\r`));
      expect(await answer()).toBe(lines.join("\n"));
    });
  }

  it("takes Tab as text in a here-document", async () => {
    type("cat <<EOF\r", "\t", "a\r", "\r", "$ ls\r", "EOF\r");
    expect(await answer()).toBe("cat <<EOF\n\ta\n\n$ ls\nEOF");
  });

  for (
    const command of [
      "for i in 1 2 # two\ndo echo $i\ndone",
      "cat <<EOF\n a\n\nEOF",
      "echo 'a\n\u0301b' \\\nc",
    ]
  ) {
    it(`recalls all of ${JSON.stringify(command)}, and runs it again`, async () => {
      paste(`${command}\n`);
      await answer();
      await server.sync();
      type("\x1b[A", "\r");
      expect(await answer()).toBe(command);
      expect(history.lines).toEqual([command]);
    });
  }

  it("shows a recalled command on its lines, and lets each be edited", async () => {
    type("for i in 1\r", "do echo $i\r", "\x03");
    await server.next();
    screen.clear({ scrollback: true });
    type("\x1b[A");
    expect((await rows()).slice(-2)).toEqual(["ann@3 $ for i in 1", "> do echo $i|"]);
    type(..."do echo $i\n".split("").map(() => "\x1b[D"), " 2");
    expect((await rows()).slice(-2)).toEqual(["ann@3 $ for i in 1 2|", "> do echo $i"]);
    type("\x1b[3~", ";");
    expect((await rows()).at(-1)).toBe("ann@3 $ for i in 1 2;|do echo $i");
    type("\r", "done\r");
    expect(await answer()).toBe("for i in 1 2;do echo $i\ndone");
  });

  it("gives up an open quote at Ctrl-C, as its hint says", async () => {
    type("echo 'a\r", "\x03");
    expect((await rows()).slice(1)).toEqual([
      "a quote is still open; Ctrl-C gives up",
      "> ^C",
      "ann@3 $ |",
    ]);
    expect(server.inbox).toEqual([{ type: "interrupt" }]);
  });

  it("sends an unfinished command as unfinished at Ctrl-D, and does not exit", async () => {
    type("rm a \\\r", "\x04");
    expect(await answer()).toBe("rm a \\\n");
  });

  it("drops the rest of a pasted block that breaks off", async () => {
    paste("if true; then\necho >\nrm victim\nfi\n");
    await answer({ status: 2 });
    expect(await rows()).toContain("• Dropped 2 lines that you had typed ahead.");
    expect(server.inbox).toEqual([]);
  });

  it("keeps an unfinished command for the same thread, and drops it for another", async () => {
    type("close 3 &&\r");
    await server.drop();
    await server.welcome({ resumed: true });
    expect((await rows()).at(-1)).toBe("> |");
    await server.drop();
    await server.welcome({ tid: 1 });
    expect(await rows()).toContain("• Dropped the command that you had begun.");
    expect((await rows()).at(-1)).toBe("ann@1 $ |");
  });

  it("gives lines to a command that asks, and keeps them out of the history", async () => {
    type("cat > a\r", "early\r");
    const { id } = await server.next();
    ask(id, "");
    expect(await server.next()).toEqual({ type: "input", text: "early" });
    ask(id, "More? ");
    expect((await rows()).at(-1)).toBe("More? |");
    type("\x04", "\x04");
    expect(await server.next()).toEqual({ type: "input", text: null });
    server.send({ type: "output", id, status: 0 });
    await rows();
    expect(server.inbox).toEqual([]);
    expect(history.lines).toEqual(["cat > a"]);
  });

  it("puts changes, notices and a background job's lines above a half-typed line", async () => {
    type("wri", "\x1b[D");
    server.send(
      { type: "changes", changes: [{ kind: "write", file: "notes", size: 1, tid: 4, by: "bob" }] },
      { type: "notice", text: "read-only" },
      { type: "output", stdout: "one " },
      { type: "output", stdout: "line\n" },
    );
    expect(await rows()).toEqual([
      '• bob wrote to "notes" (now 1 byte)',
      "• read-only",
      "one line",
      "ann@3 $ wr|i",
    ]);
  });

  it("applies keys typed after Tab to the completed line", async () => {
    type("ca", "\t", "notes\r");
    expect(await server.next()).toEqual({ type: "complete", line: "ca" });
    server.send({ type: "completions", line: "ca", start: 0, words: ["cat"] });
    expect(await answer()).toBe("cat notes");
  });

  it("goes on when Tab gets no answer", async () => {
    type("ls", "\t", "\r");
    await server.next();
    expect(await answer()).toBe("ls");
  });

  it("lists the matches when they share no more", async () => {
    type("c", "\t");
    server.send({ type: "completions", line: "c", start: 0, words: ["cat", "cp"] });
    expect(await rows()).toEqual(["cat  cp", "ann@3 $ c|"]);
  });

  it("clears by itself, and hands other actions to the page", async () => {
    type("download\r", "clear\r");
    await answer({ stdout: "\n".repeat(30), action: { kind: "download" } });
    await answer({ action: { kind: "clear" } });
    expect(await rows()).toEqual(["ann@3 $ |"]);
    expect(actions).toEqual([{ kind: "download" }]);
  });

  it("holds a line typed offline for the same thread, and drops it for another", async () => {
    await server.drop();
    type("close 3\r");
    expect(await screen.rows()).toEqual(["(reconnecting, 1 line waiting) ann@3 $ |"]);
    await server.welcome({ resumed: true });
    expect(await answer()).toBe("close 3");
    await rows();
    await server.drop();
    type("close 4\r");
    await server.welcome({ tid: 1 });
    expect((await rows()).slice(-3)).toEqual([
      "• Dropped 1 line that you had typed ahead.",
      "• You have a new thread: thread 1.",
      "ann@1 $ |",
    ]);
    expect(server.inbox).toEqual([]);
  });

  it("wraps errors between words, but never a file's text", async () => {
    const text = `${"a".repeat(57)} word\n`;
    type("cat a b\r");
    await answer({ stdout: text, stderr: text });
    expect((await rows()).slice(1, 5)).toEqual([`${"a".repeat(57)} wo`, "rd", "a".repeat(57), "word"]);
  });

  it("says once why the thread was ended", async () => {
    server.send({ type: "notice", text: "bob ended your thread" });
    server.socket.close(4000, "bob ended your thread");
    await server.reached("ended");
    expect(await screen.rows()).toEqual([
      "• bob ended your thread",
      "Press Enter to start a new thread.",
      "|",
    ]);
  });

  it("exits at Ctrl-D, and starts a new thread at Enter", async () => {
    type("\x04");
    expect(await answer()).toBe("exit");
    server.socket.close(1000);
    await server.reached("ended");
    expect(await screen.rows()).toContain("Press Enter to start a new thread.");
    type("\r");
    await server.welcome({ tid: 4 });
    expect((await rows()).at(-1)).toBe("ann@4 $ |");
  });

  it("sends its present width with each command", async () => {
    type("help\r");
    expect(await server.next()).toMatchObject({ id: 1, columns: 60 });
    type("fsck\r");
    screen.resize(44, 10);
    server.send({ type: "output", id: 1, status: 0 });
    expect(await server.next()).toMatchObject({ line: "fsck", columns: 44 });
  });

  it("shows stderr in red, unless it is marked as no error", async () => {
    const [RED, GREY] = [1, 8];
    type("a\r", "b\r");
    await answer({ stderr: "failed\n" });
    await answer({ stderr: "traced\n", info: true });
    server.send({ type: "output", stderr: "waiting\n", info: true });
    const shown = await rows();
    const colourOf = (text) =>
      screen.terminal.buffer.active.getLine(shown.indexOf(text)).getCell(0).getFgColor();
    expect(["failed", "traced", "waiting"].map(colourOf)).toEqual([RED, GREY, GREY]);
  });
});
