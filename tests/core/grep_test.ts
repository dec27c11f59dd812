// GNU grep is the judge of what a pattern and the flags mean.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { singleQuoted } from "../../core/text/mod.ts";
import { endsWith, fails, prints } from "../support/command_tables.ts";
import { describeWithDash, inDash, inOurShell } from "../support/dash.ts";
import { seeded } from "../support/kernel.ts";

const { raw } = String;
const ROUNDS = Deno.env.has("QUICK") ? 3 : 15;

const TEXT = raw`a a b b ab A _ 1 ( ) { } | + ? * . ^ $ [ ] - \ ,`.split(" ").concat(" ", " ");
const ATOMS = raw`a a b b A 1 . \. \* \[ ] \\ \^ \$ - , \w \W \s \S`.split(" ").concat(" ");
const BRACKETS =
  raw`[ab] [^a] [a-b1] []a] [^]a] [a-] [\] [\w] [.*] [a^] [[:digit:]_] [^[:alpha:]] [[.-.]a] [[]`
    .split(" ");
const FLAGS = ["", "", "", "-i", "-v", "-c", "-n", "-x", "-o", "-on", "-l", "-h", "-q", "-vc", "-F", "-xF"];

/** A command line with a pattern that POSIX or GNU's manual defines. */
function randomGrep(random) {
  const pick = (choices) => choices[random(choices.length)];
  const some = (make, most, separator) => Array.from({ length: 1 + random(most) }, make).join(separator);
  const flags = pick(FLAGS);
  const isExtended = !flags.includes("F") && random(2) === 0;
  const [operator, text] = isExtended ? ["", "\\"] : ["\\", ""];
  const repeats = [
    "*",
    ...["+", "?", "{2}", "{1,}", "{,1}", "{1,2}"].map((r) => r.replace(/[+?{}]/g, `${operator}$&`)),
  ];
  const atom = (depth) =>
    pick([
      () => pick(ATOMS),
      () => pick(ATOMS),
      () => pick(BRACKETS),
      () => text + pick([..."(){|+?"]),
      () => depth < 2 ? `${operator}(${alternatives(depth + 1)}${operator})` : "a",
    ])();
  const piece = (depth) => atom(depth) + (random(3) ? "" : some(() => pick(repeats), 2, ""));
  const [starts, ends] = [["^", raw`\<a`, raw`\bb`, ...isExtended ? [] : ["*", "^*", "a^"]], [
    "$",
    raw`b\>`,
    "$b",
  ]];
  const edge = (choices, depth) => depth === 0 && random(4) === 0 ? pick(choices) : "";
  const alternatives = (depth) =>
    some(() => edge(starts, depth) + some(() => piece(depth), 2, "") + edge(ends, depth), 2, `${operator}|`);
  const patterns = some(() => `-e ${singleQuoted(alternatives(0))}`, random(4) ? 1 : 2, " ");
  return `grep ${isExtended ? "-E " : ""}${flags} ${patterns} ${pick(["f", "f", "f g", "- g < f"])}`;
}

async function requireSame(lines, files) {
  const program = `${files}\n${
    lines.map((line) => `printf '%s\\n' ${singleQuoted(line)}; ${line}; echo "= $?"`).join("\n")
  }`;
  const results = ({ stdout }) => stdout.split(/^(?=grep )/m);
  const [ours, theirs] = [results(await inOurShell(program)), results(inDash(program))];
  for (const [i, result] of theirs.entries()) expect(ours[i]).toBe(result);
}

describeWithDash("grep does what GNU's does", () => {
  it("with seeded random patterns and flags", async () => {
    for (let seed = 1; seed <= ROUNDS; seed++) {
      const random = seeded(seed);
      const line = () => Array.from({ length: random(7) }, () => TEXT[random(TEXT.length)]).join("");
      const file = (name) => `cat > ${name} <<'END'\n${Array.from({ length: 20 }, line).join("\n")}\nEND`;
      await requireSame(Array.from({ length: 30 }, () => randomGrep(random)), `${file("f")}\n${file("g")}`);
    }
  });

  it("with odd patterns, whole words and errors", () =>
    requireSame(
      raw`'open(3)' f; -E 'open(3)' f; -E 'a{' f; -E '3)' f; -E 'a|' f; '\(*a\)' f; 'x\|^a' f; '\(a$\)' f; '' f
      -w a f; -ow 'a*' f; -w 'a b' f; -wF '(3)' f; -oE 'a|ab' f; -ov a f; -o '^a' f; -cl a f; -e --x f; -- -x f
      '\(' f; '\)' f; -E '(' f; '[a' f; 'a\' f; 'a\{1' f; 'a\{2,1\}' f; '[b-a]' f; '[[:no:]]' f; '[:alpha:]' f
      a no; a no f; -q a no f; -q zz no f; -s a no f; a d/no f; -j a f; -n`
        .split(/;|\n/).map((words) => `grep ${words.trim()}`),
      raw`printf '%s\n' 'open(3)' open3 'a{' '*a' 'aa a,a' 'ab a b' ba --x > f`,
    ));
});

describe("grep", () => {
  prints([
    ["echo aéb | grep -o 'a.'; echo É | grep -ix é", "aé\nÉ\n"],
    [raw`printf 'a\377b\n\376\n' > f; grep -o 'a.b' f | wc -c; grep -c "$(printf '\377')" f`, "4\n1\n"],
  ]);
  endsWith([["grep -s a missing", 2]]);
  fails([
    [raw`grep '\(a\)\1'`, 2, raw`no back-references, such as \1`],
    ["printf %9999s | grep -E 'a{200}'", 2, "the limit for this pattern"],
    ["grep -E 'a{1001}'", 2, "is no pattern"],
  ]);
});

describe("the edges of a word", () => {
  const TEXT = "printf 'foo bar\\nfood\\n12 \\n' > f";
  prints([
    [raw`grep '\<foo\>' f`, "foo bar\n"],
    [raw`grep -c '\<[a-z][a-z]*\>' f`, "2\n"],
    [raw`grep -E '\<(bar|[[:digit:]]+)\>' f`, "foo bar\n12 \n"],
  ], TEXT);
  // As a plain edge, each would match a line that GNU's grep does not.
  fails(
    [raw`\< `, raw`\>b`, raw`\<[a-z]*\>`, raw`\<\( \|x\)`].map((
      pattern,
    ) => [`grep '${pattern}' f`, 2, "either edge"]),
    TEXT,
  );
});
