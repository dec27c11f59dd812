// Programs and their threads: how they start, wait, run away and end.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { COMMANDS } from "../../core/features.ts";
import { Kernel, readFile } from "../../core/mod.ts";
import { EXAMPLES } from "../../core/programs/examples.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended } from "../../core/shell/terminal.ts";
import { fails, prints } from "../support/command_tables.ts";
import { boot, openShell, outcome, seeded, settle, text } from "../support/kernel.ts";
import { readProjectFile } from "../support/platform.ts";

describe("a program", () => {
  it("of the manual prints what the manual says", async () => {
    const page = readProjectFile("docs/language.md");
    const { sys, out } = openShell();
    await sys.put("mytest", page.match(/```sh\n(.*?)```/s)[1]);
    expect(await out("sh mytest")).toBe(`10\n0\n${page.match(/and then `(the child.*?)`/)[1]}\n`);
  });

  prints([
    ["sh p -x 'a b'; sh p -y; sh ./p; sh < p; . p q; echo $x", "p -x 2\np -y 1\n./p  0\nsh  0\n q 1\n1\n"],
    ["sh -n p; sh -c 'exit 3'; echo $?", "3\n"],
    ["sh -c 'open p r'; lsof p | wc -l", "3\n1\n"],
    ["sh -c 'sleep 9 &'; kill 3; echo $?", "0\n"],
    [
      "sleep 9 & true & wait $!; jobs; kill %2; wait 2; echo $?; jobs",
      "[2]\n[3]\n[2]  Running  sleep 9\n143\n",
    ],
    ["history 1", "2  history 1\n"],
  ], `echo 'x=1; echo "$0" "$1" $#' > p`);

  fails([
    ["sh", 2, "a program is missing"],
    ["sh no", 2, 'there is no file "no"'],
    ["l no", 2, 'there is no example "no"; l lists them'],
    ["touch mine; l mine", 2, "to run the file, type sh mine"],
    ["l --copy counter a b", 2, '"b" is one word too many'],
    ["l --copy counter a/b", 1, "is no file name"],
    ["l --this-disk fill-table", 2, "is for Test5 and Test7"],
    ["wait 9", 127, "thread 9 is no child"],
    ["sh -c ':'; join", 1, "no children", "-1\n"],
  ]);

  it("is traced, with the tid of its thread", async () => {
    const { stderr } = await openShell().run("trace on; sh -c 'close 9'; close 8 & wait");
    expect(stderr).toContain("[2] close(9) = -1 EBADF");
    expect(stderr).not.toContain("close(8)");
  });

  it("in the crash lab has the caller's variables, and changes nothing", async () => {
    const { out } = openShell();
    expect(await out("fd=$(open f w); crash write $fd $(touch g; echo x)")).toContain("5 block writes");
    expect(await out('crash "x=$(open g w); write $x hi"')).toContain("5 block writes");
    expect(await out("ls; fsize $fd")).toBe("f\n0\n");
  });

  it("has the rights of its user", async () => {
    const { stderr } = await openShell(undefined, { role: "viewer" }).run("sh -c '(echo a > f)'");
    expect(stderr).toContain("EPERM");
  });

  it("is told of a deadlock with the shell that waits for it", async () => {
    const { run } = openShell(Kernel.boot({ sharing: "exclusive" }));
    expect((await run("open f w; sh -c 'close 3; open f w'")).stderr).toMatch(
      /deadlock: .* waits in wait for/,
    );
  });
});

describe("the examples", () => {
  const RESULTS = {
    "fill-table": / 3 4 5 .* 30 31\n$/,
    "grow-file": /5632 bytes: indirect +-1\n6144 bytes: indirect +\d+, which lists/,
    "three-shares": /reads ab.\n.*reads ab.\n.*reads cd.\n.*reads ef.\n.*reads gh.\n/,
  };
  for (const { name } of EXAMPLES) {
    it(`${name} is listed, runs from a copy or without one, and tidies up`, async () => {
      const { out } = openShell();
      expect(await out("l")).toContain(name);
      expect(await out(`l ${name}`)).toMatch(RESULTS[name]);
      expect(await out(`l --copy ${name}; sh ${name}`)).toMatch(RESULTS[name]);
      expect(await out("ls")).toBe(`${name}\n`);
    });
  }

  it("replace no file, and no file stands in for one", async () => {
    const { run, out } = openShell();
    expect(await run("echo echo mine > grow-file; l --copy")).toMatchObject({
      stdout: expect.stringMatching(/^fill-table\nthree-shares\nown-pointers\n/),
      stderr: expect.stringContaining("l --copy grow-file FILE"),
      status: 1,
    });
    expect(await out("l grow-file")).toMatch(RESULTS["grow-file"]);
    expect(await out("sh grow-file")).toBe("mine\n");
  });

  it("are copied under a new name, unless a file has that", async () => {
    const { run, out } = openShell();
    expect(await out("l --copy fill-table ./mine; ls")).toBe("mine\nmine\n");
    expect((await run("l --copy grow-file mine")).stderr).toContain("EEXIST");
    expect(await out("sh mine")).toMatch(RESULTS["fill-table"]);
  });

  it("neither read nor delete a file that has the name of one of their own", async () => {
    const { out } = openShell();
    await out("echo mine > lock.2; echo mine > lock.1002");
    expect(await out("race l check-then-create")).toMatch(/^2 outcomes/);
    expect(await out("l check-then-create")).toContain("I have the lock");
    expect(await out("cat lock.*")).toBe("mine\nmine\n");
  });
});

describe("a program that runs away", () => {
  const LIMITS = {
    "f() { f; }; f": "the limit is 1,000 calls",
    "f() { x=$(f); x=$(f); }; f": "the limit is 1,000 calls",
    "f() { f & }; f; sleep 9": "the limit is 1,000 calls",
    "f() { f | f & }; f; sleep 9": "256 threads",
    "f() { (f); (f); }; f": "256 threads",
    "sh prog; sh prog": "256 threads",
    "x=a; while :; do x=$x$x; done": "the limit is 262,144 characters",
    "x=$(yes)": "the limit is 262,144 bytes",
    'f() { f "$@" "$@"; }; f a': "the limit is 32,768",
    'x=$(printf %99999s); f() { local y="$x"; f; }; f': "arguments are too large",
    [`x=$(printf %99999s); : ${'"$x" '.repeat(50)}`]: "words are too large",
    "for i in $(seq 5000); do : $((v$i = 1)); done": "the limit is 4,096",
    'x=$(printf %99999s); case "$x" in *"$x"y) ;; esac': "the limit is 1,024 characters",
    'case "$(printf %99999s)" in *"$(printf %999s)"y) ;; esac': "the limit is 1,000,000 steps",
    [`: <<A\n$(: <<B\n$(: <<C\n${"\n".repeat(110_000)}C\n)\nB\n)\nA`]: "the limit is 300,000",
    [`${"( ".repeat(65)}:${" )".repeat(65)}`]: "the limit is 64 levels",
    [`: $((${"(".repeat(65)}1${")".repeat(65)}))`]: "the limit is 64 levels",
    [`: $((${"1+".repeat(2048)}1))`]: "the limit is 4,096 characters",
  };
  for (const [program, limit] of Object.entries(LIMITS)) {
    it(`ends at a limit: ${JSON.stringify(program.slice(0, 60))}`, async () => {
      const { kernel, sys, run } = openShell();
      await sys.put("prog", `${program}\necho never`);
      const { stdout, stderr } = await run("sh prog; echo after");
      expect(stderr.split("\n")).toEqual([expect.stringContaining(limit), ""]);
      expect(stdout).toBe("after\n");
      expect(kernel.threads.all()).toEqual([sys.tcb]);
    });
  }

  /** Each with what it leaves in a file that held `old`. */
  const ENDLESS = {
    "while :; do :; done": "old",
    "x=$(until false; do :; done)": "old",
    "sh -c 'open f r; while :; do :; done & sleep 9 & wait' > f": "3\n",
    "sh -c 'while :; do :; done &'; sleep 9": "old",
    // wc must not take the end of its writer for the end of its input.
    "while :; do echo; done | (wc) > f": "",
    "cat /dev/zero | wc >> f": "old",
  };
  for (const [line, left] of Object.entries(ENDLESS)) {
    it(`ends at Ctrl-C, and leaves nothing: ${line}`, async () => {
      let turns = 0;
      const { kernel, sys, run } = openShell(undefined, {
        pace: () => void (++turns === 200 && sys.tcb.interrupt()),
      });
      await sys.put("f", "old");
      expect(await run(`${line}; echo never`)).toMatchObject({ stdout: "", status: 130 });
      expect(kernel.threads.all()).toEqual([sys.tcb]);
      expect(kernel.fs.fileTable.fempty()).toBe(true);
      expect([kernel.channels.all(), sys.tcb.fds.rows()]).toEqual([[], []]);
      expect(text(await readFile(sys, "f"))).toBe(left);
    });
  }
});

describe("a program whose calls wait for their turn", () => {
  const PROGRAM = `printf 0 > count
add() { fd=$(open count w+); n=$(read $fd 1); seek $fd 0; write $fd $((n + 1)); } > /dev/null
add & add & wait
[ -s count ] && cp c* copy && cat copy | head -c 1 && rm copy`;

  /** Lets one call go at a time, and returns the calls that were let go and those that the kernel saw. */
  async function runInOrder(seed) {
    const [random, kernel] = [seeded(seed), Kernel.boot({ blocks: 30 })];
    const [waiting, allowed, made] = [[], [], []];
    let [printed, isDone] = ["", false];
    const terminal = unattended({
      write: (_, bytes) => printed += text(bytes),
      scheduler: {
        beforeCall: ({ call }) => new Promise((resolve) => waiting.push({ call, resolve })),
        noteResult() {},
      },
    });
    const sys = kernel.spawn({ terminal });
    await sys.put("prog", PROGRAM);
    kernel.steps.listen(({ call, isSystemCall }) => isSystemCall && made.push(call));
    new Shell(sys, { commands: COMMANDS, terminal }).run("sh prog").then(() => isDone = true);
    for (await settle(); !isDone; await settle()) {
      const [{ call, resolve }] = waiting.splice(random(waiting.length), 1);
      allowed.push(call);
      resolve();
    }
    return { printed, allowed, made };
  }

  it("makes no call without a turn", async () => {
    const { allowed, made } = await runInOrder(1);
    expect(made.toSorted()).toEqual(allowed.toSorted());
  });

  it("does the same whenever the order is the same, and loses an update in some orders", async () => {
    const outcomes = new Set();
    for (let seed = 1; seed <= 20; seed++) {
      const run = await runInOrder(seed);
      expect(await runInOrder(seed)).toEqual(run);
      outcomes.add(run.printed);
    }
    expect([...outcomes].sort()).toEqual(["1", "2"]);
  });
});

describe("the call wait", () => {
  it("returns the status of that child, once", async () => {
    const { sys } = boot();
    const [slow, quick] = [
      sys.exec((child) => child.sleep(9999)),
      sys.exec((child) => child.exit({ status: 7 })),
    ];
    expect(await sys.wait(quick)).toBe(7);
    expect(await outcome(sys, sys.wait(quick))).toBe("ECHILD");
    sys.kill(slow);
    expect(await sys.wait(slow)).toBe(143);
  });

  it("finds the jobs that a child has left, and no others", async () => {
    for (const leavesJobs of [true, false]) {
      const { kernel, sys } = boot();
      await sys.wait(sys.exec((child) => {
        child.exec((job) => job.sleep(9999), { endsWithParent: true });
        child.exit({ leavesJobs });
      }));
      expect(kernel.threads.find(3)?.pid).toBe(leavesJobs ? 1 : undefined);
      sys.exit();
    }
  });
});
