// The course's test of inherited descriptors: every hold on a file must be given back, however it ends.

import type { SysLib } from "../kernel/syslib.ts";
import { Checklist } from "./checklist.ts";

export function Test7(sys: SysLib): Promise<boolean> {
  return runTest7(new Checklist(sys));
}

export function runTest7(test: Checklist): Promise<boolean> {
  const { sys } = test;
  let tid = -1;
  let childSaw: number[] = [];

  async function Test7Child(child: SysLib): Promise<void> {
    childSaw = [child.close(4), await child.open("third", "w")];
    child.exit();
  }
  const format = (expected: number) => test.expect("format", { expected, got: sys.format(48) });
  const open = async (name: string, expected: number) =>
    test.expect(`open("${name}")`, { expected, got: await sys.open(name, "w") });
  const close = (fd: number) => test.expect(`close(${fd})`, { expected: 0, got: sys.close(fd) });

  return test.run([
    ["format(48)", () => format(0)],
    ["the parent opens two files", async () => {
      await open("first", 3);
      await open("second", 4);
    }],
    ["it starts a child and closes the second", () => {
      tid = sys.must(sys.exec(Test7Child));
      close(4);
    }],
    ["the child closes its copy, opens another file and exits", async () => {
      test.expect("join", { expected: tid, got: await sys.join() });
      test.expect("the child's close(4)", { expected: 0, got: childSaw[0] });
      test.expect(`the child's open("third")`, { expected: 4, got: childSaw[1] });
    }],
    ["the parent's next descriptor is 4", () => open("third", 4)],
    ["format fails while files are open", () => format(-1)],
    ["format succeeds once the parent has closed its own", () => {
      close(3);
      close(4);
      format(0);
    }],
  ]);
}
