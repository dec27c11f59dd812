import { describe, it } from "#bdd";
import { expect } from "#expect";
import { editAction } from "../../core/shell/commands/edit.ts";
import { openShell } from "../support/kernel.ts";

describe("edit", () => {
  it("refuses a binary file and a bad name, even where there is no page", async () => {
    const { run, sys } = openShell();
    await sys.put("nul", "a\0b");
    await sys.put("latin1", Uint8Array.of(0x63, 0xe9));
    const causes = { nul: "is a binary file", latin1: "is a binary file", "a/b": "is no file name" };
    for (const [name, cause] of Object.entries(causes)) {
      expect(await run(`edit ${name}`)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
    }
  });

  it("says what to use where there is no page", async () => {
    expect((await openShell().run("edit f")).stderr).toMatch(
      /in the browser.*cat > NAME <<'EOF'.*threados put/,
    );
  });

  it("creates nothing, and offers a viewer no file that does not exist", async () => {
    const { out, sys } = openShell(undefined, { answers: [] });
    expect(await out("edit new; ls")).toBe("");
    const viewer = openShell(sys.kernel, { answers: [], role: "viewer" });
    expect((await viewer.run("edit new")).stderr).toContain('there is no file "new"');
  });

  it("gives a line that names exactly its file", async () => {
    const { out, sys } = openShell();
    for (const name of ["plain", "a b", "it's", "-n", "--", "–n", "a;b", "*", "$x", "#"]) {
      await sys.put(name, name);
      expect(await out(editAction(name).run.replace(/^sh /, "cat "))).toBe(name);
    }
  });
});
