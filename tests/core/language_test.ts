// What dash cannot judge: pasted text, our departures from sh, what is refused, and the messages.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { readLesson } from "../../core/features/lesson/script.ts";
import { Kernel, readFile } from "../../core/mod.ts";
import { parse } from "../../core/shell/language/parser.ts";
import { BadSyntax } from "../../core/shell/language/scanner.ts";
import { fails, prints } from "../support/command_tables.ts";
import { bytes, openShell, requireClean, seeded, settle, text } from "../support/kernel.ts";
import { randomProgram } from "../support/programs.ts";

async function runFile(program) {
  const shell = openShell();
  await shell.sys.put("prog", program);
  return await shell.run("sh prog");
}

describe("a typed line", () => {
  prints([
    ["touch v; if grep zzz v; then echo no; rm v; fi; ls", "v\n"],
    ["touch victim\ncat <<EOF > script\nrm victim\nEOF\nls; cat script", "script\nvictim\nrm victim\n"],
    ["echo hi 1> one; cat one", "hi\n"],
    ["(echo a; echo b) > g; cat g", "a\nb\n"],
    ["echo a > ./f; echo b | cat ./f - /dev/stdin; [ -f ./f ] && echo c > ./-; cat ./-", "a\nb\nc\n"],
    [
      "echo file > ./-; echo pipe | cat -; echo pipe | cat *; echo pipe | cmp -s - ./-; echo $?",
      "pipe\nfile\n1\n",
    ],
    ["for i in 1 2; do\n$ echo $i\ndone", "1\n2\n"],
  ]);

  it("keeps its variables and functions for the next line", async () => {
    const { out } = openShell();
    await out("x=1; f() { echo $x; }");
    expect(await out("f")).toBe("1\n");
  });

  it("gets a hint for each variable that is not set, and a program does not", async () => {
    const { out, remarks } = openShell(undefined, { answers: [] });
    await out(`e=; echo $e \${a:-x} \${#a} $@ $* $! '$b'; sh -c 'echo $c'`);
    expect(remarks).toEqual([]);
    expect(await out('echo costs $5 "${name}" $(echo $name)')).toBe("costs \n");
    expect(remarks).toEqual(
      ["$5", "$name"].map((name) => `${name} is not set, so it is empty; single quotes keep the $`),
    );
  });

  it("ends at a failure under set -e, and its thread goes on", async () => {
    const { run, out, shell } = openShell();
    expect(await run("set -e; false; echo no")).toEqual({ stdout: "", stderr: "", status: 1 });
    expect(shell.hasGivenUp).toBe(true);
    expect(await out("echo $?")).toBe("1\n");
    expect(shell.hasGivenUp).toBe(false);
  });

  for (
    const [line, status] of [["false; exit", 1], ["false; q", 0], [
      "f() { exit 3; }; f; touch no",
      3,
    ]] as const
  ) {
    it(`ends its thread with ${line}`, async () => {
      const { run, sys } = openShell();
      expect((await run(line)).status).toBe(status);
      expect(sys.tcb.terminated).toBe(true);
    });
  }

  fails([
    ["cat no | wc -l", 0, "no file", "0\n"],
    ["cat a no a | wc -l", 0, "no file", "2\n"],
    ["cat no 2>&1 | grep -c no; cat no 2> /dev/null | wc -l; xyzzy", 127, "no command", "1\n0\n"],
    ["open f w; cat a no | write 3; fsize 3", 0, "no file", "3\n2\n2\n"],
    ["xyzzy | rm a; ls", 0, "no command"],
    ["rm a | cat no || ls", 0, "no file"],
    ["cat no a | head -n 1 > b && rm a; ls", 0, "no file", "b\n"],
    ["l Test7 | rm a | xyzzy", 127, "no command"],
    ["crash (echo a; echo b) > a", 2, "this shell has no crash ( … )"],
    ["x = 1", 127, "write NAME=VALUE without spaces"],
    ["[a = a ]", 127, "put a space after the ["],
    ["./a", 127, "to run the file, type sh a"],
    ["read", 2, "FD is missing", "-1\n"],
    ["echo a;; echo b", 2, '";;" belongs to nothing'],
    ["ﬁle=a", 127, "has a ligature"],
  ], "echo a > a");
});

describe("a typed line and a program alike", () => {
  const { raw } = String;
  const written = (words) => `fd=$(open f w); n=$(write $fd ${words}); cat f`;
  const CASES = {
    "take parentheses as text where sh has no use for them": [
      ["echo costs (net) f(x) :) () a=(1); x=g(y); echo $x", "costs (net) f(x) :) () a=(1)\ng(y)\n"],
      ["(echo a (b)); echo $(echo f(x)); for w in (c); do echo $w; done", "a (b)\nf(x)\n(c)\n"],
      ["echo (); echo () | cat; echo ()\n", "()\n()\n()\n"],
      [written("costs (net)"), "costs (net)"],
    ],
    "keep the backslashes of write and rawwrite": [
      [written(raw`a\nb\x41 "\t" \q`), "a\nbA \t \\q"],
      [written(raw`a\\n "b\\n" 'c\\n'`), raw`a\n b\n c\n`],
      [written(raw`\ \;\$x\"\(\* "\$x\""`), ' ;$x"(* $x"'],
      [written(raw`$(echo a\nb) ${"$"}{u-c\n}`), "anb c\n"],
      [raw`open f w > a\b; write 3 x\n > c\d; cat f ab cd`, "x\n3\n2\n"],
      [raw`rawwrite 99 a\nb > /dev/null; rawread 99 | head -n 1`, "a\n"],
    ],
    "read pasted marks where they can only be meant plainly": [
      ["\ufeff\u00a0\u3000echo\u00a0a\u00a0b\u3000c d\u00a0e", "a b\u3000c d\u00a0e\n"],
      ["if true;\u00a0then \u00a0ec\u00adho a |\u00a0cat; ﬁ\u200b", "a\n"],
      [
        "for\u00a0i\u00a0in\u00a0a\u00a0b;\u00a0do\u00a0echo\u00a0$i;\u00a0done\u00a0>\u00a0f; cat f",
        "a\nb\n",
      ],
      ["seq 3 | head –n 1; echo $((6 ∗ 2 − 1))", "1\n11\n"],
      [
        'x=“a  b”; echo “$x” “$(echo “c  d”)” ‘$x’ “say "e" now” “f  g" \'h  i’',
        'a  b c  d $x say "e" now f  g h  i\n',
      ],
    ],
    "show the help of a command that takes text, unless sh has it": [
      ["write --help | head -n 1; race --help | head -c 4", "write FD [TEXT…]\nrace"],
      ["echo --help; printf --help; true --help; : --help; test --help", "--help\n--help"],
    ],
  };
  for (const [what, cases] of Object.entries(CASES)) {
    it(what, async () => {
      for (const [text, stdout] of cases) {
        expect({ text, ...await openShell().run(text) }).toEqual({ text, stdout, stderr: "", status: 0 });
        expect({ text, ...await runFile(text) }).toEqual({ text, stdout, stderr: "", status: 0 });
      }
    });
  }

  it("name the line that nearly ends a here-document, and so does a lesson", async () => {
    const [text, cause] = ["cat <<END\nhi\nEND \nls\n", '"END " is not exactly "END"'];
    expect((await openShell().run(text)).stderr).toContain(cause);
    expect((await runFile(text)).stderr).toContain(cause);
    expect(() => readLesson(new TextEncoder().encode(`ada$ ${text}`))).toThrow(cause);
  });
});

describe("what the shell lacks is refused whole, by name", () => {
  const LACKING = {
    "read line": "read NAME",
    "read -r line": "read NAME",
    "eval x": "eval",
    "cd x": "cd",
    "f() { trap x 0; }": "trap",
    "echo $(readonly x)": "readonly",
    "set -euo pipefail": "set -o pipefail",
    "set -a": "set -a",
    "[[ a && b ]]": "[[",
    "((x++))": "((…))",
    "for ((;;)); do :; done": "for ((…))",
    "function f { :; }": "keyword function",
    "select x in a; do :; done": "select",
    "source f": "source",
    "a=(1 2)": "arrays",
    "f() { local a=(1 2); }": "arrays",
    "a[0]=1": "arrays",
    "x+=1": "+=",
    "echo $((x++))": "++",
    "echo $(($1 ** 2))": "**",
    "echo $((1.5))": "fractions",
    "echo ${x/a/b}": '"${x/a/b}"',
    'echo "${x:1}"': '"${x:1}"',
    "cat <<EOF\n${!x}\nEOF": '"${!x}"',
    "cat <<< a": "<<<",
    "cat <(ls)": "<(…)",
    "cat < <(ls)": "<(…)",
    "[[ a =~ (a|b) ]]": "[[",
    "while (( (x + 1) < 3 )); do :; done": "((…))",
    "ls &> f": "&>",
    "ls |& cat": "|&",
  };
  for (const [lacking, name] of Object.entries(LACKING)) {
    it(JSON.stringify(lacking), async () => {
      const refusal = { stdout: "", stderr: expect.stringContaining(`this shell has no ${name}`), status: 2 };
      expect(await openShell().run(`echo ran\n${lacking}`)).toEqual(refusal);
      expect(await runFile(`echo ran\n${lacking}\n`)).toMatchObject(refusal);
    });
  }
});

describe("an error in a program names the file and the line", () => {
  const ERRORS = {
    "echo a\n\ncat no": 'prog: line 3: cat: there is no file "no"',
    "f() {\n  xyzzy\n}\nf": 'prog: line 2: there is no command "xyzzy"',
    "cat <<E\n1\nE\necho 'a\nb' \\\n c\nx=$(\n: $((1 / 0)))": "prog: line 8: division by zero",
    "echo 'echo; close 9' > lib\n. lib": "lib: line 1: close: descriptor 9 is not open",
    "echo\nif true; then\n  echo\n": 'prog: line 2: "if" lacks its "fi"',
    "echo\necho 'a\nb\n": "prog: line 2: the quote ' is never closed",
    "echo\ncat <<EOF\na\n": "prog: line 2: the here-document never ends",
    "echo\nfor x in a\necho\ndone": 'prog: line 3: "do" is missing before "echo"',
    "echo\nif true then\n  echo\nfi": 'prog: line 2: "then" is missing before "fi"; put a ; or a new line',
    "case a in\na) echo\nb) echo\nesac": 'prog: line 3: ";;" is missing',
    "if[ a ]; then :; fi": 'prog: line 1: put a space after "if"',
    "ec\\\nho\ncd x": "prog: line 3: this shell has no cd; there is one directory",
    "echo\nfi": 'prog: line 2: "fi" belongs to nothing that is open',
    "f(a)": 'prog: line 1: "(" cannot stand here',
    "echo\ncat <<E\n\n E\n": 'prog: line 2: the here-document never ends: " E" is not',

    "echo\0": '"prog" is not UTF-8 text; save it as',
  };
  for (const [program, message] of Object.entries(ERRORS)) {
    it(JSON.stringify(program), async () => expect((await runFile(program)).stderr).toContain(message));
  }
});

describe("a program runs like a clean one", () => {
  const CLEAN = `file='a  b'
if [ "$file" != "" ] && [ $((3 - 1)) -eq 2 ]; then
  echo -n "\${none:-$file}" \\
    'c  $d' > first
fi
cat first /dev/null && cat <<EOF
$file
EOF
`;
  const utf16 = (text) =>
    new Uint8Array(Uint16Array.from(`\ufeff${text}`, (char) => char.charCodeAt(0)).buffer);
  const VARIANTS = {
    "as it is": CLEAN,
    "from Notepad": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}\x1a`,
    "in UTF-16": utf16(CLEAN.replaceAll("\n", "\r\n")),
    "with ligatures": CLEAN.replace("\nfi\n", "\nﬁ\n"),
    "with Word's quotes": CLEAN.replace(/"(.*?)"/g, "“$1”").replace(/'(.*?)'/g, "‘$1’"),
    "with TeX's quotes": CLEAN.replaceAll('"', "”").replaceAll("'", "’"),
    "with other dashes": CLEAN.replace(/-(?!n)/g, "−"),
    "with no-break spaces": CLEAN.replace(/(?<! ) (?! )/g, "\u00a0"),
    "with a slide's line breaks": CLEAN.replaceAll("\n", "\v"),
    "with invisible marks": CLEAN.replace(/\b(if|then|echo|fi|cat)\b/g, "\u200b$1\u200b"),
  };
  for (const [how, program] of Object.entries(VARIANTS)) {
    it(how, async () => {
      expect(await runFile(program)).toMatchObject({ stdout: "a  b c  $da  b\n", stderr: "", status: 0 });
    });
  }
});

describe("descriptors", () => {
  prints([
    ["fd=$(open f w+); x=$(y=1; exit 3); echo $? $fd $y; fsize $fd", "3 3\n8\n"],
    ["open f r; (close 3; open f w+); sh -c 'close 3'; read 3 2", "3\n0\n3\n0\nab"],
    ["open f w+; echo -n XY >&3; seek 3 0 cur; cat f", "3\n2\nXYcd\nef\n"],
    ["open f r; head -c 2 <&3; head -n 1 <&3; seek 3 0 cur; cat <&3", "3\nabcd\n5\nef\n"],
    ["open f a; cat no 2>&3; tail -n 1 f", '3\ncat: there is no file "no" (ENOENT)\n'],
    ["fd=$(open no r 2> /dev/null); echo $? $fd", "1 -1\n"],
    ["{ read 0 3; echo; read 0 9; } < f; echo xyz | read 0 2", "abc\nd\nef\nxy"],
    ["sh -c 'write 1 a > /dev/null' > g; cat g g; write 1 b > g; cat g", "aab1\n"],
  ], "printf 'abcd\\nef\\n' > f");

  fails([
    ["echo a >&7", 2, "descriptor 7 is not open"],
    ["open f r; echo a >&3", 1, "not for writing", "3\n"],
    ["open f w+; read 9 1 >&3; cat f; false", 1, "not open", "3\n-1\n"],
  ], "touch f");

  it("carry any bytes through variables", async () => {
    const { sys, out } = openShell();
    const data = bytes(250, 1).reverse();
    await sys.put("from", data);
    await out('open from r; for i in $(seq 250); do c=$(read 3 1; echo .); printf %s "${c%.}"; done > to');
    expect(await readFile(sys, "to")).toEqual(data);
  });
});

describe("> and >> write as the command goes", () => {
  /** The status of each line, and what it leaves in a file that held `old`. */
  const LEFT = {
    "cat f no > f": [1, ""],
    "cat no >> f 2> /dev/null": [1, "old"],
    "{ echo new; cat no; } > f": [1, "new\n"],
    "{ echo new; cat no; } >> f": [1, "oldnew\n"],
    "sh -c 'echo new; : $((1 / 0))' > f": [2, "new\n"],
    "sh -c 'cat no | sort | uniq > f'": [0, ""],
    "while printf %999s x; do :; done > f": [0, "x".padStart(999).repeat(136)],
    "sh -c 'echo new; g() { g; }; g' > f": [143, "new\n"],
    "sh -c 'echo new; kill $$' > f": [143, "new\n"],
    "sh -c 'echo new; kill $$' | cat > f": [0, "new\n"],
  };
  for (const [line, expected] of Object.entries(LEFT)) {
    it(line, async () => {
      const { sys, run } = openShell();
      await sys.put("f", "old");
      expect([(await run(line)).status, text(await readFile(sys, "f"))]).toEqual(expected);
    });
  }

  prints([
    ["{ echo a; false; } > f; cat f", "a\n"],
    ["{ cat no || echo b; } > f 2> /dev/null; cat f", "b\n"],
    ["cat no > f 2>&1; wc -l < f; cat no 2> f; wc -l < f", "1\n1\n"],
    ["for i in 1 2; do { echo $i; break; } > f; done; cat f", "1\n"],
    ["{ echo a; cat no 2> /dev/null; } > f; cat f; { echo bbb; echo c >&2; } > f 2> f; cat f", "a\nc\nb\n"],
    ["{ echo new; cat f; } > f; cat f", "new\nnew\n"],
  ], "echo old > f");
});

describe("the language, fuzzed", () => {
  const MARKS = [
    ..."if then else fi for in do done case esac ! { } ( ) $( $(( )) ${ ` ' \" \\ ; ;; & | && < > << >&"
      .split(" "),
    ..."x x= $x $@ $1 f() f echo cat set shift break return local 1 / * [ ] - % # E “ ’ __proto__".split(" "),
    " ",
    " ",
    " ",
    "\n",
  ];
  const soup = fc.array(fc.constantFrom(...MARKS), { maxLength: 14 }).map((marks) => marks.join(""));

  it("either parses any text, or says in which of its lines it is wrong", async () => {
    const property = fc.property(soup, fc.boolean(), (text, mayGoOn) => {
      try {
        parse(text, {}, { mayGoOn });
      } catch (error) {
        if (!(error instanceof BadSyntax)) throw error;
        expect(error.place.line).toBeLessThanOrEqual(text.split("\n").length + 1);
      }
    });
    await fc.assert(property, { seed: 430, numRuns: 5000 });
  });

  it("runs damaged programs without a fault, and gives back all their memory and threads", async () => {
    for (let seed = 1; seed <= 100; seed++) {
      const random = seeded(seed);
      const program = randomProgram(seed);
      const at = random(program.length);
      let [held, turns] = [0, 0];
      const reserve = () => {
        let size = 0;
        return { resize: (bytes) => [held, size] = [held + bytes - size, bytes] };
      };
      // The damage may have made a loop endless.
      const pace = () => void (++turns === 50 + seed * 5 && sys.tcb.interrupt());
      const { kernel, sys, shell, run } = openShell(Kernel.boot({ blocks: 100 }), { reserve, pace });
      await sys.put(
        "prog",
        program.slice(0, at) + MARKS[random(MARKS.length)] + program.slice(at + random(3)),
      );
      await run(seed % 2 ? "sh prog a b" : ". prog a b");
      sys.exit();
      await settle();
      shell.close();
      expect({ seed, held, threads: kernel.threads.all().length }).toEqual({ seed, held: 0, threads: 0 });
      requireClean(kernel.image);
    }
  });
});
