// The shell's redirections and pipelines are system calls. dash_test.ts compares their results with dash.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { FEATURES } from "../../core/features.ts";
import { Kernel } from "../../core/mod.ts";
import { Pacer } from "../../core/room/pacing/pacer.ts";
import { memoryStorage } from "../../core/room/storage.ts";
import { DENO_CLOCK } from "../../server/clock.ts";
import { fails, prints } from "../support/command_tables.ts";
import { openShell, settle } from "../support/kernel.ts";
import { until } from "../support/wait.ts";

async function callsOf(line) {
  const { kernel, out } = openShell();
  const calls = {};
  kernel.steps.listen(({ isSystemCall, tid, call, args }) => {
    if (isSystemCall) {
      (calls[tid] ??= []).push([call, ...args.filter((arg) => typeof arg === "number")].join(" "));
    }
  });
  await out(line);
  return Object.values(calls).map((made: any) => made.join(", "));
}

/** Each row of lsof, without the thread's name. */
const rowsOf = (listing) =>
  listing.trim().split("\n").slice(1).map((row) => row.trim().split(/ +/).toSpliced(1, 1).join(" "));

describe("the calls", () => {
  it("of > set 1 aside, and put it back", async () => {
    expect(await callsOf("echo hi > f")).toEqual([
      "dup 1, open, dup2 3 1, close 3, write 1 3, dup2 32 1, close 32",
    ]);
  });

  it("of a job need put nothing back", async () => {
    expect((await callsOf("sleep 0 > f 2>&1 & wait"))[1]).toBe(
      "open, dup2 3 1, close 3, dup2 1 2, sleep 0, exit",
    );
  });

  it("of | leave each end with one thread", async () => {
    expect(await callsOf("true | true")).toEqual([
      "pipe 3 4, exec, close 4, exec, close 3, wait 2, wait 3",
      "close 3, dup2 4 1, close 4, exit",
      "dup2 3 0, close 3, exit",
    ]);
  });

  it("of a system call in $(…) are that call alone", async () => {
    expect(await callsOf("fd=$(open f w); write $fd x > /dev/null")).toEqual(["open, write 3 1"]);
  });
});

describe("lsof", () => {
  const CASES: [string, string[]][] = [
    ["sleep 60 > out 2>&1 &", ["2 1 1 w 0 2 1 out", "2 2 1 w 0 2 1 out"]],
    ["sleep 60 | cat &", ["2 0 1 r 1 pipe:1", "3 1 2 w 1 pipe:1"]],
    ["{ echo hi; sleep 60; } | sleep 60 &", [
      "2 0 1 r 1 pipe:1 (3 bytes unread)",
      "3 1 2 w 1 pipe:1 (3 bytes unread)",
    ]],
    ["dup 1; exec 2>&1 4< /dev/zero", ["1 3 w /dev/tty", "1 4 1 r 1 /dev/zero"]],
  ];
  for (const [line, rows] of CASES) {
    it(`shows ${line}`, async () => {
      const { out, sys } = openShell();
      await out(line);
      await settle();
      expect(rowsOf(await out("lsof"))).toEqual(rows);
      sys.exit();
    });
  }
});

describe("what the shell sets aside", () => {
  const FULL = "touch t; for i in $(seq 29); do fd=$(open t r); done";
  prints([
    [`{ ${FULL}; echo $fd; } > f 2>&1; close 3; cat f`, "0\n31\n"],
    [
      `${FULL}; echo a > f; echo $(echo b | tr=1 wc -c) >> f; wc -l <<E\nx\nE\nclose 3; cat f`,
      "1\n0\na\n2\n",
    ],
  ]);
  fails([
    ["{ write 32 x; } 2>&1 > /dev/null | cat >&2; false", 1, "descriptor 32 is not open"],
    ["{ echo x >&32; } > f", 2, "descriptor 32 is not open"],
  ]);
});

describe("a system call as a command", () => {
  const MOVED = "fd=$(open f w); saved=$(dup 1); r=$(dup2 $fd 1)";
  prints([
    [`${MOVED}; echo in; r=$(dup2 $saved 1); echo $r; cat f`, "1\nin\n"],
    [`${MOVED}; write 1 abc; fsize 1; dup2 $saved 1; cat f`, "3\n3\n1\nabc"],
    ["open f w; dup2 3 1 > g; echo in; exec > /dev/tty; cat f g", "3\nin\n1\n"],
    ['x=$(write 1 hi); echo "<$x>"', "hi<2>\n"],
    ['f() { write 1 hi; }; x=$(f); echo "<$x>"', "hi<2>\n"],
    [
      "save() { [ $1 ] && dup $1; echo ok; }; x=$(echo a; echo $(save 1)); echo $x; echo b >&3",
      "a 3 ok\nb\n",
    ],
    ["x=$({ write 1 a; } > f; { write 1 b; } 3>&1 >&3; echo c); echo $x $(cat f)", "b1 c a1\n"],
    ["open f w; x=$(dup2 3 1 && echo ok); echo $x; exec >&2 2>&1; exec > /dev/tty; cat f", "3\n1 ok\n"],
    ["{ open f w; dup2 3 1; write 1 a; } > /dev/null; cat f", "a"],
    ["{ open g w; close 9; } > f 2>&1; cat f", "3\n-1\nclose: descriptor 9 is not open (EBADF)\n"],
    ["printf abc > f; read 0 2 < f; write 3 z 3>> f; cat f", "ab1\nabcz"],
    ["close 1; exec > /dev/tty; echo back", "0\nback\n"],
    ["rawread 9 > saved; rawwrite 9 < saved; echo $?", "0\n"],
  ]);
  fails([
    ["open f w; dup2 3 1; dup2 3 2; close 9; fsize 3; false", 1, "not open", "3\n1\n2\n-1\n0\n"],
    ["touch f; read 9 1 >> f; wc -c f; false", 1, "not open", "-1\n0 f\n"],
    ["pipe; close 3; write 4 x; echo unreached", 141, "EPIPE", "3 4\n0\n-1\n"],
  ]);
});

describe("a job", () => {
  prints([
    // No thread stands between with a copy of the write end.
    ["pipe; ( close 4; cat <&3 > f ) & write 4 hi; close 4; wait; cat f", "3 4\n[2]\n2\n0\nhi"],
    ["pipe; sh -c 'close 4; cat <&3' > f & close 4; wait; cat f", "3 4\n[2]\n0\n0\n"],
    ["sleep 9 & kill $!; sleep 9 & kill %1; wait $!; echo $?", "[2]\n[3]\n143\n"],
    ["printf ab > f; open f r; dup2 3 0; read 0 1 > g & wait; cat g", "3\n0\n[2]\na"],
  ]);

  it("prints nothing on the screen once it is killed", async () => {
    const { run, out, jobs } = openShell(undefined, { pace: () => ++turns % 2 ? settle() : undefined });
    let turns = 0;
    await out("yes | grep y > /dev/null &");
    await until(() => turns > 100);
    await run("kill $!; wait");
    await settle();
    expect(jobs).toEqual({ 1: "", 2: "" });
  });
});

describe("a user who has lost the terminal", () => {
  it("gets each stream back as itself, whichever number Linux's rules give to the terminal", async () => {
    const { run, remarks } = openShell(Kernel.boot({ rules: "linux" }), { answers: ["typed"] });
    await run("close 0; close 1; close 2");
    await run(remarks.at(-1).split("type ")[1]);
    await run("exec 2>&- > /dev/tty 2> /dev/tty");
    expect(await run("cat; echo b >&2")).toEqual({ stdout: "typed\n", stderr: "b\n", status: 0 });
  });

  it("is told so when it happens, and not again after each line", async () => {
    const { run, remarks } = openShell(Kernel.boot(), { answers: [] });
    for (const line of ["exec > f", "echo a", "x=1", "", "ls", "exec > g", "echo b"]) await run(line);
    expect(remarks.map((remark) => remark.split(";")[0]))
      .toEqual(['descriptor 1 leads to "f"', 'descriptor 1 leads to "g"']);
  });

  it("is told how to get it back, and that works", async () => {
    const { run, remarks } = openShell(Kernel.boot(), { answers: [] });
    await run("open f w; dup2 3 1; close 2");
    const [hint, remedy] = remarks.at(-1).split("; to get the terminal back, type ");
    expect(hint).toBe('descriptor 1 leads to "f", and descriptor 2 is closed');
    await run(remedy);
    remarks.length = 0;
    expect([await run("echo a; echo b >&2"), remarks]).toEqual([
      { stdout: "a\n", stderr: "b\n", status: 0 },
      [],
    ]);
  });
});

describe("a file that > has left empty", () => {
  async function remarksAfter(line) {
    const pacer = new Pacer(DENO_CLOCK, { memory: 2 ** 30, memoryOfUser: 2 ** 30 });
    const room = FEATURES.openRoom("main", { storage: memoryStorage(), pacer });
    const hello = { type: "hello", key: room.settings.keys.member, terminal: true } as const;
    const { shell, terminal } = room.welcome(hello, {
      peer: { send() {}, close() {}, catchingUp() {} } as any,
      serverKey: "",
    });
    const remarks = [];
    terminal.remark = (text) => remarks.push(text);
    await shell.run("printf 'b\\na' > 'my f'");
    await shell.run(line);
    const [, remedy = ""] = remarks.join().split("to get its bytes back, type ");
    const told = remarks.length;
    await shell.run(remedy);
    const { length } = room.kernel.fs.lookUp("my f");
    await room.close();
    return { told, length };
  }
  for (
    const line of [
      "cat nope > 'my f'",
      "sort 'my f' > 'my f'",
      "cat nope | sort > 'my f'",
      "( xyzzy ) > 'my f'",
      "cat nope | tee 'my f'",
      "tee 'my f' /dev/stdin < /dev/null",
    ]
  ) {
    it(`comes back by the line that is offered: ${line}`, async () => {
      expect(await remarksAfter(line)).toEqual({ told: 1, length: 3 });
    });
  }
  for (const line of [": > 'my f'", "cat /dev/null > 'my f'"]) {
    it(`gets no line if that was meant: ${line}`, async () => {
      expect(await remarksAfter(line)).toEqual({ told: 0, length: 0 });
    });
  }
});
