// The edge between a thread and the kernel. A failure that crosses it becomes -1 and an `error`,
// and every call that crosses it is reported to whoever traces.

import type { Touched } from "../disk/transaction.ts";
import { SystemError } from "../fs/errors.ts";
import { escapeBytes, quote } from "../text.ts";
import type { CallView } from "../views.ts";
import type { Kernel } from "./kernel.ts";
import type { TCB } from "./tcb.ts";

/** The name of a call, then its arguments. */
type Words = readonly [string, ...(string | number | Uint8Array)[]];

/** Runs the part of a call that touches the file system. */
export type Transact = <T>(action: () => T) => T;

type Returned<T> = T extends void ? number : T;

interface Call {
  words: Words;
  thread: TCB;
  touched: Touched;
}

export class Caller {
  /** Why the latest call returned -1. */
  error: SystemError | undefined;
  /** The disk was saved before this thread started, so its formats need not save it again. */
  snapshotSaved = false;

  constructor(readonly kernel: Kernel, readonly tcb: TCB) {}

  /** For those who prefer exceptions: `sys.must(sys.close(fd))` throws `error` in place of -1. */
  must<T>(value: T | -1): T {
    if (value === -1) throw this.error;
    return value;
  }

  /** A call that never waits. An action with nothing to return returns 0. */
  protected call<T>(words: Words, action: () => T): Returned<T> | -1 {
    const call = this.#begin(words);
    try {
      return this.#finish(call, (this.kernel.transact(call, action) ?? 0) as Returned<T>);
    } catch (error) {
      return this.#fail(call, error);
    }
  }

  /** A call that may wait. Other threads run meanwhile, so it does its work in one `transact`, last. */
  protected async slowCall<T>(words: Words, body: (transact: Transact) => T | Promise<T>): Promise<T | -1> {
    const call = this.#begin(words);
    try {
      const value = body((action) => this.kernel.transact(call, action));
      if (!(value instanceof Promise)) return this.#finish(call, value);
      this.kernel.events.stirred.emit();
      return this.#finish(call, await value);
    } catch (error) {
      return this.#fail(call, error);
    }
  }

  #begin(words: Words): Call {
    return { words, thread: this.tcb, touched: { read: [], written: [] } };
  }

  #fail(call: Call, error: unknown): -1 {
    if (!(error instanceof SystemError)) throw error;
    return this.#finish(call, -1, error);
  }

  #finish<T>({ words: [name, ...args], touched }: Call, value: T, error?: SystemError): T {
    this.error = error;
    const { tcb, kernel: { events } } = this;
    if (!tcb.tracer && !events.called.isHeard) return value;
    const view: CallView = {
      tid: tcb.tid,
      by: tcb.name,
      call: `${name}(${args.map(showArgument).join(", ")})`,
      value: typeof value === "number" ? value : 0,
      error: error && { code: error.code, message: error.message },
      read: [...new Set(touched.read)],
      written: [...new Set(touched.written)],
    };
    tcb.tracer?.(view);
    events.called.emit(view);
    events.stirred.emit();
    return value;
  }
}

const BYTES_SHOWN = 16;

function showArgument(argument: string | number | Uint8Array): string {
  if (typeof argument === "number") return String(argument);
  if (typeof argument === "string") return quote(argument);
  return quote(escapeBytes(argument.subarray(0, BYTES_SHOWN))) + (argument.length > BYTES_SHOWN ? "…" : "");
}
