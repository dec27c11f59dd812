// The course's test of the file system, in 19 steps. It formats the disk, and uses SysLib alone.

import { concat, getInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE } from "../disk/block_device.ts";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../fs/file_system.ts";
import { LARGE } from "../fsck/test5_data.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { type Check, Checklist, counting } from "./checklist.ts";
import { CHILD_BYTES, Test6 } from "./test6.ts";

export function Test5(sys: SysLib): Promise<boolean> {
  return runTest5(new Checklist(sys));
}

export function runTest5(test: Checklist): Promise<boolean> {
  const { sys } = test;
  return test.run([
    ["format(48)", () => format(test)],
    ...fileSteps(test, { name: "css430", size: 16, seeks: [10, 10], overwriteAt: 24 }),
    ...fileSteps(test, { name: "bothell", size: LARGE, seeks: [5632, 512], overwriteAt: 6141 }),
    ['delete("css430")', async () => {
      test.expect("delete", { expected: 0, got: sys.delete("css430") });
      test.expect("open for reading", { expected: -1, got: await sys.open("css430", "r") });
    }],
    ["create uwb0 to uwb28, all open at once", () => fillDescriptorTable(test)],
    ["Test6 reads uwb0 through its parent's descriptor", () => shareWithChild(test)],
    ["Test6 wrote uwb1", () => withFile(sys, ["uwb1", "r"], (fd) => test.expectBytes(fd, CHILD_BYTES))],
  ]);
}

function format(test: Checklist): void {
  const { sys } = test;
  const block = new Uint8Array(BLOCK_SIZE);
  sys.must(sys.format(48));
  sys.must(sys.rawread(0, block));
  // 1000 on the course's disk. Here the disk may have any size: its last block is the last that reads.
  const totalBlocks = getInt32(block, 0);
  test.expect("totalInodes", { expected: 48, got: getInt32(block, 4) });
  test.expect("freeList", { expected: 4, got: getInt32(block, 8) });
  test.expect("rawread of the last block", { expected: 0, got: sys.rawread(totalBlocks - 1, block) });
  test.expect("rawread beyond totalBlocks", { expected: -1, got: sys.rawread(totalBlocks, block) });
}

interface SeekPlan {
  name: string;
  size: number;
  /** From the start, and then from there. */
  seeks: [number, number];
  overwriteAt: number;
}

/** The seven steps that a small file and a large one both go through. */
function fileSteps(test: Checklist, { name, size, seeks: [first, further], overwriteAt }: SeekPlan): Check[] {
  const { sys } = test;
  const whole = counting(size + 32);
  const patch = counting(24, 1).reverse();
  let fd = -1;
  const write = (fd: number, bytes: Uint8Array) =>
    test.expect("write", { expected: bytes.length, got: sys.write(fd, bytes) });
  const readsAs = (bytes: Uint8Array) =>
    withFile(sys, [name, "r"], async (fd) => {
      test.expect("fsize", { expected: bytes.length, got: sys.fsize(fd) });
      await test.expectBytes(fd, bytes);
    });

  return [
    [
      `open("${name}", "w+")`,
      async () => test.expect("open", { expected: 3, got: fd = await sys.open(name, "w+") }),
    ],
    [`write ${size} bytes`, () => write(fd, counting(size))],
    ["close, after which a write fails", () => {
      test.expect("close", { expected: 0, got: sys.close(fd) });
      test.expect("write", { expected: -1, got: sys.write(fd, patch) });
    }],
    ["reopen and read", () => readsAs(counting(size))],
    ["append 32 bytes", async () => {
      await withFile(sys, [name, "a"], (fd) => write(fd, whole.subarray(size)));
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
          test.expect(`seek(${fd}, ${offset}, ${whence})`, {
            expected: position,
            got: sys.seek(fd, offset, whence),
          });
          await test.expectBytes(fd, counting(1, position));
          sys.seek(fd, -1, SEEK_CUR);
        }
      })],
    [`overwrite 24 bytes at ${overwriteAt}`, async () => {
      await withFile(sys, [name, "w+"], (fd) => {
        sys.seek(fd, overwriteAt, SEEK_SET);
        write(fd, patch);
      });
      await readsAs(
        concat([whole.subarray(0, overwriteAt), patch, whole.subarray(overwriteAt + patch.length)]),
      );
    }],
  ];
}

async function fillDescriptorTable(test: Checklist): Promise<void> {
  const { sys } = test;
  const fds: number[] = [];
  for (let i = 0; i < 29; i++) fds.push(sys.must(await sys.open(`uwb${i}`, "w+")));
  for (const [i, fd] of fds.entries()) {
    test.expect(`write to uwb${i}`, { expected: LARGE, got: sys.write(fd, counting(LARGE)) });
  }
  for (const fd of fds) sys.must(sys.close(fd));
}

function shareWithChild(test: Checklist): Promise<void> {
  const { sys } = test;
  return withFile(sys, ["uwb0", "r"], async (fd) => {
    const child = sys.must(sys.exec(Test6, { args: [String(fd)] }));
    test.expect("join", { expected: child, got: await sys.join() });
    test.expect("the pointer that the child moved", { expected: 16, got: sys.seek(fd, 0, SEEK_CUR) });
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
