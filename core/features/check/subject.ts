// What the checker needs of a student's ThreadOS. The server's folder `java` builds one and runs it.

import * as z from "zod/mini";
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

const Base64 = z.pipe(z.string(), z.transform((text): Uint8Array => Uint8Array.fromBase64(text)));

/** In a stack, the innermost comes first. */
const JavaFrame = z.object({ owner: z.string(), method: z.string(), line: z.number() });
export type JavaFrame = z.infer<typeof JavaFrame>;

const DiskAccess = z.object({
  kind: z.enum(["read", "write", "sync"]),
  block: z.number(),
  /** The length of the buffer. */
  room: z.number(),
  isServed: z.boolean(),
  stack: z.array(JavaFrame),
  /** What was written. */
  bytes: z.optional(Base64),
});
export type DiskAccess = z.infer<typeof DiskAccess>;

export const JavaReply = z.object({
  value: z._default(z.number(), -1),
  /** The buffer after a read. */
  bytes: z.optional(Base64),
  /** Nothing more can be asked of this boot. */
  crash: z.optional(z.object({
    kind: z.enum(["throws", "exits", "loops", "waits", "eats"]),
    /** The exception as Java prints it, or how long a loop was given. */
    detail: z.string(),
    stack: z.array(JavaFrame),
  })),
  accesses: z.array(DiskAccess),
  printed: z.string(),
});
export type JavaReply = z.infer<typeof JavaReply>;

/** The classes that run, by name. */
export type JavaProgram = ReadonlyMap<string, JavaClass>;

interface JavaClass {
  /** Only for a class that was compiled from the student's folder. */
  source?: { file: string; lines: string[] };
  methods: JavaMethod[];
}

export interface JavaMethod {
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
