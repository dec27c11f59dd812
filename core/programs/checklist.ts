// What the test programs share: numbered steps that pass or fail, and a count at the end.

import { messageOf } from "../fs/errors.ts";
import type { SysLib } from "../kernel/syslib.ts";

export type Check = [title: string, run: () => unknown];

/** Prints a line for each step, and returns whether all passed. A step fails by throwing. */
export async function runChecks(sys: SysLib, steps: readonly Check[]): Promise<boolean> {
  let passed = 0;
  for (const [index, [title, run]] of steps.entries()) {
    const label = `${String(index + 1).padStart(2)}. ${title}`;
    // Other threads get to run between the steps, and one of them may end this one.
    if (index > 0 && await sys.sleep(0) < 0) break;
    try {
      await run();
      sys.cout(`${label}: ok\n`);
      passed++;
    } catch (error) {
      sys.cout(`${label}: FAILED, ${messageOf(error)}\n`);
      // A first step that fails leaves a disk that the rest was not written for.
      if (index === 0) break;
    }
  }
  sys.cout(`${passed} of ${steps.length} passed\n`);
  return passed === steps.length;
}

export function expectValue(actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`expected ${expected}, got ${actual}`);
}

/** Reads as many bytes as are expected, and compares them. */
export async function expectBytes(
  sys: SysLib,
  { fd, bytes }: { fd: number; bytes: Uint8Array },
): Promise<void> {
  const buffer = new Uint8Array(bytes.length);
  expectValue(sys.must(await sys.read(fd, buffer)), bytes.length);
  const at = buffer.findIndex((byte, i) => byte !== bytes[i]);
  if (at >= 0) throw new Error(`expected ${bytes[at]} at byte ${at}, got ${buffer[at]}`);
}

/** Bytes that count up from `first`, and start again after 255. */
export function counting(length: number, first = 0): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = first + i;
  return bytes;
}
