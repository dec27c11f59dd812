// The shell as a command sees it. A command changes the kernel only by system calls, and looks at it only
// through the view.

import type { SysLib, SystemCalls } from "../kernel/syslib.ts";
import type { STDERR, STDOUT } from "../kernel/terminal.ts";
import type { KernelView } from "../timeline/kernel_view.ts";
import type { RoomServices } from "./room.ts";
import type { ShellTerminal } from "./terminal.ts";

export type Chunk = string | Uint8Array;

/** What `help` knows. */
export interface Manual {
  /** The first words of all the commands. */
  names(): string[];
  overview(columns?: number): string;
  helpFor(name: string, columns?: number): string;
}

export interface ShellContext {
  readonly sys: SystemCalls;
  readonly view: KernelView;
  readonly terminal: ShellTerminal;
  readonly room: RoomServices | undefined;
  readonly manual: Manual;
  readonly isSubshell: boolean;
  readonly watched: Set<string>;
  /** The width to wrap prose to, if the terminal has told it. */
  readonly columns: number | undefined;
  /** Called after each line that the shell runs. */
  afterLine: ((line: string) => void) | undefined;
  print(fd: typeof STDOUT | typeof STDERR, chunk: Chunk): void;
  /** Prints on stderr what is no error. */
  inform(text: string): void;
  /** Whatever may take long calls this often. It lets others run, and is where Ctrl-C strikes. */
  pace(): Promise<void>;
  /** Runs a line in a thread of a private kernel, and returns its status. */
  runPrivately(line: string, thread: { sys: SysLib; terminal: ShellTerminal }): Promise<number>;
}
