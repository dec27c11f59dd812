import { describe, it } from "#bdd";
import { expect } from "#expect";
import { endsWith, fails } from "../support/command_tables.ts";
import { openShell } from "../support/kernel.ts";

const conditions = (list, status) => list.map((condition) => [`test ${condition}`, status]);
const FILES = "echo x > full; touch empty";

describe("test holds", () => {
  endsWith(
    conditions([
      "a",
      "-n",
      "'!'",
      "-z ''",
      "-n -n",
      "'!' ''",
      "a = a",
      "a != b",
      "'!' = '!'",
      "'(' = '('",
      "B '<' a",
      "'😀' '>' 'ﬀ'",
      "010 -eq 10",
      "' 5 ' -eq +5",
      "-2 -lt -1",
      "1 -le 1",
      "2 -ge 2",
      "1 -ne 2",
      "9223372036854775807 -gt 9223372036854775806",
      "1 –lt 2",
      "−1 -lt 0",
      "'(' a ')'",
      "'!' a = b",
      "'!' '!' -n a",
      "'' -o a",
      "a -o '' -a ''",
      "-n = -n -a a",
      "'!' '(' '(' a -o '' ')' -a '' ')'",
      "-e empty",
      "-f full",
      "-s full",
      "-r full",
      "-w full",
      "-d /",
      "-d .",
      "-x /",
      "-c /dev/null",
      "full -ef /full",
    ], 0),
    FILES,
  );
  endsWith([["[ a = a ]", 0], ["[ ] ]", 0]]);
});

describe("test does not hold", () => {
  endsWith(
    conditions([
      "",
      "''",
      "-n ''",
      "'!' a",
      "a = b",
      "1 -gt 1",
      "a -a ''",
      "'(' '' ')'",
      "-e missing",
      "-e ''",
      "-e a/b",
      `-e ${"x".repeat(31)}`,
      "-s empty",
      "-d full",
      "-f /",
      "-f /dev/null",
      "-x full",
      "-L full",
      "full -ef empty",
      "full -nt empty",
      "-t 1",
    ], 1),
    FILES,
  );
  endsWith([["[ ]", 1]]);

  it("that a viewer may write", async () => {
    const { kernel, out } = openShell();
    await out(FILES);
    expect((await openShell(kernel, { role: "viewer" }).run("test -w full")).status).toBe(1);
  });
});

describe("test refuses", () => {
  fails([
    ["[ a = a", 2, "the closing ] is missing"],
    ["[ a = a]", 2, "needs a space"],
    ["test x -eq 1", 2, '"x" is not a whole number'],
    ["test '' -eq 0", 2, '"" is not a whole number'],
    ["test 9223372036854775808 -gt 0", 2, "64 bits"],
    ["test a b", 2, 'an operator is expected after "a", not "b"'],
    ["test a == a", 2, "compare with ="],
    ["test 1 -eq", 2, 'a word is missing after "-eq"'],
    ["test '(' a -a b -a c", 2, "the closing ) is missing"],
    [`test ${"'(' ".repeat(65)} a ${"')' ".repeat(65)}`, 2, "the limit is 64"],
  ]);
});
