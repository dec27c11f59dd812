// A system call with its arguments, as a value. `perform` makes it, and docs/specification.md says what it does.

import type { OpenFlags } from "../fs/modes.ts";
import type { Examination } from "../fsck/mod.ts";
import type { Terminal } from "./terminal.ts";

/** `Data` is the form of the bytes that are written. A frame has base64 there, and an exercise has text. */
export type Call<Data = Uint8Array> = PlainCall<Data> & ShellExtras;

type PlainCall<Data> =
  // The eight of the assignment. With `force`, a format closes everyone's files first.
  | { call: "format"; files: number; force?: boolean }
  | { call: "open"; name: string; mode: string }
  /** It returns the bytes. They go into the `buffer`, if there is one. */
  | { call: "read"; fd: number; length: number; buffer?: Uint8Array }
  | { call: "write"; fd: number; data: Data }
  | { call: "seek"; fd: number; offset: number; whence: number }
  | { call: "close"; fd: number }
  | { call: "delete"; name: string }
  | { call: "fsize"; fd: number }
  // The rest of the Java SysLib.
  | { call: "exec" } & ExecRequest
  | { call: "join" }
  | { call: "exit" } & ExitOptions
  | { call: "sleep"; milliseconds: number }
  | { call: "cin"; prompt: string }
  | { call: "rawread"; block: number; buffer: Uint8Array }
  | { call: "rawwrite"; block: number; data: Data }
  | { call: "sync" }
  // Our additions.
  | { call: "dup"; fd: number }
  | { call: "dup2"; fd: number; to: number }
  | { call: "pipe" }
  | { call: "list" }
  | { call: "stat"; name: string }
  | { call: "rename"; from: string; to: string }
  | { call: "put"; name: string; mode: "w" | "a"; data: Data }
  | { call: "wait"; tid: number }
  | { call: "kill"; tid: number }
  | { call: "load"; image: Uint8Array } & LoadOptions;

/** What only the shell can add to a call, when it makes one to redirect or to print. */
export interface ShellExtras {
  /** The call may name a descriptor that is set aside, and gets one if all the user's are in use. */
  isShells?: boolean;
  /** A new descriptor is set aside in any case. */
  setsAside?: boolean;
  /** For `open`: these hold in place of the mode's. */
  flags?: OpenFlags;
  /** For `pipe`: it takes this many bytes without making a writer wait, and no more. */
  limit?: number;
}

export type CallName = Call["call"];

export type CallTo<Name extends CallName, Data = Uint8Array> = Extract<Call<Data>, { call: Name }>;

export interface ExecRequest {
  name: string;
  terminal?: Terminal;
  endsWithParent?: boolean;
  /** Those of the descriptors that are set aside which the child gets too. */
  passesOn?: number[];
  /** Starts the child's program. Without it, the child only makes the calls that are performed for it. */
  start?(tid: number): void;
}

export interface ExitOptions {
  /** What `wait` gives its parent: a whole number from 0 to 255. */
  status?: number;
  /** Its parent adopts the children that would end with it. */
  leavesJobs?: boolean;
}

export interface LoadOptions {
  /** One word for why, which goes into the name of the snapshot that is saved first. */
  reason?: string;
  /** What the others are told that the thread did. */
  detail?: string;
  /** What fsck found in this image. A caller that has had it checked in turns makes the call a short one. */
  examination?: Examination;
}

/** What other parts need to know of a call. Each call declares its own. */
export type Trait =
  /** A command that makes it among other calls is not about it. */
  | "minor"
  /** It neither sees nor changes the disk, so a commit that fails takes nothing of it back. */
  | "blind"
  /** It changes nothing that any thread can see. */
  | "idle"
  | "copies a descriptor"
  /** It fails while a file is open. */
  | "needs closed files"
  /** It can tell which threads have ended, and in which order. */
  | "sees exits";

export function withBytes<Data>(call: Call<Data>, bytesOf: (data: Data) => Uint8Array): Call {
  return "data" in call ? { ...call, data: bytesOf(call.data) } : call;
}
