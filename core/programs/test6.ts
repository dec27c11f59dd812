// Test5's child. It proves that a descriptor is inherited, and leaves bytes for its parent to find.

import { TEST6_BYTE } from "../fsck/test5_data.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { Checklist, counting } from "./checklist.ts";

export const CHILD_BYTES: Uint8Array = new Uint8Array(512).fill(TEST6_BYTE);

/** Its argument is a descriptor on `uwb0`. It writes `uwb1` only if that read went right. */
export async function Test6(sys: SysLib, [inherited]: string[]): Promise<void> {
  await new Checklist(sys).expectBytes(Number(inherited), counting(16));
  const fd = sys.must(await sys.open("uwb1", "w+"));
  sys.must(sys.write(fd, CHILD_BYTES));
  sys.close(fd);
  sys.exit();
}
