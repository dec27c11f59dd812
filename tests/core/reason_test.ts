// The sentence on a card that names the earlier call which made the answer what it is.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { FEATURES } from "../../core/features.ts";
import { POLLS } from "../../core/features/lecture/polls.ts";
import { Pacer } from "../../core/room/pacing/pacer.ts";
import { memoryStorage } from "../../core/room/storage.ts";
import { History } from "../../core/timeline/history.ts";
import { DENO_CLOCK } from "../../server/clock.ts";
import { seeded, settle } from "../support/kernel.ts";

/** Lines are typed by `ada`, the operator, unless they start with another name and a colon. `kid` is her child. */
async function lecture(lines, { Past = History } = {}) {
  const room = FEATURES.openRoom("main", {
    storage: memoryStorage(),
    pacer: new Pacer(DENO_CLOCK, {
      memory: 2 ** 30,
      memoryOfUser: 2 ** 30,
      rhythm: { workMs: Infinity, restMs: 0 },
    }),
    historyOf: (kernel) => new Past(kernel),
  });
  const peer: any = { send() {}, close() {}, catchingUp() {} };
  const sessions: any = {};
  function sessionOf(name) {
    const key = room.settings.keys[name === "ada" || name === "kid" ? "operator" : "member"];
    const parent = name === "kid" ? room.access.forkTokenOf(sessions.ada) : undefined;
    const hello = { type: "hello", name, key, parent, keyCounts: true } as const;
    return sessions[name] ??= room.welcome(hello, { peer, serverKey: "" });
  }
  const lastSteps = [];
  let session;
  for (const typed of lines) {
    const [, name = "ada", line, waits] = typed.match(/^(?:(\w+): )?(.*?)( # waits)?$/);
    session = sessionOf(name);
    const running = session.shell.run(line);
    await (waits ? settle() : running);
    lastSteps.push(room.history.last);
  }
  await session.shell.run("reveal");
  const { tally } = room.services.find(POLLS).cardFor(session);
  await room.close();
  return { ...tally, room, lastSteps, reason: tally.cause && tally.why.at(-1) };
}

const NOTES = "open notes w+; write 3 hello world";

/** None of this has a part in any answer below. */
const NOISE = ["bob: open notes r; read 3 2; seek 3 0 end; close 3; cat notes; ls; delete none; name bob"];

describe("the reason for an answer", () => {
  const CASES: [string[], string, RegExp | undefined][] = [
    [[NOTES], "seek 3 0 cur", /ada .* wrote 11 bytes/],
    [[NOTES, "seek 3 4", "bob: echo more >> notes"], "seek 3 0 cur", /ada .* from 11 to 4/],
    [[NOTES, "bob: echo more >> notes", "seek 3 4"], "seek 3 0 end", /bob .* wrote 5 bytes/],
    [[NOTES, "bob: open notes w"], "seek 3 0 cur", /bob .* emptied/],
    [["open notes a", "bob: echo more >> notes"], "seek 3 0 cur", /bob .* wrote 5 bytes/],
    [[NOTES, "seek 3 0", "kid: read 3 8"], "read 3 3", /kid .* read 8 bytes/],
    [[NOTES, "seek 3 6", "kid: true"], "kid: read 3 3", /ada .* from 11 to 6/],
    [
      [NOTES, "seek 3 0", "bob: open notes w+; write 3 J; seek 3 9; write 3 X; close 3"],
      "read 3 3",
      /from 0 to 1;/,
    ],
    [[NOTES], "read 3 3", /ada .* wrote 11 bytes/],
    [[NOTES, "n=3; seek 3 2"], "'read 3 $n; n=0'", /ada .* from 11 to 2/],
    [[NOTES, "seek 3 0; write 3 J"], "fsize 3", /wrote 11 bytes/],
    [[NOTES, "seek 3 0; write 3 J"], "wc -c notes", /wrote 11 bytes/],
    [[NOTES, "seek 3 0; write 3 J; open other w; close 4"], "cat /notes | head -n 1", /wrote 1 byte /],
    [[NOTES, "echo x > old; mv old new"], "cat new", /renamed "old" to "new"/],
    [[NOTES, "mv notes moved; touch notes"], "fsize 3", /wrote 11 bytes/],
    [[NOTES, "bob: touch new", "write 3 more"], "ls", /bob .* created "new"/],
    [[NOTES, "bob: touch new", "write 3 more"], "ls -l", /wrote 4 bytes/],
    [[NOTES, "eve: open notes r"], "ls -l", /eve .* opened/],
    [[NOTES, "open log w; close 3"], "open notes r", /ada .* closed fd 3/],
    [[NOTES, "open log w; write 4 x"], "dup 3", /created "log" and opened it/],
    [[NOTES, "open notes r"], "write 4 x", /opened "notes" in mode r/],
    [[NOTES, "close 3"], "read 3 1", /ada .* closed fd 3/],
    [[NOTES, "touch gone", "eve: rm gone; touch other"], "open gone r", /eve .* deleted "gone"/],
    [[NOTES, "eve: open notes r", "close 3"], "delete notes", /eve .* opened "notes"/],
    [[NOTES, "touch t", "eve: open t r", "eve: exit", "touch other"], "rm t", /eve .* exited/],
    [[NOTES, "touch t", "eve: cat t"], "rm t", /created "t"/],
    [[NOTES, "cat notes"], "dup 3", /created "notes" and opened it/],
    [[NOTES, "touch t"], "mv t notes", /created "t"/],
    [["bob: echo early > notes"], "cat notes", /bob .* wrote 6 bytes/],
    [["echo x > old; format -y 32"], "cat old", /formatted/],
    [
      ["open a w; sharing exclusive", "eve: open b w", "eve: open a r # waits"],
      "open b r",
      /eve .* began to wait in open a r/,
    ],
    [[NOTES], "cat never", undefined],
    [[NOTES], "echo hello", undefined],
    // Before the file was there, these would never have ended.
    [[NOTES, "touch go"], "'until test -e go; do :; done'", undefined],
    [[NOTES, "touch go; echo x >> go"], "tail -f go | head -n 1", /wrote 2 bytes to "go"/],
  ];
  for (const [lines, question, wanted] of CASES) {
    it(`to ${question}, after ${lines.join("; ")}`, async () => {
      const { reason } = await lecture([...lines, ...NOISE, question.replace(/^(\w+: )?/, "$1ask ")]);
      expect(reason).toEqual(wanted && expect.stringMatching(wanted));
    });
  }

  it("is found behind the calls of a whole class", async () => {
    const busy = "bob: for i in $(seq 200); do cat notes; echo $i >> log; done";
    for (const question of ["seek 3 0 cur", "delete notes", "cat notes", "ls"]) {
      expect((await lecture([NOTES, busy, `ask ${question}`])).reason).toMatch(/wrote 11|created/);
    }
  });

  it("leaves the room as one run of the command leaves it", async () => {
    const { room, printed } = await lecture([NOTES, "seek 3 0", "ask 'echo x >> log; read 3 2'"]);
    expect([printed, room.kernel.fs.lookUp("log").length]).toEqual(["he", 2]);
  });

  it("is left out if it is among steps that were folded into one, and is found behind others", async () => {
    const fold = ([number, step]) => [
      number,
      step.by === "eve" ? { ...step, call: "fold", isSystemCall: false, file: undefined, files: [] } : step,
    ];
    class Past extends History {
      override stepsAfter(number): any {
        return [...super.stepsAfter(number)].map((steps) => steps.map(fold));
      }
    }
    const reasonAfter = async (...lines) => (await lecture([...lines, "ask cat f"], { Past })).reason;
    expect(await reasonAfter("echo a > f", "echo b > f", "eve: echo a > f")).toBeUndefined();
    expect(await reasonAfter("echo a > f", "eve: echo b > g")).toMatch(/ada .* wrote 2 bytes to "f"/);
  });

  it("is in random lectures the last call before which the answer was another", async () => {
    const random = seeded(25);
    const pick = (...choices) => choices[random(choices.length)];
    const [fd, file] = [() => pick(3, 3, 4), () => pick("f", "f", "g")];
    const call = () =>
      pick(
        `open ${file()} ${pick("r", "w", "w+", "w+", "a")}`,
        `write ${fd()} ${random(1000)}`,
        `seek ${fd()} ${random(3)} ${pick("set", "cur", "end")}`,
        `read ${fd()} 2`,
        `${pick("close", "dup", "fsize")} ${fd()}`,
        `${pick("delete", "cat", "ls", "echo x >>", "mv f", "wc -c")} ${file()}`,
      );
    const answerOf = (
      { printed, stderr },
    ) => [printed.replace(stderr, ""), stderr.match(/\((E\w+)\)/)?.[1], /in mode/.test(stderr)];
    let named = 0;
    for (let round = 0; round < 60; round++) {
      const lines = [
        "true",
        "bob: true",
        "open f w+",
        ...Array.from({ length: 12 }, () => pick("", "bob: ") + call()),
      ];
      const question = `ask ${call()}`;
      const real = await lecture([...lines, question]);
      // The cases above have the two answers that a call can bring about although they were the same before it.
      if (/EBUSY/.test(real.stderr) || (/read/.test(question) && real.printed === real.stderr)) continue;
      const line = real.cause ? real.lastSteps.findIndex((last) => last >= real.cause) : -1;
      for (let count = Math.max(1, line); count < lines.length; count++) {
        const isSame =
          String(answerOf(await lecture([...lines.slice(0, count), question]))) === String(answerOf(real));
        expect({ lines, question, count, isSame }).toEqual({
          lines,
          question,
          count,
          isSame: count !== line,
        });
      }
      if (real.cause) named++;
    }
    expect(named).toBeGreaterThan(30);
  });
});
