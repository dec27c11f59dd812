// `sort` orders lines by their bytes, as with LC_ALL=C, or by the numbers at their start. `uniq` joins equal ones.

import { concat } from "../../base/bytes.ts";
import { utf8 } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import type { ShellContext } from "../context.ts";
import { BYTES_PER_SORTED_LINE } from "../limits.ts";
import { compareBytes, lines, requireBufferRoom, withNewline, withoutNewline } from "../lines.ts";
import { flag, many, optional, source } from "../params.ts";

/** About how many bytes are compared between two pauses. */
const BYTES_PER_TURN = 64 * 1024;

/** A number as its digits, without the zeros at both ends, so that any length compares exactly. */
interface Decimal {
  sign: number;
  wholeDigits: number;
  digits: string;
}

interface SortedLine {
  bytes: Uint8Array;
  number?: Decimal;
}

type Order = (a: SortedLine, b: SortedLine) => number;

const COUNT_WIDTH = 7;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const sort: Command = command({
  name: "sort",
  summary: "print lines in the order of their bytes",
  params: {
    numeric: flag("-n", "by the number at the start of each line"),
    reverse: flag("-r", "the last first"),
    unique: flag("-u", "only the first of equal lines"),
    names: many(source(), 0),
  },
  isBuffered: true,
  async *run({ numeric, reverse, unique, names }, invocation) {
    const [memory, lineMemory] = [invocation.reserve(), invocation.reserve()];
    const all: SortedLine[] = [];
    let size = 0;
    for (const name of names.length > 0 ? names : [undefined]) {
      for await (const line of lines(invocation.input(name), lineMemory)) {
        requireBufferRoom(size += line.length);
        memory.resize((numeric ? 3 : 1) * size + (all.length + 1) * BYTES_PER_SORTED_LINE);
        const bytes = withoutNewline(line).slice();
        all.push({ bytes, number: numeric ? numberAtStart(bytes) : undefined });
        await invocation.shell.pace();
      }
    }

    // Lines with the same number go by their bytes, unless only the first of them is wanted.
    const byBoth: Order = (a, b) => byNumber(a, b) || byBytes(a, b);
    const ascending = !numeric ? byBytes : unique ? byNumber : byBoth;
    const order: Order = reverse ? (a, b) => ascending(b, a) : ascending;
    let previous: SortedLine | undefined;
    for (const line of await mergeSort(all, order, invocation.shell)) {
      if (unique && previous && order(previous, line) === 0) await invocation.shell.pace();
      else yield withNewline(line.bytes);
      previous = line;
    }
  },
});

/** A line that starts with no number counts as 0. */
function numberAtStart(line: Uint8Array): Decimal {
  const [, minus, whole, fraction = ""] = decoder.decode(line).match(/^[ \t]*(-?)0*(\d*)(?:\.(\d*[1-9]))?/)!;
  const digits = whole + fraction;
  return { sign: digits === "" ? 0 : minus ? -1 : 1, wholeDigits: whole.length, digits };
}

function byBytes(a: SortedLine, b: SortedLine): number {
  return compareBytes(a.bytes, b.bytes);
}

function byNumber(first: SortedLine, second: SortedLine): number {
  const [a, b] = [first.number!, second.number!];
  if (a.sign !== b.sign) return a.sign - b.sign;
  return a.sign *
    (a.wholeDigits - b.wholeDigits || Number(a.digits > b.digits) - Number(a.digits < b.digits));
}

/** Equal lines keep their order. The built-in sort would do, but it cannot pause for other users. */
async function mergeSort(lines: SortedLine[], order: Order, shell: ShellContext): Promise<SortedLine[]> {
  let work = 0;
  for (let width = 1; width < lines.length; width *= 2) {
    const merged: SortedLine[] = [];
    while (merged.length < lines.length) {
      const middle = Math.min(merged.length + width, lines.length);
      const end = Math.min(middle + width, lines.length);
      for (let left = merged.length, right = middle; merged.length < end;) {
        const isLeftNext = right === end || (left < middle && order(lines[left], lines[right]) <= 0);
        const next = lines[isLeftNext ? left++ : right++];
        merged.push(next);
        // Handling a line costs about as much as comparing 64 bytes.
        if ((work += next.bytes.length + 64) < BYTES_PER_TURN) continue;
        work = 0;
        await shell.pace();
      }
    }
    lines = merged;
  }
  return lines;
}

export const uniq: Command = command({
  name: "uniq",
  summary: "print equal lines that follow each other only once",
  params: {
    counted: flag("-c", "with how often each came"),
    repeatedOnly: flag("-d", "only those that came more than once"),
    singleOnly: flag("-u", "only those that came once"),
    name: optional(source()),
  },
  isBuffered: true,
  async *run({ counted, repeatedOnly, singleOnly, name }, invocation) {
    const memory = invocation.reserve();
    let [kept, count] = [new Uint8Array(), 0];
    function* shown(): Generator<Uint8Array> {
      if (count === 0 || (count > 1 ? singleOnly : repeatedOnly)) return;
      yield withNewline(counted ? concat([utf8(`${String(count).padStart(COUNT_WIDTH)} `), kept]) : kept);
    }
    for await (const whole of lines(invocation.input(name), invocation.reserve())) {
      const line = withoutNewline(whole);
      if (compareBytes(kept, line) !== 0) {
        yield* shown();
        memory.resize(line.length);
        [kept, count] = [line.slice(), 0];
      }
      count++;
      await invocation.shell.pace();
    }
    yield* shown();
  },
});
