// What the test programs share: numbered steps that pass or fail, and a count at the end.

import { messageOf } from "../fs/errors.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { hex, plural } from "../text/mod.ts";
import type { Comparison } from "../timeline/timeline.ts";

const BYTES_SHOWN = 4;

export type Check = [title: string, run: () => unknown];

/** Whoever makes chapters of a test's run. */
export interface Examiner {
  began(title: string): void;
  compared(comparison: Comparison): void;
  ended(failure?: string): void;
}

export class Checklist {
  constructor(readonly sys: SysLib, readonly examiner?: Examiner) {}

  /** Prints a line for each step, and returns whether all passed. A step fails by throwing. */
  async run(steps: readonly Check[]): Promise<boolean> {
    const { sys } = this;
    let passed = 0;
    for (const [index, [title, run]] of steps.entries()) {
      const label = `${String(index + 1).padStart(2)}. ${title}`;
      // Other threads get to run between the steps, and one of them may end this one.
      if (index > 0 && await sys.sleep(0) < 0) break;
      this.examiner?.began(label.trim());
      const failure = await Promise.resolve().then(run).then(() => undefined, messageOf);
      this.examiner?.ended(failure);
      sys.cout(`${label}: ${failure === undefined ? "ok" : `FAILED, ${failure}`}\n`);
      if (failure === undefined) passed++;
      // A first step that fails leaves a disk that the rest was not written for.
      else if (index === 0) break;
    }
    sys.cout(`${passed} of ${steps.length} passed\n`);
    return passed === steps.length;
  }

  /** If a call has failed that should not have, its error is the step's. */
  expect(what: string, { expected, got }: { expected: number; got: number }): void {
    this.examiner?.compared({ what, expected: String(expected), got: String(got) });
    if (got !== expected) throw new Error(`expected ${expected}, got ${this.sys.must(got)}`);
  }

  /** Reads as many bytes as are expected, and compares them. */
  async expectBytes(fd: number, bytes: Uint8Array): Promise<void> {
    const buffer = new Uint8Array(bytes.length);
    this.expect("read", { expected: bytes.length, got: await this.sys.read(fd, buffer) });
    const at = buffer.findIndex((byte, i) => byte !== bytes[i]);
    const from = Math.max(0, at);
    const what = at < 0 ? `its ${plural(bytes.length, "byte")}` : `its bytes from ${at} on`;
    const [expected, got] = [bytes, buffer].map((each) => inBrief(each.subarray(from)));
    this.examiner?.compared({ what, expected, got });
    if (at >= 0) throw new Error(`expected ${bytes[at]} at byte ${at}, got ${buffer[at]}`);
  }
}

function inBrief(bytes: Uint8Array): string {
  const show = (some: Uint8Array) => Array.from(some, (byte) => hex(byte)).join(" ");
  return bytes.length <= BYTES_SHOWN
    ? show(bytes)
    : `${show(bytes.subarray(0, BYTES_SHOWN - 1))} … ${show(bytes.subarray(-1))}`;
}

/** Bytes that count up from `first`, and start again after 255. */
export function counting(length: number, first = 0): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = first + i;
  return bytes;
}
