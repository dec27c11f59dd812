import { describe, it } from "#bdd";
import { expect } from "#expect";
import { outcomesIn } from "../../core/features/race/findings.ts";
import { reportOf } from "../../core/features/race/report.ts";
import { parseSchedule, scheduleText } from "../../core/features/race/schedule.ts";
import { privateStateOf } from "../../core/features/race/start.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { Kernel, SystemError } from "../../core/mod.ts";
import { RACE_EXAMPLES } from "../../core/programs/race_examples.ts";
import { openShell } from "../support/kernel.ts";
import { counter, findingsFor, outcomesOfEveryOrder, randomRace, summary } from "../support/races.ts";

/** The outcomes of a complete search. Each has been run again by its schedule, and has ended in the same way. */
async function outcomesOf(command, shell = openShell()) {
  const { complete, outcomes } = JSON.parse(await shell.out(`race --json ${command}`));
  expect(complete).toBe(true);
  for (const outcome of outcomes) {
    const again = await shell.out(`race --json --schedule ${outcome.schedule} ${command}`);
    expect(JSON.parse(again)).toEqual({ complete: true, outcomes: [outcome] });
  }
  return outcomes;
}

const printedBy = async (command, shell?) =>
  [...new Set<string>((await outcomesOf(command, shell)).map(({ stdout }) => stdout))].sort();

const leftIn = async (name, command, shell?) =>
  (await outcomesOf(command, shell)).map(({ files }) => files[name]).sort();

async function shellWith(program, options?) {
  const shell = openShell(Kernel.boot(options));
  await shell.sys.put("prog", program);
  return shell;
}

const oneLine = (text) => text.replace(/\s+/g, " ");

describe("race", () => {
  it("finds that two threads which each add 1 twice leave 2, 3 or 4, with the fewest switches", async () => {
    const outcomes = await outcomesOf("sh prog", await shellWith(counter()));
    expect(outcomes).toMatchObject([
      { stderr: "", status: 0, files: { count: "2" }, schedule: "3x3,4x10,3x7" },
      { stderr: "", status: 0, files: { count: "3" }, schedule: "3x3,4x5,3x7,4x5" },
      { stderr: "", status: 0, files: { count: "4" }, schedule: "3x10,4x10" },
    ]);
  });

  it("finds that three such threads leave 2 to 6, and that two which add four times can leave 2", async () => {
    expect(await leftIn("count", "sh prog", await shellWith(counter({ threads: 3 })))).toEqual([..."23456"]);
    expect(await leftIn("count", "sh prog", await shellWith(counter({ times: 4 })))).toEqual([..."2345678"]);
  });

  it("agrees with a search that skips no order, on random programs", async () => {
    const seen = { compared: 0, racy: 0, deadlocks: 0 };
    for (let seed = 1; seen.compared < 60; seed++) {
      const { line, sharing } = randomRace(seed);
      const shell = openShell(Kernel.boot({ blocks: 30, sharing }));
      const outcomes = outcomesIn(await findingsFor(line, { sys: shell.sys }));
      // The plain search of a longer one would take seconds.
      if (outcomes.some(({ schedule }) => schedule.length > 7)) continue;
      const expected = await outcomesOfEveryOrder(line, { sharing, most: 1000 });
      if (!expected) continue;
      expect({ line, outcomes: [...new Set(outcomes.map(summary))].sort() }).toEqual({
        line,
        outcomes: expected,
      });
      const asLarge = outcomesIn(await findingsFor(line, { sys: shell.sys, limits: { smallSearch: 0 } }));
      expect([line, [...new Set(asLarge.map(summary))].sort()]).toEqual([line, expected]);
      await outcomesOf(`'${line}'`, shell);
      seen.compared++;
      if (outcomes.length > 1) seen.racy++;
      if (outcomes.some(({ deadlock }) => deadlock)) seen.deadlocks++;
    }
    expect(seen.racy).toBeGreaterThan(seen.compared / 4);
    expect(seen.deadlocks).toBeGreaterThan(2);
  });

  // The random programs that redirect or pipe have too many orders for that search.
  const SHORT_PLUMBING = [
    "echo A > a & rm a",
    "touch a; echo A >> a & mv a b",
    "fd=$(open a w+); write 3 xyz; echo A > a & write 3 B",
    "fd=$(open a w+); echo A >&3 & write 3 B",
    "p=$(pipe); write 4 A & write 4 B; read 3 1",
  ];
  for (const line of SHORT_PLUMBING) {
    it(`agrees with a search that skips no order on ${line}`, async () => {
      const { sys } = openShell(Kernel.boot({ blocks: 30 }));
      const outcomes = [...new Set(outcomesIn(await findingsFor(line, { sys })).map(summary))].sort();
      expect(outcomes).toEqual(await outcomesOfEveryOrder(line, { sharing: "unix", most: 1000 }));
      expect(outcomes.length).toBeGreaterThan(1);
    });
  }

  it("has return values among what is printed, but no job's number", async () => {
    expect(await printedBy("'echo ab > f; { open f r; read 3 1; fsize 3; close 9; } &'")).toEqual([
      "3\na3\n-1\n",
    ]);
  });

  it("tells orders apart by their errors, by their status and by what a thread's calls return", async () => {
    const each = async (key, line) => (await outcomesOf(`'${line}'`)).map((outcome) => outcome[key]).sort();
    expect(await each("stderr", "touch f & { [ -e f ] || echo late >&2; } & wait")).toEqual(["", "late\n"]);
    expect(await each("stderr", "echo a >&2 & echo b >&2")).toEqual(["a\nb\n", "b\na\n"]);
    expect(await each("stderr", "touch f & for i in 1 2; do [ -e f ] || echo no >&2; done"))
      .toEqual(["", "no\n", "no\nno\n"]);
    expect(await each("status", 'touch f & sh -c "[ -e f ] || exit 7"')).toEqual([0, 7]);
    expect(await each("stdout", "fd=$(open f w); echo abc >&3 & fsize 3")).toEqual(["0\n", "4\n"]);
    // The same values come in every order, but not from the same calls.
    expect(
      await each(
        "stdout",
        "touch b; { mv b a & (delete a); (delete b); rm -f a; wait; rm -f a; } 2> /dev/null",
      ),
    )
      .toEqual(["-1\n-1\n", "-1\n0\n", "0\n-1\n"]);
  });

  it("does not tell orders apart by the turns of return values, or by which thread is the loser", async () => {
    expect(await outcomesOf("'touch f; use() { open f r; close 3; }; use & use & wait'")).toHaveLength(1);
    expect(await outcomesOf("'touch t; delete t & delete t & delete t & wait'")).toHaveLength(1);
  });

  it("completes the search of a loop that prints an error in each round, and loses no other error to it", async () => {
    const spin = "until rm go; do :; done; [ -e done ] || echo early >&2";
    const { out } = openShell();
    const line = `'{ ${spin}; } & touch go; touch done; wait'`;
    const { complete, moreVariants, outcomes } = JSON.parse(await out(`race --json ${line}`));
    expect({ complete, moreVariants }).toEqual({ complete: true, moreVariants: true });
    const kinds = outcomes.map(({ stderr }) => `${stderr.includes("ENOENT")} ${stderr.includes("early")}`);
    expect(new Set(kinds).size).toBe(4);
    expect(oneLine(await out(`race ${line}`))).toMatch(
      /^At least \d+ outcomes.* error "early" .* and \d+ more/,
    );
  });

  it("takes printing for a call, by echo and by write", async () => {
    expect(await printedBy("'echo a & write 1 b'")).toEqual(["a\nb1\n", "b1\na\n"]);
  });

  it("lets sleep order nothing, and take no time", async () => {
    expect(await printedBy("'{ sleep 1000; echo a; } & echo b'")).toEqual(["a\nb\n", "b\na\n"]);
  });

  it("orders what jobs print into one file, one pipe and one $(…)", async () => {
    expect(await leftIn("f", "'{ echo a & echo b; wait; } > f'")).toEqual(["a\nb\n", "b\na\n"]);
    expect(await printedBy("'{ echo a & echo b; } | head -1'")).toEqual(["a\n", "b\n"]);
    expect(await printedBy("'echo $(echo a & echo b)'")).toEqual(["a b\n", "b a\n"]);
  });

  it("orders a kill, and a look at the tables with its entry numbers", async () => {
    expect(await printedBy("'{ echo a; echo b; } & kill $!'")).toEqual(["", "a\n", "a\nb\n"]);
    const seen = await printedBy("'touch a b; { open a w & open b w; } > /dev/null; wait; lsof b'");
    // touch has had the entries 1 and 2, and /dev/null has 3.
    expect(seen.map((table) => table.split("\n")[1].trim().split(/ +/)[3])).toEqual(["4", "5"]);
  });

  it("orders the stages of a pipeline, and the end of its reader", async () => {
    expect(await leftIn("f", "'{ { echo a >&2; } | { echo b; }; } > f 2>&1'")).toEqual(["a\nb\n", "b\na\n"]);
    expect(await leftIn("f", "'{ echo a; touch f; } | { true; }'")).toEqual(["", undefined]);
  });

  it("lets no job print that has been killed", async () => {
    expect(await printedBy("'echo [$(echo a & kill $!)]'")).toEqual(["[]\n", "[a]\n"]);
  });

  it("lets a wait come before or after the adoption of its child", async () => {
    expect(await printedBy("'{ true & } & wait 3; echo $?'")).toEqual(["0\n", "127\n"]);
  });

  it("lets join see the order in which children have ended", async () => {
    expect(await printedBy("'true & true & echo; echo $(join)'")).toEqual(["\n2\n", "\n3\n"]);
  });

  it("does not multiply the states by the moments of exits that close nothing", async () => {
    const line = `race 'add() { echo $1 >> f; }; ${
      [..."abcde"].map((mark) => `add ${mark} &`).join(" ")
    } wait'`;
    const [, states] = (await openShell().out(line)).match(/^120 outcomes.* in ([\d,]+) states/);
    expect(Number(states.replace(",", ""))).toBeLessThan(2800);
  });

  it("tells threads apart by what they know without a call", async () => {
    const either = (then, last) => printedBy(`'touch f & if [ -e f ]; then ${then}; fi; true; ${last}'`);
    expect(await either("name bo", "whoami")).toEqual(["ada\n", "bo\n"]);
    expect(await either("trace on", "trace")).toEqual(["off\n", "on\n"]);
    expect(await either("open g w", "echo a >&3 || echo closed")).toEqual(["3\n", "closed\n"]);
    expect(await printedBy("'rawwrite 50 xxxx & echo a; touch z; echo $?'")).toEqual(["a\n0\n", "a\n1\n"]);
    expect(await printedBy("'{ { open f w; close 3; } & format 10; } > /dev/null; echo $?'")).toEqual(
      expect.arrayContaining(["0\n", "1\n"]),
    );
  });

  it("has the caller's descriptors, variables and functions, and changes nothing in the room", async () => {
    const shell = openShell();
    await shell.out("echo abc > f; open f w+; seek 3 1; dup 3; x=X; put() { write $1 $2; }");
    const image = shell.kernel.image.slice();
    expect(await leftIn("f", "'put 3 $x & put 4 y; echo new > g'", shell)).toEqual(["aXy\n", "ayX\n"]);
    expect(shell.kernel.image).toEqual(image);
    expect(await shell.out("read 3 2")).toBe("bc");
  });

  it("lists the files that were made, written to or deleted, and no others", async () => {
    const shell = openShell();
    await shell.out("echo 1 > same; echo 1 > gone; echo 1 > other");
    const line = "'echo 1 > same; rm gone; touch __proto__ brief; rm brief; cat other'";
    const [{ files }] = await outcomesOf(line, shell);
    expect(Object.entries(files)).toEqual([["__proto__", ""], ["gone", null], ["same", "1\n"]]);
  });

  it("tells bytes apart that are no text, and prints JSON that a terminal leaves alone", async () => {
    const line = String.raw`'open f w+; write 3 "\xff" & write 3 "\xfe"; wait; printf "\302\233"'`;
    expect(await leftIn("f", line)).toEqual(["\udcfe\udcff", "\udcff\udcfe"]);
    expect(await openShell().out(`race --json ${line}`)).toMatch(/^[ -~]+\n$/);
    expect(await openShell().out(`race ${line}`)).toContain(String.raw`f = "\xfe\xff"`);
  });

  it("works for a viewer, on a copy that shows no more of the superblock than the room would", async () => {
    const { kernel } = openShell();
    kernel.image[100] = 7;
    const viewer = openShell(kernel, { role: "viewer" });
    expect(await leftIn("f", "'echo a > f & echo b > f'", viewer)).toEqual(["a\n", "b\n"]);
    expect(privateStateOf(new KernelView(viewer.sys)).image[100]).toBe(0);
  });

  it("means the same by a schedule in any thread, at any time", async () => {
    const { kernel, out } = await shellWith(counter());
    await out("true & true & wait");
    const other = openShell(kernel);
    await other.out("open prog r");
    const { outcomes } = JSON.parse(await other.out("race --schedule 3x3,4x10 --json sh prog"));
    expect(outcomes).toMatchObject([{ files: { count: "2" }, schedule: "3x3,4x10,3x7" }]);
  });

  it("shows a deadlock as one outcome, with its cycle", async () => {
    const shell = await shellWith(
      "{ { open a w; open b w; } & { open b w; open a w; } & wait; } > /dev/null 2>&1",
      {
        sharing: "exclusive",
      },
    );
    const outcomes = await outcomesOf("sh prog", shell);
    expect(outcomes.map(({ deadlock }) => deadlock)).toEqual([
      undefined,
      "ada (thread 3) would wait in open b w for ada (thread 4); ada (thread 4) waits in open a w for ada (thread 3)",
    ]);
    expect(await outcomesOf("--sharing unix sh prog", shell)).toHaveLength(1);
  });

  it("lets either a parent or its child be the one that closes a cycle", async () => {
    const program = "try() { open f w > /dev/null; }; { try || echo child; } & try; wait || echo parent";
    const shell = await shellWith(program, { sharing: "exclusive" });
    expect(await printedBy("sh prog", shell)).toEqual(["", "child\n", "parent\n"]);
  });
});

describe("what race says", () => {
  it("is a table, with what all outcomes share said once", async () => {
    expect(await openShell().out("race 'touch f; echo a & echo b'")).toMatch(
      /^2 outcomes\. Every order.*\n\nOUTCOME +SCHEDULE\nprints "a\\nb\\n" +2x2,1\nprints "b\\na\\n" +1,2x2\n\nIn all of them: f = ""\n/,
    );
  });

  it("is that there is only one outcome, and why", async () => {
    const { out } = openShell();
    expect(await out("race 'echo a & echo a'")).toMatch(/^Only one outcome\. Every order/);
    expect(await out("race echo a")).toMatch(/^Only one outcome, because there is only one order/);
  });

  it("shows a long text from where the outcomes differ", async () => {
    expect(await openShell().out("race 'seq 200 > f; echo a >> f & echo b >> f'")).toMatch(
      /f = "….*200\\na\\nb\\n"[^]*cut short/,
    );
  });

  it("lists the calls of one order", async () => {
    const { out } = await shellWith(counter());
    expect(oneLine(await out("race --schedule 3x3,4 sh prog"))).toMatch(
      /^THREAD LINE CALL 3 3 open\("count", "w\+"\) = 3 3 5 seek.* 3 6 read\(3, 1\) = 1, and got "0" 4 3 open.* Outcome: count = 3 $/,
    );
  });

  it("groups the outcomes that differ only in errors, status or return values", async () => {
    const { out } = openShell();
    expect(oneLine(await out(`race 'echo a > g & touch f & [ -e f ] || { echo FAIL >&2; false; }'`))).toMatch(
      /^2 outcomes\..* The outcomes differ only in .* f = "", g = "a\\n" no error, status 0 \S+ error "FAIL", status 1 /,
    );
    expect(await out("race 'fd=$(open f w); write 3 a > /dev/null & write 3 b > /dev/null; fsize 3'"))
      .toMatch(
        /^3 outcomes[^]*\nf = ab +\S+\nf = ba\n {2}returns 1 +\S+\n {2}returns 2 +\S+\n/,
      );
  });

  it("names an error that every order has, and what keeps a program from starting", async () => {
    const { run, out } = openShell();
    expect(oneLine(await out("race 'wirte 3 a & echo b'"))).toMatch(
      /^Only one.* error "shell: there is no command "wirte"/,
    );
    expect(oneLine(await out("race 'echo a & echo b; wait; exit 3'"))).toContain("In all of them: status 3");
    expect(await run("race sh nothing")).toEqual({
      stdout: "",
      stderr: 'sh: there is no file "nothing" (ENOENT)\n',
      status: 2,
    });
  });

  it("points out a flag that has gone to the command", async () => {
    expect((await openShell().run("race l append --json")).stderr).toContain("--json went to the command");
  });

  const REFUSALS = {
    "cat": "thread 1 reads the terminal",
    "'echo a & sh -c \"x=\\$(read 0 1)\"'": "at line 1 of sh, reads the terminal",
    "'while true; do :; done'": "100,000 commands without a call",
    "'open f w; while true; do write 3 a; done'": "after 5,000 calls",
    "'until [ -e f ]; do sleep 1; done & echo a'": "it never ends: thread 2 goes round a loop for ever",
    "--sharing exclusive 'open f w; { close 3; open f w; } &'": "never ends, since no thread can go",
    "'touch f; tail -f f'": "waits in tail -f f, which cannot be raced",
    "'yes aaaaaaaaaaaaaaaa'": "it prints too much",
    "'f() { f & f; }; f'": "256 threads",
    "l Test5 --this-disk": "Test5 is no program of the shell, so it cannot be raced",
    "race echo a": "nor in another crash, at or race",
    "--schedule 9 l counter": "call 1 of the schedule is for thread 9, which has not started",
    "--schedule 3x11 l counter":
      "call 11 of the schedule is for thread 3, which has ended; only thread 4 can go",
    "--schedule 3x0 l counter": '"3x0" is none',
    "--schedule 3x999999999 l counter": "the SCHEDULE is too long",
  };
  for (const [command, message] of Object.entries(REFUSALS)) {
    it(`of race ${command} is clear`, async () => {
      const { stdout, stderr, status } = await openShell().run(`race ${command}`);
      expect({ stdout, stderr: oneLine(stderr) }).toEqual({
        stdout: "",
        stderr: expect.stringContaining(message),
      });
      expect(status).toBeGreaterThan(0);
    });
  }

  it("is that only some orders end, and after which schedule none does", async () => {
    const line = "'until [ -e f ]; do :; done & touch f; rm f'";
    const { run } = openShell();
    expect(oneLine((await run(`race ${line}`)).stdout)).toMatch(
      /^1 outcome, and some orders that never end.* 1x4, it never ends/,
    );
    expect(JSON.parse((await run(`race --json ${line}`)).stdout)).toMatchObject({
      complete: false,
      outcomes: [{}],
    });
  });
});

describe("a search that ends early", () => {
  async function search(host) {
    const { sys } = await shellWith(counter({ threads: 3 }));
    const findings = await findingsFor("sh prog", { sys, ...host });
    const [text, json] = [false, true].map((json) => reportOf(findings, { json }));
    return {
      text: oneLine([...text.stdout].join("") + text.stderr),
      json: JSON.parse([...json.stdout].join("")),
      status: text.status,
    };
  }

  const REASONS = { states: [500, "500 states"], outcomes: [2, "2 outcomes"], memory: [2 ** 21, "2 MiB"] };
  for (const [limit, [value, words]] of Object.entries(REASONS)) {
    it(`at its limit of ${limit} gives what it has found, and says that the list is not complete`, async () => {
      const { text, json, status } = await search({ limits: { [limit]: value } });
      expect(text).toMatch(
        new RegExp(`so far, and there may be more.*count = 6.*The list is not complete: .* ${words}`),
      );
      expect([json.complete, json.outcomes.length > 0, status]).toEqual([false, true, 1]);
    });
  }

  it("at its limit of time says so", async () => {
    expect((await search({ limits: { seconds: -1 } })).text).toContain("stopped at its limit of -1 s");
  });

  it("when its user's memory is used up says so", async () => {
    const resize = (bytes) => {
      if (bytes > 2 ** 21) throw new SystemError("EAGAIN", "no memory is left");
    };
    expect((await search({ reserve: () => ({ resize }) })).text).toMatch(
      /count = 6.*not complete: .*no memory is left/,
    );
  });

  it("at Ctrl-C gives what it has found", async () => {
    let turns = 0;
    const takeTurn = () =>
      ++turns > 2000 ? Promise.reject(new SystemError("EINTR", "interrupted")) : Promise.resolve();
    expect(await search({ takeTurn })).toMatchObject({
      text: expect.stringMatching(/count = 6.*was interrupted/),
      status: 130,
    });
  });
});

describe("a schedule", () => {
  it("lists a call with the arguments that it was given, and not with what it has read into them", async () => {
    const listed = await openShell().out("race --schedule none 'echo a > f & rawread 5 > /dev/null; wait'");
    expect(listed).toContain(`rawread(5, "${"\\x00".repeat(16)}"…) = 0`);
  });

  it("is written with counts, and read as people type it", () => {
    expect([scheduleText([3, 3, 4, 3]), scheduleText([])]).toEqual(["3x2,4,3", "none"]);
    for (const text of ["3x2,4", "3,3,4", "3X2, 4", "3×2 4", " ３x2,4 "]) {
      expect(parseSchedule(text)).toEqual([3, 3, 4]);
    }
  });
});

describe("the examples of races", () => {
  const PRINTED = {
    "own-pointers": ["A\n", "B\n"],
    "shared-pointer": ["A\nB\n"],
    "seek-then-write": ["A\n", "A\nB\n", "B\n"],
    "append": ["A\nB\n"],
    "counter": ["2\n", "3\n", "4\n"],
    "counter-lock": ["4\n"],
    "check-then-create": ["I have the lock\n", "I have the lock\nI have the lock\n"],
    "take-token": ["I have the lock\n"],
    "opposite-orders": ["I have both\n", "I have both\nI have both\n"],
    "same-order": ["I have both\nI have both\n"],
  };
  for (const { name } of RACE_EXAMPLES) {
    it(`${name} has just its outcomes, ends in one of them in a room, and tidies up`, async () => {
      const shell = openShell(Kernel.boot({ sharing: /order/.test(name) ? "exclusive" : "unix" }));
      expect(await shell.out("l")).toContain(name);
      expect((await outcomesOf(`l ${name}`, shell)).map(({ stdout }) => stdout).sort()).toEqual(
        PRINTED[name],
      );
      expect((await shell.run(`race l ${name}`)).stderr).toBe("");
      expect(PRINTED[name]).toContain(await shell.out(`l ${name}; ls`));
    });
  }

  it("say so if they need exclusive sharing", async () => {
    expect((await openShell().run("race l opposite-orders")).stderr).toContain("race --sharing exclusive");
  });
});
