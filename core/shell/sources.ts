// What a command reads: the files that it was given, or else its pipe. Among several files, it goes on after
// one that is missing.

import { SystemError } from "../fs/errors.ts";
import type { Invocation } from "./invocation.ts";

interface Source {
  /** Undefined for the pipe or the terminal. */
  name: string | undefined;
  /** The line that `head` and `tail` put above each of several files. */
  heading: string;
  bytes: AsyncIterable<Uint8Array>;
}

export async function* sources(names: string[], invocation: Invocation): AsyncGenerator<Source> {
  if (names.length <= 1) return yield { name: names[0], heading: "", bytes: invocation.input(names[0]) };
  let gap = "";
  for (const name of names) {
    const chunks = invocation.input(name);
    const first = await orComplain(() => chunks.next(), invocation);
    if (!first) continue;
    yield { name, heading: `${gap}==> ${name} <==\n`, bytes: resumed(first, chunks) };
    gap = "\n";
  }
}

async function* resumed<T>(first: IteratorResult<T>, rest: AsyncIterable<T>): AsyncGenerator<T> {
  if (!first.done) yield first.value;
  yield* rest;
}

/** Whether an error only says that no file has a name, or that none can have it. */
export function isBadName(error: unknown): error is SystemError {
  return error instanceof SystemError && ["ENOENT", "EINVAL", "ENAMETOOLONG"].includes(error.code);
}

/** Does something with one file of several. If there is no such file, it says so and returns undefined. */
export async function orComplain<T>(
  action: () => Promise<T>,
  invocation: Invocation,
): Promise<T | undefined> {
  await invocation.shell.pace();
  try {
    return await action();
  } catch (error) {
    if (!isBadName(error)) throw error;
    await invocation.complain(error);
  }
}
