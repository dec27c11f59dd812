// `threados shell` with a script on standard input.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { commandsOf } from "../../server/cli/script.ts";
import { threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("a script on standard input", () => {
  const start = stoppedAfterEach();
  const run = async (input) => threados(["shell", (await start()).joinLink], { input });

  it("has commands of several lines", async () => {
    const { stdout } = await run("for i in 1 2\ndo echo $i\ndone\ncat <<EOF |\n\n\t$ ls\nEOF\ncat\n");
    expect(stdout).toBe("1\n2\n\n\t$ ls\n");
  });

  it("has one line end where CR and LF arrive apart", async () => {
    const chunks = ["cat <<EOF\r", "\na\r", "", "\nEOF\r", "\n"].map((text) =>
      new TextEncoder().encode(text)
    );
    expect(await Array.fromAsync(commandsOf(ReadableStream.from(chunks)))).toEqual(["cat <<EOF\na\nEOF"]);
  });

  it("stops at a block that breaks off", async () => {
    const { code, stdout, stderr } = await run("echo before\nif true; then\necho >\necho alone\nfi\n");
    expect(stdout).toBe("before\n");
    expect(stderr).toContain("the script stops at line 3");
    expect(code).toBe(2);
  });

  it("ends a last line that a backslash continues, as dash does", async () => {
    expect(await run("echo a \\\n")).toMatchObject({ code: 0, stdout: "a\n", stderr: "" });
  });

  it("ends at the first failure after set -e", async () => {
    const { code, stdout } = await run("false\nset -e\nfalse && true\necho tested\n(exit 3)\necho never\n");
    expect(stdout).toBe("tested\n");
    expect(code).toBe(3);
  });
});
