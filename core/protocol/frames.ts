// The frames that every room has, defined once for it and its clients. docs/protocol.md explains them.

import { type Change, CHANGE_KINDS } from "../kernel/step.ts";
import * as z from "zod/mini";
import { BlockView, Inspection } from "../inspect/views.ts";
import { ROLES } from "../kernel/rules.ts";
import { Action, EditAction, Replay } from "../shell/actions.ts";

export const PROTOCOL_VERSION = 1;

/** The most requests of one thread that may await their answer. */
export const MAX_IN_FLIGHT = 1024;

export const MAX_FRAME_BYTES = 1024 * 1024;

/** Why the server closed a socket. After any other code, reconnect and resume. */
export const CloseCode = {
  /** The thread ended of its own will. */
  exited: 1000,
  /** The hello was refused; an `error` frame said why. */
  refused: 1008,
  /** The thread was killed, or its room's links were renewed, or the room was deleted. */
  ended: 4000,
  /** Another socket resumed this thread. */
  takenOver: 4001,
} as const;

// Any number is well-typed. The kernel judges its value, and answers a bad one with -1.
const number = z.number();
const text = z.string();
const role = z.enum(ROLES);
const id = z.int().check(z.positive());
const Failure = z.object({ code: text, message: text });

export type FrameSchema = z.ZodMiniObject<{ type: z.ZodMiniLiteral<string> }>;

export function typeOf(schema: FrameSchema): string {
  return schema.shape.type.def.values[0];
}

export function frame<const Type extends string, Shape extends z.core.$ZodShape>(type: Type, shape: Shape) {
  return z.object({ type: z.literal(type), ...shape });
}

function syscall<const Call extends string, Shape extends z.core.$ZodShape>(call: Call, shape: Shape) {
  return frame("syscall", { id, call: z.literal(call), ...shape });
}

export const Hello = frame("hello", {
  name: z.nullish(text),
  key: z.nullish(text),
  parent: z.nullish(text),
  resume: z.nullish(text),
  terminal: z.nullish(z.boolean()),
  /** With `parent`: the child has the role of `key`, if that is the higher one. */
  keyCounts: z.nullish(z.boolean()),
  /** Asks for `data` in place of `stdout`. */
  bytes: z.nullish(z.boolean()),
  /** The types of the frames that this terminal prints by itself, so that commands need not say what is in them. */
  prints: z.nullish(z.array(text.check(z.maxLength(40))).check(z.maxLength(8))),
  /** The page that says this has just been loaded. */
  loaded: z.nullish(z.boolean()),
  /** A random text. The threads that say the same one are one person. */
  seat: z.nullish(text.check(z.maxLength(64))),
  /** The user's time zone, such as America/Chicago. */
  zone: z.nullish(text.check(z.maxLength(64))),
});
export type Hello = z.infer<typeof Hello>;

/** What a link adds to a hello. */
export interface Credentials {
  key?: string;
  parent?: string;
}

/** Reads a link's fragment, such as `#key=KEY`. A plus sign is itself, since a key may have one. */
export function credentialsIn(fragment: string): Credentials {
  const fields = new URLSearchParams(fragment.replace(/^#/, "").replaceAll("+", "%2B"));
  return { key: fields.get("key") || undefined, parent: fields.get("parent") || undefined };
}

/** The HTTP header in which the page sends its key or token. It leaves `Authorization` to the browser and a proxy. */
export const AUTHORIZATION = "ThreadOS-Authorization";

/** What `GET role` says of a key. `url` is the room's public address. */
export const Access = z.object({ room: text, url: text, role, isServerKey: z.boolean() });
export type Access = z.infer<typeof Access>;

export const Syscall = z.discriminatedUnion("call", [
  syscall("format", { files: number }),
  syscall("open", { name: text, mode: text }),
  syscall("read", { fd: number, length: number }),
  syscall("write", { fd: number, data: z.base64() }),
  syscall("seek", { fd: number, offset: number, whence: number }),
  syscall("close", { fd: number }),
  syscall("delete", { name: text }),
  syscall("fsize", { fd: number }),
  // Our additions.
  syscall("dup", { fd: number }),
  syscall("dup2", { fd: number, to: number }),
  syscall("pipe", {}),
]);
export type Syscall = z.infer<typeof Syscall>;

/** The next piece of a file of `size` bytes that a command has asked for. Without a size, there is none. */
export const FilePiece = frame("file", { size: z.optional(z.int()), data: z.optional(z.base64()) });
export type FilePiece = z.infer<typeof FilePiece>;

export const ClientMessage = z.discriminatedUnion("type", [
  Hello,
  // Requests: they wait in the thread's queue, and run once.
  Syscall,
  /** `columns` is the terminal's width, to which prose is wrapped. */
  frame("command", { id, line: text, columns: z.optional(z.int()) }),
  // The rest skip the queue.
  frame("interrupt", {}),
  frame("input", { text: z.nullable(text) }),
  FilePiece,
  /** The page is being left: keep the thread only for as long as a reload takes. */
  frame("leave", {}),
  frame("ping", {}),
  frame("inspect", { on: z.boolean() }),
  /** `line` is the text before the cursor. */
  frame("complete", { line: text }),
  frame("block", { block: z.int() }),
  frame("peek", { file: text }),
  frame("link", { kind: z.enum(["fork", "join"]) }),
]);
export type ClientMessage = z.infer<typeof ClientMessage>;

const change = z.object({
  kind: z.enum(CHANGE_KINDS),
  file: text,
  size: number,
  tid: number,
  by: text,
  detail: z.optional(text),
  rename: z.optional(z.object({ from: text, to: text, replaces: z.optional(z.boolean()) })),
}) satisfies z.ZodMiniType<Change>;
export type { Change };

/** What a terminal needs for its prompt and its notices. */
export const Context = z.object({
  name: text,
  /** The files that the thread has open or watches. */
  following: z.array(text),
  openFiles: z.optional(number),
});
export type Context = z.infer<typeof Context>;

export const Welcome = frame("welcome", {
  protocol: number,
  tid: number,
  pid: number,
  name: text,
  role,
  resume: text,
  lastId: number,
  /** False if this is a new thread. */
  resumed: z.boolean(),
  room: text,
  following: z.array(text),
  openFiles: z.optional(number),
  /** The id of the room's history. */
  history: z.optional(text),
});
export type Welcome = z.infer<typeof Welcome>;

export const Result = frame("result", {
  id,
  value: number,
  data: z.optional(text),
  /** The read end and the write end that `pipe` has made. */
  fds: z.optional(z.array(number)),
  error: z.optional(Failure),
});
export type Result = z.infer<typeof Result>;

/** Shown in the order stdout, stderr, remark, action. `remark` and the fields from `context` on go to terminals only. */
export const Output = frame("output", {
  id: z.optional(id),
  /** Counts a request's frames from 0, so that a client can drop those that it gets twice. */
  part: z.optional(number),
  stdout: z.optional(text),
  /** The exact bytes of stdout, for a client that asked for them. */
  data: z.optional(text),
  stderr: z.optional(text),
  /** This frame's stderr is no error, but such as a trace. */
  info: z.optional(z.boolean()),
  /** It has links, keys or marks, and belongs in no copy of the terminal. */
  isPrivate: z.optional(z.boolean()),
  status: z.optional(number),
  /** With `status`: `set -e` has ended the command, so a script that it came from should end too. */
  endsScript: z.optional(z.boolean()),
  /** Lines to show dimly. */
  remark: z.optional(text),
  action: z.optional(Action),
  context: z.optional(Context),
  /** The room's latest step when this was printed. A command's first frame also has that of when it began. */
  step: z.optional(number),
  began: z.optional(number),
  replay: z.optional(Replay),
});
export type Output = z.infer<typeof Output>;

export const Person = z.object({ tid: number, name: text, role, away: z.boolean() });
export type Person = z.infer<typeof Person>;

export const ServerMessage = z.discriminatedUnion("type", [
  Welcome,
  Result,
  Output,
  frame("error", { id: z.optional(number), ...Failure.shape }),
  frame("changes", { changes: z.array(change) }),
  frame("notice", { text }),
  /** For terminals: the room's first connections, and how many it has in all. */
  frame("presence", { people: z.array(Person), count: number }),
  /** The operator renewed the links. These replace the key and the token that the client had. */
  frame("credentials", { key: text, resume: text }),
  /** For terminals: this thread has made a room, and `url` is its operator link. */
  frame("room", { name: text, url: text }),
  /** For terminals: this thread's parent has ended, so its `pid` is now -1. */
  frame("parent", { pid: number }),
  frame("pong", {}),
  frame("inspection", Inspection.shape),
  /** Any of `words` can replace `line` from `start` on. */
  frame("completions", { line: text, start: number, words: z.array(text) }),
  frame("block", BlockView.shape),
  /** `data` is null if there is no such file. `edit` is the action that opens it in the editor. */
  frame("contents", { file: text, data: z.nullable(text), edit: z.optional(EditAction) }),
  /** `url` is null if this connection has no such link to give. */
  frame("link", { kind: z.enum(["fork", "join"]), url: z.nullable(text) }),
]);
export type ServerMessage = z.infer<typeof ServerMessage>;
