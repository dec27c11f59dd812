// The one way into the kernel. Every system call takes the same four stages: check, transact, commit, report.

import type { Touched } from "../disk/transaction.ts";
import { SystemError, withoutTrace } from "../fs/errors.ts";
import type { Call, CallName, CallTo, Trait } from "./call.ts";
import { Channel } from "./channels.ts";
import type { KernelInternals } from "./internals.ts";
import type { Argument, Step } from "./step.ts";
import { type TCB, threadHasEnded } from "./tcb.ts";
import type { Wait } from "./wait.ts";

/** A thread, as it enters the kernel. */
export interface Caller {
  readonly kernel: KernelInternals;
  readonly tcb: TCB;
  /** Why its latest call returned -1. */
  error: SystemError | undefined;
  /** The disk was saved before this thread started, so its formats need not save it again. */
  readonly snapshotSaved?: boolean;
}

/** What a system call does. The calls are in the files that end in _calls.ts. */
export interface SystemCall<Name extends CallName = CallName, Result = unknown> {
  readonly traits: readonly Trait[];
  /** The arguments as the step shows them. A call that has failed has no `result`. */
  args?(call: CallTo<Name>, result?: unknown): Argument[];
  /** The file that it names. */
  file?(caller: Caller, call: CallTo<Name>): string | undefined;
  /** Throws unless the thread may make this call. */
  check?(caller: Caller, call: CallTo<Name>): void;
  /**
   * Yields one wait after the other, until the call can run. A wait ends when another thread wakes the caller, or
   * when its `until` settles. If Ctrl-C ends it, the generator is closed, and its `finally` block tidies up.
   */
  waits?(caller: Caller, call: CallTo<Name>): Iterable<Pause>;
  /** Does the work. It never waits, so no other thread runs meanwhile. `awaited` is what the last `until` gave. */
  run(caller: Caller, call: CallTo<Name>, awaited?: unknown): Result;
  /** Runs at the end of a call that has waited, whether it has failed or not. */
  afterWaiting?(caller: Caller, call: CallTo<Name>): void;
}

export type WaitingCall<Name extends CallName, Result> =
  & SystemCall<Name, Result>
  & Required<Pick<SystemCall<Name, Result>, "waits">>;

export type Pause = [wait: Wait, until?: Promise<unknown>];

/** Returns the call's result. If the call fails, it has changed nothing, and this returns -1. */
export function syscall(caller: Caller, declared: SystemCall, call: Call, awaited?: unknown): unknown {
  const { kernel, tcb } = caller;
  if (tcb.terminated) return refuseEnded(caller);
  const touched: Touched = { read: [], writes: kernel.isWatched ? [] : undefined };
  const { file, channel } = objectOf(caller, declared, call); // after `close`, the descriptor could not tell
  let result: unknown;

  kernel.recorder.begin();
  try {
    // 1. Check that the thread has the right to make this call.
    declared.check?.(caller, call);
    // 2. Transact: do the work on the disk in memory, all of it or none of it.
    result = kernel.disk.transact(touched, () => declared.run(caller, call, awaited));
  } catch (error) {
    return fail(caller, { declared, call, touched, error });
  }
  const value = typeof result === "number" ? result : result instanceof Uint8Array ? result.length : 0;
  const args = declared.args?.(call, result) ?? [];
  const step = kernel.recorder.end(
    tcb,
    { call: call.call, isSystemCall: true, args, file, channel, value },
    touched,
  );

  // 3. Commit the step to the store, which writes its blocks to the journal.
  kernel.store?.commit(step);
  // 4. Report it to whoever listens: the broadcasts, the inspector, `trace` and the crash lab.
  kernel.steps.emit(step);
  caller.error = undefined;
  return result;
}

/** Waits for as long as the call must, and then makes it. So its rights are checked again after a wait. */
export async function waitingSyscall(caller: Caller, declared: SystemCall, call: Call): Promise<unknown> {
  if (caller.tcb.terminated) return refuseEnded(caller);
  let [hasWaited, awaited] = [false, undefined as unknown];
  try {
    try {
      declared.check?.(caller, call);
      for (const [wait, until] of declared.waits!(caller, call)) {
        hasWaited = true;
        awaited = await caller.tcb.wait(wait, until);
      }
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      caller.kernel.recorder.begin();
      return fail(caller, { declared, call, error });
    }
    return syscall(caller, declared, call, awaited);
  } finally {
    if (hasWaited) declared.afterWaiting?.(caller, call);
  }
}

/** Ends the step that has been begun, as that of a call that failed. */
function fail(
  caller: Caller,
  { declared, call, touched, error }: { declared: SystemCall; call: Call; touched?: Touched; error: unknown },
): -1 {
  const { kernel, tcb } = caller;
  kernel.recorder.forgetFileChanges();
  if (!(error instanceof SystemError)) return recoverFromBug(kernel, error);
  // A program that uses the library has no budget, and is better served with the trace.
  caller.error = tcb.errno = tcb.terminal.reserve ? withoutTrace(error) : error;
  const failure = { code: error.code, message: error.message };
  const args = declared.args?.(call) ?? [];
  const summary = {
    call: call.call,
    isSystemCall: true,
    args,
    ...objectOf(caller, declared, call),
    value: -1,
    error: failure,
  };
  kernel.steps.emit(kernel.recorder.end(tcb, summary, touched));
  return -1;
}

/** What the call names, or what its descriptor leads to. */
function objectOf(caller: Caller, declared: SystemCall, call: Call): Pick<Step, "file" | "channel"> {
  const entry = "fd" in call ? caller.tcb.fds.at(call.fd) : null;
  if (entry instanceof Channel) return { channel: entry.name };
  return { file: entry ? caller.kernel.fs.nameOf(entry.inode) : declared.file?.(caller, call) };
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
