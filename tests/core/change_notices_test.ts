import { describe, it } from "#bdd";
import { expect } from "#expect";
import { ChangeNotices, summarize } from "../../core/inspect/change_notices.ts";
import { eventually } from "../support/wait.ts";

const change = (kind, fields?) => ({ kind, file: "notes", size: 5, tid: 1, by: "bob", ...fields });

describe("change notices", () => {
  it("say who did what", () => {
    const changes = [
      change("format", { detail: 'restored the snapshot "a"' }),
      change("create"),
      change("write"),
    ];
    expect(summarize(changes)).toEqual([
      'bob restored the snapshot "a"',
      'bob created "notes"',
      'bob wrote to "notes" (now 5 bytes)',
    ]);
  });

  it("end with how a file was left", () => {
    expect(summarize(["create", "delete", "create"].map((kind) => change(kind))).at(-1)).toBe(
      'bob created "notes"',
    );
  });

  it("keep names on one line", () => {
    expect(summarize([change("delete", { by: "a\nb", file: "\x1bc" })])).toEqual(['a\\nb deleted "\\x1bc"']);
  });

  it("tell of the first change at once, and of 40 users' burst in two lines", async () => {
    const lines = [];
    const notices = new ChangeNotices((line) => lines.push(line));
    notices.add([change("write", { file: "other" }), change("truncate")], ["notes"]);
    for (let user = 0; user < 40; user++) {
      const by = `u${user}`;
      notices.add([change("create", { by, file: `f${user}` }), change("write", { by, size: user })], [
        "notes",
      ]);
    }
    expect(lines).toEqual(['bob emptied "notes"']);
    await eventually(() =>
      expect(lines.slice(1)).toEqual([
        'u0, u1, u2 and 37 more created "f0", "f1", "f2" and 37 more',
        'u0, u1, u2 and 37 more wrote to "notes" (now 39 bytes)',
      ])
    );
    notices.dispose();
  });
});
