// The course's test of inherited descriptors: every hold on a file must be given back, however it ends.

import type { SysLib } from "../kernel/syslib.ts";
import { expectValue, runChecks } from "./checklist.ts";

export function Test7(sys: SysLib): Promise<boolean> {
  let tid = -1;
  let childSaw: number[] = [];

  async function Test7Child(child: SysLib): Promise<void> {
    childSaw = [child.close(4), await child.open("third", "w")];
    child.exit();
  }

  return runChecks(sys, [
    ["format(48)", () => sys.must(sys.format(48))],
    ["the parent opens two files", async () => {
      expectValue(sys.must(await sys.open("first", "w")), 3);
      expectValue(sys.must(await sys.open("second", "w")), 4);
    }],
    ["it starts a child and closes the second", () => {
      tid = sys.must(sys.exec(Test7Child));
      sys.must(sys.close(4));
    }],
    ["the child closes its copy, opens another file and exits", async () => {
      expectValue(await sys.join(), tid);
      expectValue(childSaw[0], 0);
      expectValue(childSaw[1], 4);
    }],
    ["the parent's next descriptor is 4", async () => expectValue(await sys.open("third", "w"), 4)],
    ["format fails while files are open", () => expectValue(sys.format(48), -1)],
    ["format succeeds once the parent has closed its own", () => {
      sys.must(sys.close(3));
      sys.must(sys.close(4));
      sys.must(sys.format(48));
    }],
  ]);
}
