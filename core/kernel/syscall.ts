// The one way into the kernel. Every system call takes the same four stages: check, transact, commit, report.

import type { Touched } from "../disk/transaction.ts";
import { SystemError, withoutTrace } from "../fs/errors.ts";
import type { KernelInternals } from "./internals.ts";
import type { Argument } from "./step.ts";
import { type TCB, threadHasEnded } from "./tcb.ts";
import type { Wait } from "./wait.ts";

/** A thread, as it enters the kernel. */
export interface Caller {
  readonly kernel: KernelInternals;
  readonly tcb: TCB;
  /** Why its latest call returned -1. */
  error: SystemError | undefined;
}

/** One system call. The calls are in file_calls.ts, thread_calls.ts, terminal_calls.ts and disk_calls.ts. */
export interface SystemCall<Request, Result> {
  readonly name: string;
  /** The arguments as the step shows them. */
  args?(request: Request): Argument[];
  /** The name of the file that it concerns. */
  file?(caller: Caller, request: Request): string | undefined;
  /** Throws unless the thread may make this call. */
  check?(caller: Caller, request: Request): void;
  /** Does the work. It never waits, so no other thread runs meanwhile. */
  run(caller: Caller, request: Request): Result;
}

export type Pause = [wait: Wait, until?: Promise<unknown>];

/** A call that may have to wait before it can run. */
export interface WaitingCall<Request, Result> extends SystemCall<Request, Result> {
  /**
   * Yields one wait after the other, until the call can run. A wait ends when another thread wakes the caller, or
   * when its `until` settles. If Ctrl-C ends it, the generator is closed, and its `finally` block tidies up.
   */
  waits(caller: Caller, request: Request): Iterable<Pause>;
  /** Runs at the end of a call that has waited, whether it has failed or not. */
  afterWaiting?(caller: Caller, request: Request): void;
}

/** Returns the call's result. If the call fails, it has changed nothing, and this returns -1. */
export function syscall<Request, Result>(
  caller: Caller,
  call: SystemCall<Request, Result>,
  request: Request,
): Result | -1 {
  const { kernel, tcb } = caller;
  if (tcb.terminated) return refuseEnded(caller);
  const touched: Touched = { read: [], written: [], writes: kernel.isWatched ? [] : undefined };
  const file = call.file?.(caller, request); // after `close`, the descriptor could not tell
  let result: Result;

  kernel.recorder.begin();
  try {
    // 1. Check that the thread has the right to make this call.
    call.check?.(caller, request);
    // 2. Transact: do the work on the disk in memory, all of it or none of it.
    result = kernel.disk.transact(touched, () => call.run(caller, request));
  } catch (error) {
    return fail(caller, { call, request, touched, error });
  }
  const value = typeof result === "number" ? result : 0;
  const args = call.args?.(request) ?? [];
  const step = kernel.recorder.end(tcb, { call: call.name, isSystemCall: true, args, file, value }, touched);

  // 3. Commit the step to the store, which writes its blocks to the journal.
  kernel.store?.commit(step);
  // 4. Report it to whoever listens: the broadcasts, the inspector, `trace` and the crash lab.
  kernel.steps.emit(step);
  caller.error = undefined;
  return result;
}

/** Waits for as long as the call must, and then makes it. So its rights are checked again after a wait. */
export async function waitingSyscall<Request, Result>(
  caller: Caller,
  call: WaitingCall<Request, Result>,
  request: Request,
): Promise<Result | -1> {
  if (caller.tcb.terminated) return refuseEnded(caller);
  let hasWaited = false;
  try {
    try {
      call.check?.(caller, request);
      for (const [wait, until] of call.waits(caller, request)) {
        hasWaited = true;
        await caller.tcb.wait(wait, until);
      }
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      caller.kernel.recorder.begin();
      return fail(caller, { call, request, error });
    }
    return syscall(caller, call, request);
  } finally {
    if (hasWaited) call.afterWaiting?.(caller, request);
  }
}

/** Ends the step that has been begun, as that of a call that failed. */
function fail<Request>(
  caller: Caller,
  { call, request, touched, error }: {
    call: SystemCall<Request, unknown>;
    request: Request;
    touched?: Touched;
    error: unknown;
  },
): -1 {
  const { kernel, tcb } = caller;
  kernel.recorder.forgetFileChanges();
  if (!(error instanceof SystemError)) return recoverFromBug(kernel, error);
  // A program that uses the library has no budget, and is better served with the trace.
  caller.error = tcb.errno = tcb.terminal.reserve ? withoutTrace(error) : error;
  const failure = { code: error.code, message: error.message };
  const args = call.args?.(request) ?? [];
  const file = call.file?.(caller, request);
  const outcome = { call: call.name, isSystemCall: true, args, file, value: -1, error: failure };
  kernel.steps.emit(kernel.recorder.end(tcb, outcome, touched));
  return -1;
}

/** A thread that has ended can do nothing, so there is no step either. */
function refuseEnded(caller: Caller): -1 {
  caller.error = caller.tcb.errno = threadHasEnded();
  return -1;
}

/** A bug may have struck half way. The blocks are back as they were, and the tables must follow them. */
function recoverFromBug(kernel: KernelInternals, bug: unknown): never {
  kernel.recorder.abandon();
  kernel.remount();
  throw bug;
}
