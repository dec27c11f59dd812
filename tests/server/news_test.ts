// What people are told of each other's doings: renames, what they missed, and the ends of threads.

import { afterEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { ChangeNotices } from "../../core/inspect/change_notices.ts";
import { CommandRunner } from "../../server/cli/command_runner.ts";
import { openTransport } from "../../server/cli/transports.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { eventually, until } from "../support/wait.ts";

describe("a rename", () => {
  const start = stoppedAfterEach();
  const endings = [];
  afterEach(() => endings.splice(0).forEach((end) => end()));

  /** Runs a line with the client of `threados shell`, and gathers the notices that follow. */
  async function listener(server, line) {
    const lines = [];
    const notices = new ChangeNotices((line) => lines.push(line));
    const changed = (changes) => {
      notices.add(changes, runner.client.context.value.following);
      notices.flush();
    };
    const transport = await openTransport(server.joinLink);
    const runner = await CommandRunner.start(transport, {
      console: { show() {}, changed, ask: () => Promise.resolve(null), readAll: undefined },
      name: undefined,
      hello: { terminal: true },
    });
    endings.push(() => notices.dispose(), () => runner.client.close());
    await runner.run(line);
    return { runner, expectLines: (...wanted) => eventually(() => expect(lines).toEqual(wanted)) };
  }

  it("is still a delete and a create, and each names the rename", async () => {
    const server = await start();
    const bob = await server.connect({ name: "bob" });
    await bob.out("echo hi > notes; touch old");
    const program = await server.connect();
    await bob.out("mv notes notes; mv notes n2; mv n2 old");
    const [first, second] = [{ from: "notes", to: "n2" }, { from: "n2", to: "old", replaces: true }];
    await eventually(() =>
      expect(program.changes.slice(-5)).toEqual([
        { kind: "delete", file: "notes", size: 0, rename: first },
        { kind: "create", file: "n2", size: 3, rename: first },
        { kind: "delete", file: "old", size: 0, rename: second },
        { kind: "delete", file: "n2", size: 0, rename: second },
        { kind: "create", file: "old", size: 3, rename: second },
      ].map((change) => ({ ...change, tid: bob.tid, by: "bob" })))
    );
  });

  for (const line of ["open notes r", "watch notes"]) {
    it(`is told once, and after "${line}" the writes are still told`, async () => {
      const server = await start();
      const { runner, expectLines } = await listener(server, `touch notes old; ${line}`);
      const bob = await server.connect({ name: "bob" });
      // The first write must not be merged into the second, which goes to another file of that name.
      await bob.out("touch x; echo a >> notes; mv notes n2; echo bb >> notes");
      const told = [
        'bob created "x"',
        'bob wrote to "notes" (now 2 bytes)',
        'bob renamed "notes" to "n2"',
        'bob created "notes"',
      ];
      await expectLines(...told);
      await bob.out("mv n2 old; echo c >> old");
      told.push('bob renamed "n2" to "old" (replacing it)', 'bob wrote to "old" (now 4 bytes)');
      await expectLines(...told);
      await runner.run("true");
      expect(runner.client.context.value.following).toEqual(["old"]);
    });
  }

  it("does not lose tail -f its file, and another file in its place starts over", async () => {
    const server = await start();
    const [ada, bob] = [await server.connect(), await server.connect()];
    await bob.out("echo one > log; echo new > other");
    const printed = (stream) => ada.messages.map((message) => message[stream] ?? "").join("");
    ada.send({ type: "command", id: 1, line: "tail -f log" });
    await until(() => printed("stdout") === "one\n");
    await bob.out("mv log kept; echo no > log; echo two >> kept");
    await eventually(() => expect([printed("stdout"), printed("stderr")]).toEqual(["one\ntwo\n", ""]));
    await bob.out("mv other kept");
    await eventually(() => expect(printed("stdout")).toBe("one\ntwo\nnew\n"));
    expect(printed("stderr")).toBe('tail: "kept" starts over\n');
  });
});

describe("a thread that comes back", () => {
  const start = stoppedAfterEach();

  async function scene() {
    const server = await start();
    const operator = await server.operator({ name: "op" });
    await operator.out("echo a > notes; snapshot save one");
    const [ada, witness] = [await server.connect({ terminal: true }), await server.connect()];
    return {
      ada,
      operator,
      leave: async () => {
        await ada.drop();
        await until(async () => (await operator.out("who")).includes("away"));
      },
      /** Runs a line, and waits until those who are present have heard of all its changes. */
      meanwhile: async (line) => {
        await operator.out(`${line}; touch last`);
        await until(() => witness.changes.some(({ file }) => file === "last"));
      },
      comeBack: async () => {
        const back = await server.connect({ resume: ada.welcome.resume });
        await back.out("true");
        expect(back.changes).toEqual([]);
        return back.messages.filter(({ type }) => type === "notice").map(({ text }) => text);
      },
    };
  }

  for (
    const [line, told] of [
      ["snapshot restore one -y", 'restored the snapshot "one"'],
      ["format 16 -y", "formatted the disk"],
      ["mv notes n2", 'renamed "notes" to "n2"'],
      ["rm notes", 'deleted "notes"'],
    ]
  ) {
    it(`is told of ${line}`, async () => {
      const { leave, meanwhile, comeBack } = await scene();
      await leave();
      await meanwhile(line);
      expect(await comeBack()).toContain(`while you were away, op ${told}`);
    });
  }

  it("is told of writes to its own files only, and of nothing that it has heard", async () => {
    const { ada, operator, leave, meanwhile, comeBack } = await scene();
    await ada.out("open notes r");
    await operator.out("touch other");
    await until(() => ada.changes.some(({ file }) => file === "other"));
    await leave();
    await meanwhile("echo b >> notes; echo b >> other");
    expect(await comeBack()).toEqual([
      'while you were away, op wrote to "notes" (now 4 bytes)',
      'while you were away, op created "last"',
    ]);
  });

  it("is told of a restore that many changes have followed, and that some are left out", async () => {
    const { leave, meanwhile, comeBack } = await scene();
    await leave();
    await meanwhile("snapshot restore one -y; for i in $(seq 140); do touch f; rm f; done");
    const told = await comeBack();
    expect(told).toContain('while you were away, op restored the snapshot "one"');
    expect(told).toContain("while you were away, there were more changes than can be listed");
  });

  it("is told of a restore and of new rules, although the server had not noticed that it was away", async () => {
    const { ada, meanwhile, comeBack } = await scene();
    ada.socket.pause();
    await meanwhile("snapshot restore one -y; room readonly on");
    const told = (await comeBack()).join("\n");
    ada.socket.terminate();
    expect(told).toContain('op restored the snapshot "one"');
    expect(told).toContain("everyone's files were closed");
    expect(told).toContain("read-only");
  });
});
