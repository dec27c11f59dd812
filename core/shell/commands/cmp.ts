// Compares two files, with the messages and statuses of GNU cmp.

import { type Command, command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { PIECE } from "../limits.ts";
import { commonLength, NEWLINE } from "../lines.ts";
import { flag, optional, source } from "../params.ts";
import { isBadName, orComplain } from "../sources.ts";
import type { Reservation } from "../terminal.ts";

const CmpStatus = { same: 0, different: 1, trouble: 2 } as const;
const PIPE = "-";

/** One of the two inputs. They come in chunks of different sizes, so each keeps what is not compared yet. */
class ComparedInput {
  rest: Uint8Array = new Uint8Array();
  readonly #chunks: AsyncGenerator<Uint8Array>;
  readonly #memory: Reservation;

  constructor(readonly name: string, invocation: Invocation) {
    this.#chunks = invocation.input(name);
    this.#memory = invocation.reserve();
  }

  /** Afterwards, `rest` is empty only at the end of the input. */
  async fill(): Promise<this> {
    while (this.rest.length === 0) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      this.#memory.resize(value.length);
      this.rest = value;
    }
    return this;
  }
}

export const cmp: Command = command({
  name: "cmp",
  summary: "say where two files first differ",
  details: "- stands for the pipe, and so does a missing SECOND.\n" +
    "The status is 0 if they are the same, 1 if they differ, and 2 if a file is missing.",
  params: {
    silent: flag("-s", "print nothing, and only set the status"),
    first: source("FIRST"),
    second: optional(source("SECOND")),
  },
  async run({ silent, first, second = PIPE }, invocation) {
    if (first === PIPE && second === PIPE) return;
    const sides = [new ComparedInput(first, invocation), new ComparedInput(second, invocation)];
    for (const side of sides) {
      const opened = silent ? side.fill().catch(passOverBadName) : orComplain(() => side.fill(), invocation);
      if (!await opened) return void (invocation.status = CmpStatus.trouble);
    }
    const { bytes, line, isLineEnded } = await skipCommonStart(sides, invocation);
    const ended = sides.filter(({ rest }) => rest.length === 0);
    invocation.status = ended.length === 2 ? CmpStatus.same : CmpStatus.different;
    if (silent || ended.length === 2) return;
    if (ended.length === 0) return `${first} ${second} differ: byte ${bytes + 1}, line ${line}\n`;
    const place = `after byte ${bytes}, ${isLineEnded ? `line ${line - 1}` : `in line ${line}`}`;
    await invocation.warn(`EOF on ${ended[0].name} ${bytes === 0 ? "which is empty" : place}`);
  },
});

function passOverBadName(error: unknown): undefined {
  if (!isBadName(error)) throw error;
}

/** Reads on until the two differ, or one of them ends. */
async function skipCommonStart(
  [a, b]: ComparedInput[],
  { shell }: Invocation,
): Promise<{ bytes: number; line: number; isLineEnded: boolean }> {
  let [bytes, line, isLineEnded] = [0, 1, false];
  while (true) {
    await a.fill();
    await b.fill();
    const size = commonLength(a.rest.subarray(0, PIECE), b.rest);
    if (size === 0) return { bytes, line, isLineEnded };
    bytes += size;
    for (let at = 0; at < size; at++) if (a.rest[at] === NEWLINE) line++;
    isLineEnded = a.rest[size - 1] === NEWLINE;
    for (const side of [a, b]) side.rest = side.rest.subarray(size);
    await shell.pace();
  }
}
