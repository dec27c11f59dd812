import { describe, it } from "#bdd";
import { expect } from "#expect";
import { LineJoiner } from "../../core/shell/language/joiner.ts";
import { MAX_LINE_LENGTH } from "../../core/shell/limits.ts";

/** What each line of the text gives. */
function join(text, joiner = new LineJoiner()) {
  return text.split("\n").map((line) => joiner.add(line));
}

describe("the line joiner", () => {
  const WHOLE = [
    "write 3 costs $5 (net)",
    "echo a \\\nb",
    "ls |\n\nwc",
    "echo 'a\nb'",
    "echo 'the dogs’\nbowl'",
    "f ()\n{ ls; }",
    "for i in 1\ndo ls\ndone",
    "cat <<EOF\n\nnot EOF\n\tEOF\nEOF",
    "if true; then\n[[ a ]]\nrm victim\nfi",
  ];
  for (const command of WHOLE) {
    it(`gives ${JSON.stringify(command)} as one command`, () => {
      expect(join(command).filter(Boolean)).toEqual([{ command, isEmpty: false, isBrokenOff: false }]);
    });
  }

  for (
    const text of ["if true; then\necho >", "ls &&\n| wc &&", "ls > ; if true", "cat > <<EOF", "a=("]
  ) {
    it(`says that ${JSON.stringify(text)} breaks off`, () => {
      expect(join(text).at(-1).isBrokenOff).toBe(true);
    });
  }

  it("lets the lines after a slip in a whole command run", () => {
    expect(join("echo >")[0].isBrokenOff).toBe(false);
  });

  it("breaks off a command that outgrows the limit", () => {
    expect(join(`echo '\n${"x".repeat(MAX_LINE_LENGTH)}`)[1].isBrokenOff).toBe(true);
  });

  it("finds no command in a blank line, a prompt or a comment", () => {
    expect(join(" \n$\n# it's").map(({ isEmpty }) => isEmpty)).toEqual([true, true, true]);
  });

  it("does not let an apostrophe take in the next lines", () => {
    expect(join("echo it's\nls").map(({ command }) => command)).toEqual(["echo it's", "ls"]);
  });

  for (
    const [first, last] of [["{", "};"], ["x=$(", "echo)"], ["if :; then", "ﬁ"], ['echo "', '"'], [
      "cat <<-E",
      "\tE",
    ]]
  ) {
    it(`finds the end of a long ${first}`, () => {
      const long = `${first}\n${"echo a\n".repeat(300)}${last}`;
      expect(join(`${long}\nls`).filter(Boolean).map(({ command }) => command)).toEqual([long, "ls"]);
    });
  }

  it("hints at an open quote once", () => {
    const joiner = new LineJoiner();
    joiner.add("echo 'a");
    expect(joiner.hint).toContain("a quote is still open");
    joiner.add("more");
    expect(joiner.hint).toBeUndefined();
  });

  it("hints at a line that nearly ends a here-document", () => {
    const joiner = new LineJoiner();
    join("cat <<END\na", joiner);
    expect(joiner.hint).toBeUndefined();
    joiner.add("END ");
    expect(joiner.hint).toContain('"END " is not exactly "END"');
  });

  it("forgets a here-document that is given up", () => {
    const joiner = new LineJoiner();
    join("cat <<EOF\na", joiner);
    joiner.take();
    const long = `echo ${"a".repeat(2000)}`; // a short line is parsed whatever was awaited
    expect(joiner.add(long)?.command).toBe(long);
  });
});
