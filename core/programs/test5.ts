// The course's test of the file system, in 19 steps. It formats the disk, and uses SysLib alone.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { concat, getInt32 } from "../disk/bytes.ts";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../fs/file_system.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { type Check, counting, expectBytes, expectValue, runChecks } from "./checklist.ts";
import { CHILD_BYTES, Test6 } from "./test6.ts";

/** Long enough to need an index block. */
const LARGE = 13 * BLOCK_SIZE;

export function Test5(sys: SysLib): Promise<boolean> {
  return runChecks(sys, [
    ["format(48)", () => format(sys)],
    ...fileSteps(sys, { name: "css430", size: 16, seeks: [10, 10], overwriteAt: 24 }),
    ...fileSteps(sys, { name: "bothell", size: LARGE, seeks: [5632, 512], overwriteAt: 6141 }),
    ['delete("css430")', async () => {
      sys.must(sys.delete("css430"));
      expectValue(await sys.open("css430", "r"), -1);
    }],
    ["create uwb0 to uwb28, all open at once", () => fillDescriptorTable(sys)],
    ["Test6 reads uwb0 through its parent's descriptor", () => shareWithChild(sys)],
    [
      "Test6 wrote uwb1",
      () => withFile(sys, ["uwb1", "r"], (fd) => expectBytes(sys, { fd, bytes: CHILD_BYTES })),
    ],
  ]);
}

function format(sys: SysLib): void {
  const block = new Uint8Array(BLOCK_SIZE);
  sys.must(sys.format(48));
  sys.must(sys.rawread(0, block));
  // 1000 on the course's disk. Here the disk may have any size: its last block is the last that reads.
  const totalBlocks = getInt32(block, 0);
  expectValue(getInt32(block, 4), 48);
  expectValue(getInt32(block, 8), 4);
  expectValue(sys.rawread(totalBlocks - 1, block), 0);
  expectValue(sys.rawread(totalBlocks, block), -1);
}

interface Plan {
  name: string;
  size: number;
  /** From the start, and then from there. */
  seeks: [number, number];
  overwriteAt: number;
}

/** The seven steps that a small file and a large one both go through. */
function fileSteps(sys: SysLib, { name, size, seeks: [first, further], overwriteAt }: Plan): Check[] {
  const whole = counting(size + 32);
  const patch = counting(24, 200);
  let fd = -1;
  const readsAs = (bytes: Uint8Array) =>
    withFile(sys, [name, "r"], async (fd) => {
      expectValue(sys.fsize(fd), bytes.length);
      await expectBytes(sys, { fd, bytes });
    });

  return [
    [`open("${name}", "w+")`, async () => expectValue(fd = sys.must(await sys.open(name, "w+")), 3)],
    [`write ${size} bytes`, () => expectValue(sys.must(sys.write(fd, counting(size))), size)],
    ["close, after which a write fails", () => {
      sys.must(sys.close(fd));
      expectValue(sys.write(fd, patch), -1);
    }],
    ["reopen and read", () => readsAs(counting(size))],
    ["append 32 bytes", async () => {
      await withFile(sys, [name, "a"], (fd) => sys.must(sys.write(fd, whole.subarray(size))));
      await readsAs(whole);
    }],
    ["seek from the start, the pointer and the end", () =>
      withFile(sys, [name, "r"], async (fd) => {
        const seeks = [
          [first, SEEK_SET, first],
          [further, SEEK_CUR, first + further],
          [-2, SEEK_END, whole.length - 2],
        ];
        for (const [offset, whence, position] of seeks) {
          expectValue(sys.seek(fd, offset, whence), position);
          await expectBytes(sys, { fd, bytes: counting(1, position) });
          sys.seek(fd, -1, SEEK_CUR);
        }
      })],
    [`overwrite 24 bytes at ${overwriteAt}`, async () => {
      await withFile(sys, [name, "w+"], (fd) => {
        sys.seek(fd, overwriteAt, SEEK_SET);
        sys.must(sys.write(fd, patch));
      });
      await readsAs(
        concat([whole.subarray(0, overwriteAt), patch, whole.subarray(overwriteAt + patch.length)]),
      );
    }],
  ];
}

async function fillDescriptorTable(sys: SysLib): Promise<void> {
  const fds = [];
  for (let i = 0; i < 29; i++) fds.push(sys.must(await sys.open(`uwb${i}`, "w+")));
  for (const fd of fds) expectValue(sys.must(sys.write(fd, counting(LARGE))), LARGE);
  for (const fd of fds) sys.must(sys.close(fd));
}

function shareWithChild(sys: SysLib): Promise<void> {
  return withFile(sys, ["uwb0", "r"], async (fd) => {
    const child = sys.must(sys.exec(Test6, { args: [String(fd)] }));
    expectValue(await sys.join(), child);
    expectValue(sys.seek(fd, 0, SEEK_CUR), 16); // the child moved the pointer that they share
  });
}

async function withFile(
  sys: SysLib,
  [name, mode]: [string, string],
  use: (fd: number) => unknown,
): Promise<void> {
  const fd = sys.must(await sys.open(name, mode));
  try {
    await use(fd);
  } finally {
    sys.close(fd);
  }
}
