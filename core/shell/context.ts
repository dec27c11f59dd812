// The shell as a command sees it. A command changes the kernel only by system calls, and looks at it only
// through the view.

import type { Services } from "../base/services.ts";
import type { KernelView, Slot } from "../inspect/kernel_view.ts";
import type { SysLib, SystemCalls } from "../kernel/syslib.ts";
import type { STDERR, STDOUT } from "../kernel/terminal.ts";
import type { Holders } from "./holders.ts";
import type { Scope } from "./language/scope.ts";
import type { List, Place } from "./language/syntax.ts";
import type { ShellRoom } from "./room.ts";
import type { Audience, Budget, CallScheduler, ShellTerminal, ThreadScreen } from "./terminal.ts";

export type Chunk = string | Uint8Array;

/** What `help` knows. */
export interface Manual {
  /** The first words of all the commands. */
  names(): string[];
  named(name: string): { name: string } | undefined;
  /** If the command runs another: how many words stand before that one, of those that `wordAt` gives from 0 on. */
  ownWordCount(name: string, wordAt: (at: number) => string | undefined): number | undefined;
  /** The commands that a lesson needs, by task. */
  essentials(columns?: number, room?: ShellRoom): string;
  /** All the commands with their summaries, by topic. */
  everything(columns?: number, room?: ShellRoom): string;
  helpFor(name: string, columns?: number): string;
}

/** All that a piece of a program needs from what is around it. */
export interface Frame {
  readonly shell: ShellContext;
  readonly scope: Scope;
  /** Keeps the memory of the line or program that runs. */
  readonly script: Holders;
  /** That of the nearest redirections around it in this thread. */
  readonly setAside?: SetAside;
  /** The nearest `$(…)` around it in this thread. */
  readonly capture?: Capture;
  /** There is one in any thread. */
  readonly isCaptured?: boolean;
  /** Present for a system call that is typed as a command. */
  readonly outlets?: Record<OutputFd, Outlet>;
  /** It is a command whose output goes into no file and no pipe. */
  readonly isPrivate?: boolean;
  readonly overhearer?: Overhearer;
  /** Its status is a condition, so `set -e` does not apply. */
  readonly isTested: boolean;
  /** How many loops `break` could leave. */
  readonly loops: number;
  /** How many functions and programs have been called on the way here. */
  readonly calls: number;
  /** How many lists and loops with checkpoints are around it. */
  readonly depth?: number;
}

export type OutputFd = typeof STDOUT | typeof STDERR;

/**
 * Where a system call that is typed as a command prints, apart from the descriptors that it works on: where the shell
 * has sent 1 or 2, a descriptor that is set aside, a `$(…)`, or nowhere.
 */
type Outlet = number | Capture | null;

/** What the shell will put back when a command or a `$(…)` ends. */
export interface SetAside {
  /** For each descriptor that it has changed: its copy, unless it was closed, and where the shell had sent it. */
  readonly saved: Map<number, { copy?: number; redirected?: Slot }>;
  readonly isOfCapture: boolean;
  readonly outer: SetAside | undefined;
}

/** What one `$(…)` takes. */
export interface Capture {
  readonly hasPipe: boolean;
  /** Whether the shell has sent descriptor 1 nowhere else since the `$(`. */
  readonly isOutput: boolean;
  /** Makes descriptor 1 its pipe, for a command that prints there. */
  takeOverOutput(): Promise<void>;
  /** Undoes that for a system call, unless a redirection in that frame lies between. */
  giveBackOutput(frame: Frame): Promise<void>;
  print(chunk: Chunk, frame: Frame): void | Promise<void>;
}

/** Hears what is printed, and the codes of errors, each with the id of the entry that it goes to. */
export type Overhearer = (entry: number, bytes: Uint8Array) => void;

/** Work for a child thread, or for a stage of a pipeline. It returns its status. */
export type Task = (frame: Frame) => Promise<number>;

/** Runs a line in a thread of a private kernel, with a copy of the scope, and returns its status. */
export type LineRunner = (
  line: string,
  where: { sys: SysLib; terminal: ShellTerminal; scope: Scope; place: Place },
) => Promise<number>;

export interface ShellContext {
  readonly sys: SystemCalls;
  readonly scheduler: CallScheduler | undefined;
  /** Where the shell's redirections have sent 0, 1 and 2. The thread's own `dup2` and `close` do not count here. */
  readonly redirected: Slot[];
  /** How many files and pipes its commands have begun to read. */
  inputsRead: number;
  readonly view: KernelView;
  readonly screen: ThreadScreen;
  readonly budget: Budget;
  readonly audience: Audience | undefined;
  /** What the room and its features provide. A shell on a private kernel has none. */
  readonly services: Services | undefined;
  readonly room: ShellRoom | undefined;
  readonly manual: Manual;
  /** It is a job or a part of one, or it runs on a private kernel. */
  readonly isInBackground: boolean;
  /** The shell whose line this one is a part of, such as a stage of its pipeline. */
  readonly waitingParent: ShellContext | undefined;
  readonly watched: Set<string>;
  /** The latest lines that its user has sent. */
  readonly history: { readonly entries: readonly { number: number; line: string }[] };
  /** The width to wrap prose to, if the terminal has told it. */
  readonly columns: number | undefined;
  /** Called after each line that the shell runs. */
  afterLine: ((line: string) => void) | undefined;
  /** Prints on its terminal, whatever its descriptors lead to. */
  print(fd: OutputFd, chunk: Chunk): void;
  /** Prints on stderr what is no error. */
  inform(text: string): void;
  /** A grey line for a person at the terminal. It comes when the typed line has ended, and only once for that line. */
  hint(text: string): void;
  /** A hint that even a job gives its user. */
  warnOfLoss(text: string): void;
  /** Says on the terminal why everything stops, unless another thread of the same program has said it. */
  explainStop(message: string): void;
  /** Whatever may take long calls this often. It lets others run, and is where Ctrl-C strikes. */
  pace(): Promise<void>;
  /** Runs parsed commands in this thread, and returns the status of the last. */
  execute(list: List, frame: Frame): Promise<number>;
  /** Starts a child thread with a copy of the frame, and returns its tid. A `job` has the place of its `&`. */
  fork(task: Task, frame: Frame, options?: { job?: Place; passesOn?: number[] }): Promise<number>;
  /** Whether the thread was started by the line that runs, and not as a job that the user typed. */
  isPartOfLine(tid: number): boolean;
  readonly runPrivately: LineRunner;
}
