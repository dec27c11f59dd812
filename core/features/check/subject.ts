// What the checker needs of a student's ThreadOS. The server's folder `java` builds one and runs it.

import type { Move } from "./moves.ts";

export interface Subject {
  /** The next boot is that of a new computer. Later ones find the DISK that it saved. */
  begin(options: RunOptions): void;
  /** `fd` is their descriptor, for a move that takes one. */
  make(move: Move, fd: number): Promise<JavaReply>;
  /** From now on, replies list the accesses to the disk, which is slow. Gives the disk as it stands. */
  trace(): Promise<Uint8Array | undefined>;
}

export interface RunOptions {
  /** The DISK file, if there is one at the start. */
  disk?: Uint8Array;
  /** A loop is given less time to end. */
  isHasty?: boolean;
}

export interface JavaReply {
  value: number;
  /** The buffer after a read. */
  bytes?: Uint8Array;
  /** Nothing more can be asked of this boot. */
  crash?: JavaCrash;
  accesses: DiskAccess[];
  printed: string;
}

export const CRASH_KINDS = ["throws", "exits", "loops", "waits", "eats"] as const;

export interface JavaCrash {
  kind: typeof CRASH_KINDS[number];
  /** The exception as Java prints it, or how long a loop was given. */
  detail: string;
  stack: JavaFrame[];
}

export interface DiskAccess {
  kind: "read" | "write" | "sync";
  block: number;
  /** The length of the buffer. */
  room: number;
  isServed: boolean;
  stack: JavaFrame[];
  /** What was written. */
  bytes?: Uint8Array;
}

/** In a stack, the innermost comes first. */
export interface JavaFrame {
  owner: string;
  method: string;
  line: number;
}

/** The classes that run, by name. */
export type JavaProgram = ReadonlyMap<string, JavaClass>;

export interface JavaClass {
  /** Only for a class that was compiled from the student's folder. */
  source?: { file: string; lines: string[] };
  methods: JavaMethod[];
}

interface JavaMethod {
  name: string;
  /** Such as `(I[B)I`. */
  type: string;
  /** That of its first statement. */
  line: number;
  /** The `line` of each is the one that makes the call. */
  calls: JavaFrame[];
  /** The literals that it compares with == or !=. */
  textsBySameness: { text: string; line: number }[];
}

/** What the assignment asks for. The course's classes have all of them, and fill in for any that is missing. */
export function isFileSystemClass(name: string): boolean {
  return /^(FileSystem|FileTable|Inode|Directory|SuperBlock)$/i.test(name);
}

/** The message fits a line of a grader's list. */
export class CannotCheck extends Error {
  constructor(message: string, readonly detail: string = "") {
    super(message);
  }
}
