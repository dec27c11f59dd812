import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { COMMANDS } from "../../core/features.ts";
import { parseArguments } from "../../core/shell/command.ts";
import { Kernel, readFile } from "../../core/mod.ts";
import { toWord } from "../../core/shell/language/words.ts";
import { bytes, openShell, requireClean, settle } from "../support/kernel.ts";

/** Each case is a line and what it prints, in a new shell. */
function prints(cases) {
  for (const [line, expected] of cases) {
    it(JSON.stringify(line), async () => expect(await openShell().out(line)).toBe(expected));
  }
}

describe("the eight calls as commands", () => {
  prints([
    ["open n w+; write 3 a   b; seek 3 0; read 3 9; fsize 3; close 3; delete n", "3\n3\n0\na b3\n0\n0\n"],
    [String.raw`open n w; write 3 a\n\t\\\x41\q -x; cat n`, "3\n10\na\n\t\\A\\q -x"],
    ["open n w+; write 3 abcdef; seek 3 -2 END; seek 3 -1 SEEK_CUR; seek 3 1 0", "3\n6\n4\n3\n1\n"],
    ["open n w; echo piped | write 3; cat n", "3\n6\npiped\n"],
    ["format 8", "0\n"],
  ]);

  it("print -1 and the cause when they fail", async () => {
    const { run } = openShell();
    const causes = {
      "open n x": 'the mode is r, w, w+ or a, not "x"',
      "open n": "MODE is missing; usage: open NAME MODE",
      "read 7 1": "descriptor 7 is not open",
      "read three 1": 'FD is a whole number, not "three"',
      "close 3 4": '"4" is one word too many',
      "seek 3 0 middle": "WHENCE is 0, 1, 2, set, cur or end",
      "write 1 \\xZ": "two hexadecimal digits",
      "format 8 --froce": 'did you mean "--force"?',
    };
    for (const [line, cause] of Object.entries(causes)) {
      const { stdout, stderr, status } = await run(line);
      expect(stdout).toBe("-1\n");
      expect(status).toBeGreaterThan(0);
      expect(stderr).toContain(cause);
    }
  });

  it("format asks when files exist, and names -y where nobody can answer", async () => {
    const { kernel, run, out } = openShell(undefined, { answers: ["n", "y"] });
    await out("touch a");
    expect((await openShell(kernel).run("format 8")).stderr).toContain("-y");
    expect((await run("format 8")).status).toBe(1);
    expect(await out("ls")).toBe("a\n");
    expect(await out("format 8; ls")).toBe("0\n");
  });
});

describe("a line", () => {
  prints([
    [`echo "a  b" 'c;d' e\\ f "g\\"h" # comment`, 'a  b c;d e f g"h\n'],
    ["echo a#b", "a#b\n"],
    ["\ufeffecho\u00a0“a  b”\t‘c’ it’s\r\necho two\r\n", "a  b c it’s\ntwo\n"],
    ["touch a.txt b.txt c; echo *.txt '*' z* *", "a.txt b.txt * z* a.txt b.txt c\n"],
    ["touch aba ab; echo ab*ba a*b*a", "ab*ba aba\n"],
    ["echo one > f; echo two >> f; wc -l < f", "2\n"],
    ["echo a > f; cat f f > g; cat f f > f; cat f g", "a\na\n"],
    ["> empty; ls", "empty\n"],
    ["cat nothing && echo no || echo yes", "yes\n"],
    ["yes ab | head -2 | wc -c", "6\n"],
    ["touch made | echo unread; ls", "unread\nmade\n"],
    ["touch made | echo a | echo b; ls", "b\nmade\n"],
    ["echo a > f; head f f", "==> f <==\na\n\n==> f <==\na\n"],
    ["echo ’a  b’ ”c  d” ‚e  f‘ 'g  h’", "a  b c  d e  f g  h\n"],
    ["echo ‘don’t  go’ ’tis 5” it’s Bob’s", "don’t  go ’tis 5” it’s Bob’s\n"],
    ["touch f; ls −l | wc ‑l; ls | grep –in F; rm ‒f g", "2\n1:f\n"],
    [
      "$ echo one\n  % echo two\nada@3 $ echo $ 3\nlecturer$ echo four\n-->echo five\n$",
      "one\ntwo\n$ 3\nfour\nfive\n",
    ],
    ["ec\u00adho a−b\u200b; trace oﬀ; open f w\u200b; seek 3\u200b −0", "a−b\u200b\n3\n0\n"],
    ["• echo a # one\vada@lab:~/os$ echo b\u2028echo c", "a\nb\nc\n"],
    ["touch -- -l; ls *; ls –l | wc -l", "-l\n2\n"],
    ["seq -s', ' 2; seq -s '' 2; seq -s -- 2; seq -s– 2; echo --a=b", "1, 2\n12\n1--2\n1–2\n--a=b\n"],
    ["echo a &&\n echo b", "a\nb\n"],
  ]);

  it("gives a flag its value behind =, also before a pipeline", async () => {
    const { out } = openShell();
    const plain = await out("order=2,1; crash --order 2,1 true | tee f");
    expect(plain).not.toBe(await out("crash true | tee f"));
    for (const flag of ["--order=2,1", "–order=2,1", "--order='2 1'", '--order="$order"']) {
      expect(await out(`crash ${flag} true | tee f`)).toBe(plain);
    }
  });

  it("with a syntax error runs nothing", async () => {
    const { run, out } = openShell();
    const errors = {
      "'": "never closed",
      "|": "command is missing",
      ">": "file name is missing",
      "> a >": "file name is missing",
      "&> e": "has no &>",
    };
    for (const [tail, cause] of Object.entries(errors)) {
      expect(await run(`touch f; echo ${tail}`)).toEqual({
        stdout: "",
        stderr: expect.stringMatching(cause),
        status: 2,
      });
    }
    expect(await out("ls")).toBe("");
  });

  it("with a slip gets a suggestion", async () => {
    const { run } = openShell();
    await run("touch notes");
    const slips = {
      "opne f r": "open",
      "sl": "ls",
      "HELP": "help",
      "cat ntoes": "notes",
      "room nwe x": "new",
      "l test6": "Test5",
    };
    for (const [line, meant] of Object.entries(slips)) {
      expect((await run(line)).stderr).toContain(`did you mean "${meant}"?`);
    }
    expect((await run("xyzzy")).status).toBe(127);
  });

  it("leaves the target as it was when a copy does not fit or its source fails", async () => {
    const { kernel, run, out } = openShell(Kernel.boot({ blocks: 30 }));
    await out("yes | head -c 5000 > big; echo old > target");
    const before = kernel.image.slice();
    const lines = ["cp big target", "cat big >> target", "cp big new", "cp no target", "rm big missing"];
    for (const line of [...lines, "ls / no"]) expect((await run(line)).status).toBe(1);
    expect(kernel.image).toEqual(before);
  });

  it("says that the disk is full when > has emptied its target for what does not fit", async () => {
    for (const line of ["cat big > target", "yes > target"]) {
      const { kernel, run, out } = openShell(Kernel.boot({ blocks: 30 }));
      await out("yes | head -c 5000 > big; echo old > target");
      expect(await run(line)).toMatchObject({ status: 1, stderr: expect.stringContaining("disk is full") });
      expect(await out("cat target")).not.toContain("old");
      requireClean(kernel.image);
    }
  });

  it("carries any bytes through pipes and redirections", async () => {
    const { sys, out } = openShell();
    await sys.put("a", bytes(3000));
    await out("cat a | head -n 999 | tail -n 999 | cat > b");
    expect(await readFile(sys, "b")).toEqual(bytes(3000));
  });

  it("is refused past each limit, by name", async () => {
    const { run } = openShell();
    const refusals = [
      [`echo ${"x".repeat(262_144)}`, "limit is 262,144"],
      [`echo${" | cat".repeat(32)}`, "limit is 32 commands"],
      [`echo${" *".repeat(33)}`, "limit is 32"],
      ["ls;".repeat(16_385), "limit is 32,768"],
      ["yes; echo after", "output is 4,194,304 bytes"],
      ["yes | tail -n 9999999", "buffered pipe data is 1,048,576"],
      [`grep ${"a".repeat(257)}`, "limit is 256"],
    ];
    for (const [line, limit] of refusals) {
      const { stdout, stderr } = await run(line);
      expect(stderr).toContain(limit);
      expect(stdout.endsWith("after\n")).toBe(false);
    }
  });
});

describe("commands", () => {
  const poem = String.raw`echo -e 'Red fox\nblue sky\nred sea' > p; `;
  prints([
    [`${poem}grep -in ^red p`, "1:Red fox\n3:red sea\n"],
    [`${poem}grep -Evc 'fox|sky' p p`, "p:1\np:1\n"],
    [`${poem}grep -F . p || echo none`, "none\n"],
    [
      `${poem}head -n 1 p; tail -1 p; tail -c 4 p; head -c3 p; head -n 0 p; tail -n 0 p`,
      "Red fox\nred sea\nsea\nRed",
    ],
    [`${poem}wc p p`, "3 6 25 p\n3 6 25 p\n6 12 50 total\n"],
    ["echo -n hi | hexdump", `00000000  ${"68 69".padEnd(48)}  |hi|\n00000002\n`],
    [
      "echo a > a; cp a b; mv a c; rm -f b nothing; ls -l",
      "INODE  BYTES  BLOCKS  OPEN  NAME\n    1      2       1     0  c\n",
    ],
    ["echo a > a; touch a; rawwrite 5 b; cat a; rawread 5 | wc -c", "b\x00512\n"],
    ["yes | head -c 5633 > f; stat f | tail -1", "indirect  16, which lists 17\n"],
    ["df | grep blocks", "blocks    1000    13     987\n"],
    ["name Ada L; name", "Ada L\n"],
    ["l test5 | tail -1; ls", "19 of 19 passed\n"],
    ["l Test5 --this-disk | tail -1; ls | wc -l", "19 of 19 passed\n30\n"],
    ["watch a b; unwatch a; watch", "b\n"],
  ]);

  it("grep answers a pattern that would make a backtracking matcher hang", async () => {
    const { sys, run } = openShell();
    await sys.put("f", `${"a".repeat(5000)}!`);
    expect(await run("grep -E '^(a+)+$' f")).toEqual({ stdout: "", stderr: "", status: 1 });
    expect((await run("grep -E '(a|b){900}c' f")).stderr).toContain("the limit");
    expect((await run(`grep -E '${".{1000}".repeat(36)}' f`)).stderr).toContain("repeats too much;");
    expect((await run(`grep -i '[${"B-\u{1e900}".repeat(60)}]' f`)).stderr).toContain("4 ranges");
    expect((await run("grep -E '(' f")).stderr).toContain("is no pattern");
  });

  it("tail -f prints what is added, survives emptying, and stops at Ctrl-C", async () => {
    const { kernel, sys, run } = openShell();
    const writer = kernel.spawn();
    await writer.put("log", "old\n");
    const following = run("tail -f log | grep o; echo never");
    for (const [line, append] of [["one\n", true], ["skipped\n", true], ["two\n", false]] as const) {
      await settle();
      await writer.put("log", line, { append });
    }
    await settle();
    sys.tcb.interrupt();
    expect(await following).toEqual({
      stdout: "old\none\ntwo\n",
      stderr: expect.stringContaining("starts over"),
      status: 130,
    });
  });

  it("& runs in a child that shares the seek pointers, and join waits for it", async () => {
    const { jobs, out } = openShell();
    expect(await out("echo abcdef > f; open f r; read 3 2 & join; read 3 2")).toBe("3\n[2]\n2\ncd");
    expect(jobs[1]).toBe("ab");
  });

  it("lsof and ps show shared entries and waits", async () => {
    const { out } = openShell();
    await out("open f w; sleep 99 &");
    await settle();
    expect((await out("lsof f")).match(/ada +3 +1 +w +0 +2 +1 +f\n/g)).toHaveLength(2);
    expect(await out("ps")).toMatch(/2 +1 +ada +operator +1 +waits in sleep/);
    expect(await out("kill 2; join")).toBe("2\n");
  });

  it("trace prints each system call with its blocks", async () => {
    const { run } = openShell();
    const { stderr } = await run("echo hi > f; trace on; cat f; close 9; trace off; cat f");
    expect(stderr).toContain(
      'open("f", "r") = 3\nfsize(3) = 3\nread(3, 3) = 3  [blocks: read 5]\nclose(3) = 0\n',
    );
    expect(stderr).toContain("close(9) = -1 EBADF");
    expect(stderr.match(/open\(/g)).toHaveLength(1);
  });

  it("a member may run the tests, but not on the room's disk", async () => {
    const { run } = openShell(undefined, { role: "member" });
    expect((await run("l Test7")).stdout).toMatch(/7 of 7 passed\n$/);
    expect((await run("l Test7 --this-disk")).stderr).toContain("EPERM");
  });

  it("that a lesson needs are the same in help at every width, and fit a small screen", async () => {
    const { run, out } = openShell();
    const words = (await out("help")).split(/\s+/);
    for (let columns = 31; columns <= 82; columns++) {
      const { stdout } = await run("help", { columns });
      const lines = stdout.trimEnd().split("\n");
      expect(stdout.split(/\s+/)).toEqual(words);
      expect(lines.length).toBeLessThan(columns < 40 ? 24 : 18);
      expect(lines.filter((line) => line.length >= columns)).toEqual([]);
      expect(lines.at(-1)).toBe("More: help all, help COMMAND");
    }
    expect(await out("help")).toMatch(/^Make the calls\n {2}format FILES, open NAME MODE, /);
    expect(words).not.toContain("uniq");
  });

  it("that help lists are about twenty, and each can be typed as it is shown", () => {
    const listed = COMMANDS.all.filter(({ inHelp }) => inHelp);
    expect(listed.length).toBeGreaterThan(15);
    expect(listed.length).toBeLessThanOrEqual(25);
    for (const command of listed) {
      const [name, ...words] = command.inHelp[1].replace(/ \(.*/, "").replace(/\b[A-Z]+\b/g, "1").split(" ");
      expect(name).toBe(command.name);
      parseArguments(command, words.map((text) => ({ text, quoted: false })));
    }
  });

  it("are all in help all, with their summaries, at any width", async () => {
    const { run } = openShell();
    for (const columns of [40, 80]) {
      const { stdout } = await run("help all", { columns });
      expect(stdout.split("\n").filter((line) => line.length >= columns)).toEqual([]);
      const text = stdout.replace(/\s+/g, " ");
      for (const { name, summary } of COMMANDS.all) expect(text).toContain(` ${name} ${summary} `);
    }
  });

  it("each has help, by both ways of asking", async () => {
    const TAKE_IT_AS_TEXT = ["echo", "printf", "test", "[", "true", "false", ":"];
    const { out } = openShell();
    for (const { name, summary } of COMMANDS.all) {
      expect(await out(`help ${name}`)).toContain(summary);
      if (!TAKE_IT_AS_TEXT.includes(name)) expect(await out(`${name} --help`)).toContain(summary);
    }
  });
});

describe("completion", () => {
  it("offers commands, subcommands, flags, files, modes and open descriptors", async () => {
    const { shell, out } = openShell();
    await out("touch notes 'no way'; open notes r");
    const offers = {
      "fs": ["fsck", "fsize"],
      "ls; snapshot s": ["save"],
      "format --": ["--force"],
      "cat no": ["'no way'", "notes"],
      "cat 'no w": ["'no way'"],
      "echo x > not": ["notes"],
      "open notes w": ["w", "w+"],
      "crash read ": ["3"],
      "crash --order='2 1' read ": ["3"],
      "crash --order=2,1 fs": ["fsck", "fsize"],
      "seek 3 0 e": ["end"],
      "close 3 ": [],
    };
    for (const [line, words] of Object.entries(offers)) expect(shell.complete(line).words).toEqual(words);
    expect(shell.complete("cat a no").start).toBe(6);
  });

  it("quotes any name so that it reads back as itself", async () => {
    const { out } = openShell();
    const name = fc.string({ minLength: 1, unit: fc.constantFrom(..."a '\"\\*#;|$(){}`“’”‚\u200b") });
    await fc.assert(
      fc.property(
        name,
        async (name) => expect(await out(`a=1; printf '<%s>' ${toWord(name)}`)).toBe(`<${name}>`),
      ),
      { seed: 430 },
    );
  });
});

describe("the shell, fuzzed", () => {
  it("neither throws nor damages the disk, whatever the line", async () => {
    // Those that wait, or that may damage the disk on purpose, have tests of their own.
    const names = COMMANDS.all.map(({ name }) => name).filter((name) =>
      !["sleep", "yes", "rawwrite", "join"].includes(name)
    );
    const word = fc.oneof(
      fc.constantFrom(
        ..."a b * 3 4 0 -1 2000000000 r w w+ -y -n -c --force on block \\ ' \" “ # '' __proto__".split(" "),
      ),
      fc.constantFrom("|", ">", ">>", "<", "&", "&&", "||", "\n"),
      fc.string({ unit: "binary", maxLength: 4 }),
    );
    const command = fc.tuple(fc.constantFrom(...names), fc.array(word, { maxLength: 3 })).map((words) =>
      words.flat().join(" ")
    );
    const property = fc.property(fc.array(command, { minLength: 10, maxLength: 20 }), async (lines) => {
      const { kernel, shell, run } = openShell(Kernel.boot({ blocks: 60 }));
      await run("echo text > a; open a w+");
      for (const line of lines) {
        expect(Number.isInteger((await run(line)).status)).toBe(true);
        expect(shell.complete(line).start).toBeLessThanOrEqual(line.length);
      }
      await settle();
      requireClean(kernel.image);
    });
    await fc.assert(property, { seed: 430, numRuns: 400 });
  });
});

describe("a test program", () => {
  it("ends with the command that started it", async () => {
    const { kernel, sys, run } = openShell();
    const running = run("l Test7 --this-disk");
    kernel.steps.listen(({ files }) => files.some(({ file }) => file === "first") && sys.tcb.interrupt());
    expect((await running).status).toBe(130);
    expect(kernel.threads.all()).toEqual([sys.tcb]);
    expect(kernel.fs.find("first")).toBeDefined();
  });
});
