import { describe, it } from "#bdd";
import { expect } from "#expect";
import { endsWith, fails, prints } from "../support/command_tables.ts";
import { openShell } from "../support/kernel.ts";

/** A command that prints these words, one on each line. */
const linesOf = (words) => `printf '%s\\n' ${words}`;

describe("seq", () => {
  prints([
    ["seq 3", "1\n2\n3\n"],
    ["seq -1 1", "-1\n0\n1\n"],
    ["seq 5 -2 0", "5\n3\n1\n"],
    ["seq 2 1", ""],
    ["seq -s , 3", "1,2,3\n"],
    ["seq -w -1 50 100", "-01\n049\n099\n"],
    ["seq 9007199254740992 99999999999999999999 | head -2", "9007199254740992\n9007199254740993\n"],
    ["seq 10000 | wc", "10000 10000 48894\n"],
  ]);
  fails([
    ["seq 1 0 2", 2, "a step of 0"],
    ["seq 1.5", 2, "whole number"],
    [`seq ${"9".repeat(65)}`, 2, "at most 64 digits"],
    ["seq 1 2 3 4", 2, "one word too many"],
  ]);
});

describe("sort", () => {
  prints([
    [`${linesOf("b é B 'a\t' a 10 9")} | sort`, "10\n9\nB\na\na\t\nb\né\n"],
    [`${linesOf("10 x -2 ' 9' 1.50 1.5 -.5 -10")} | sort -n`, "-10\n-2\n-.5\nx\n1.5\n1.50\n 9\n10\n"],
    [`${linesOf("a b a")} | sort -ru`, "b\na\n"],
    [`${linesOf("1b 2 1a")} | sort -nu`, "1b\n2\n"],
    [`${linesOf("9007199254740993 9007199254740992")} | sort -nu | wc -l`, "2\n"],
    ["printf b > f; printf a > g; sort f g", "a\nb\n"],
    ["seq 3000 > f; sort -r f | sort -n | cmp - f", ""],
  ]);
  fails([
    [`yes ${"x".repeat(999)} | sort`, 1, "the limit on buffered pipe data"],
    ["sort missing", 1, 'there is no file "missing"'],
  ]);

  it("pauses for other users while it merges", async () => {
    let turns = 0;
    const { out } = openShell(undefined, { pace: () => void turns++ });
    const turnsOf = async (line) => (turns = 0, await out(line), turns);
    const extra = await turnsOf("seq 10000 | sort | head -1") - await turnsOf("seq 10000 | grep -c x | cat");
    expect(extra).toBeGreaterThan(100);
  });
});

describe("uniq", () => {
  prints([
    ["uniq f", "a\nb\na\n"],
    ["uniq -c f", "      2 a\n      1 b\n      2 a\n"],
    ["uniq -d f", "a\na\n"],
    ["uniq -u < f", "b\n"],
    ["printf '' | uniq -c", ""],
  ], "printf 'a\\na\\nb\\na\\na' > f");
});

describe("cmp", () => {
  const files =
    "printf 'a\\nb\\n' > ab; printf 'a\\nc\\n' > ac; printf 'a\\n' > a; printf 'a\\nb' > cut; touch none";
  endsWith(
    [["cmp ab ab", 0], ["cat a a | cmp -s ab", 1], ["cmp -s ab a", 1], ["cmp -s ab missing", 2]],
    files,
  );
  prints([["cmp ab ac", "ab ac differ: byte 3, line 2\n"], [
    "head ac | cmp - ab",
    "- ab differ: byte 3, line 2\n",
  ]], files);
  fails([
    ["cmp ab a", 1, "cmp: EOF on a after byte 2, line 1\n"],
    ["cmp cut ab", 1, "cmp: EOF on cut after byte 3, in line 2\n"],
    ["cmp none ab", 1, "cmp: EOF on none which is empty\n"],
    ["cmp ab missing", 2, 'there is no file "missing"'],
  ], files);
});

describe("tee", () => {
  prints([
    ["echo new | tee old f; cat old f", "new\nnew\nnew\n"],
    ["echo new | tee -a old; cat old", "new\nold\nnew\n"],
    ["seq 3000 | tee old | wc -l; wc -l old", "3000\n3000 old\n"],
    ["printf '' | tee old f; wc -c old f", "0 old\n0 f\n0 total\n"],
    ["echo a | tee /dev/null; ls", "a\nold\n"],
    ["yes | tee f | head -1; head -1 f", "y\ny\n"],
  ], "echo old > old");
  fails([["yes | tee f > /dev/null", 1, "the limit is 136,704 bytes"]]);
});

describe("whoami", () => prints([["name Grace; whoami", "Grace\n"]]));
