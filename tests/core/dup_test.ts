import { describe, it } from "#bdd";
import { expect } from "#expect";
import { fails, prints } from "../support/command_tables.ts";
import { boot, openShell, outcome, settle } from "../support/kernel.ts";
import { tablesOf } from "../support/tables.ts";

const OPEN = "printf abcdef > f; open f r";

describe("dup and dup2", () => {
  prints([
    ["dup 3; read 4 2; read 3 2", "4\nabcd"],
    ["dup 3; dup 3; close 4; dup 5", "4\n5\n0\n4\n"],
    ["dup 3; read 3 1; close 3; read 4 1", "4\na0\nb"],
    ["dup2 3 31; read 31 2; read 3 2", "31\nabcd"],
    ["read 3 1; dup2 3 3; read 3 1", "a3\nb"],
    ["open g w; dup2 3 4; delete g; read 4 1", "4\n4\n0\na"],
    ["dup 3; lsof f > list; grep -c ' 2  *1  f$' list", "4\n2\n"],
    ["dup 1; write 4 hi", "4\nhi2\n"],
    ["dup2 3 0; read 0 2; read 3 2", "0\nabcd"],
    ["help dup | grep -c 'our addition'", "2\n"],
  ], OPEN);
  fails([
    ["dup 4", 1, "descriptor 4 is not open (EBADF)", "-1\n"],
    ["close 0; dup2 0 4", 1, "descriptor 0 is not open", "0\n-1\n"],
    ["dup2 4 4", 1, "descriptor 4 is not open", "-1\n"],
    ["dup2 3 32", 1, "from 0 to 31, not 32", "-1\n"],
    ["dup2 3", 2, "TO is missing", "-1\n"],
    ["dup 3; write 4 x", 1, "open in mode r", "4\n-1\n"],
  ], OPEN);

  it("change nothing when they fail", async () => {
    const { kernel, sys } = boot();
    await sys.open("f", "w");
    const before = tablesOf(kernel);
    for (const [fd, to] of [[9, 3], [9, 1], [3, 32], [3, -1], [3, 4.5], [3, NaN]]) {
      expect(await outcome(sys, sys.dup2(fd, to))).toBe("EBADF");
    }
    expect(tablesOf(kernel)).toEqual(before);
  });

  it("in a full table: dup fails, and dup2 does not", async () => {
    const { sys } = boot();
    await sys.open("f", "w");
    for (let fd = 4; fd <= 31; fd++) await sys.open("f", "r");
    expect(await outcome(sys, sys.dup(3))).toBe("EMFILE");
    expect(sys.dup2(3, 31)).toBe(31);
  });

  it("let a waiter in when dup2 closes the last descriptor of its file", async () => {
    const { kernel, sys } = boot({ sharing: "exclusive" });
    sys.dup(await sys.open("wanted", "w"));
    const other = await sys.open("other", "w");
    const waiter = kernel.spawn();
    const opening = waiter.open("wanted", "r");
    sys.dup2(other, 3);
    await settle();
    expect(waiter.tcb.waiting).toMatchObject({ kind: "open", file: "wanted", mode: "r" });
    sys.dup2(other, 4);
    expect(await opening).toBe(3);
  });

  it("are open to a viewer, whose copies go with a deleted file", async () => {
    const { kernel, sys } = boot();
    await sys.put("f", "x");
    const viewer = kernel.spawn({ role: "viewer" });
    expect(viewer.dup(await viewer.open("f", "r"))).toBe(4);
    sys.delete("f");
    expect(viewer.tcb.fds.files()).toEqual([]);
  });

  it("show in the remark on the seek pointer", async () => {
    const { kernel, sys, remarks, out } = openShell(undefined, { answers: [] });
    await out(`${OPEN}; dup 3; read 3 1`);
    kernel.spawn({ parent: sys.tcb });
    await out("read 4 1");
    expect(remarks).toEqual([
      "seek pointer at 1 of 6, shared by 2 descriptors",
      "seek pointer at 2 of 6, shared by 4 descriptors of 2 threads",
    ]);
  });
});
