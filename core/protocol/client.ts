// One ThreadOS thread as a client sees it. The page and `threados shell` both use this, each with a transport
// of its own. It outlives the connections of its transport.

import { batch, effect, type Signal, signal } from "@preact/signals-core";
import type * as z from "zod/mini";
import { Signal as Emitter } from "../base/signal.ts";
import { parseJson, whyTooLong } from "./checks.ts";
import { CommandQueue } from "./command_queue.ts";
import {
  AUTHORIZATION,
  type Change,
  type ClientMessage,
  CloseCode,
  type Context,
  type Hello,
  type Output,
  ServerMessage,
  type Welcome,
} from "./frames.ts";
import type { RouteOptions, Transport } from "./transport.ts";

export type ConnectionState = "connecting" | "online" | "reconnecting" | "ended" | "refused";

/** Where the key comes from. It is read anew for each hello. */
export interface KeySource {
  readonly key: string | undefined;
  renewed?(key: string): void;
  /** Returns whether there is another key to try. */
  refused?(key: string | undefined): boolean;
}

export interface ProtocolClientOptions {
  keys: KeySource;
  name?: string;
  parent?: string;
  resume?: string;
  /** `keyCounts` is said only with a parent, and `loaded` only until the first welcome. */
  hello: Pick<Hello, "terminal" | "bytes" | "prints" | "keyCounts" | "loaded" | "seat">;
  /** How long a replay may take to fill a gap in a reply. */
  replayMs?: number;
}

const ENDINGS: Record<number, string> = {
  [CloseCode.ended]: "The thread was ended.",
  [CloseCode.takenOver]: "Another page took this thread over.",
};

export class ProtocolClient {
  readonly state: Signal<ConnectionState> = signal("connecting");
  readonly welcome: Signal<Welcome | undefined> = signal();
  readonly context: Signal<Context> = signal({ name: "", following: [] });
  /** The thread's parent, or -1 once either of them has ended. */
  readonly pid: Signal<number> = signal(-1);
  /** Why it was refused, or has ended. */
  readonly reason: Signal<string | undefined> = signal();
  /** True while a command is running or waits to be sent. */
  readonly busy: Signal<boolean>;
  resume: string | undefined;
  /** The terminal's width now, to which the server wraps a command's prose. */
  columns: () => number | undefined = () => undefined;

  readonly #options: ProtocolClientOptions;
  readonly #transport: Transport;
  readonly #listeners = new Set<(message: ServerMessage) => void>();
  readonly #otherFrames = new Emitter<unknown>();
  readonly #commands: CommandQueue;
  /** That of the last hello. */
  #keyShown: string | undefined;
  #name: string | undefined;
  #parent: string | undefined;
  #hasExited = false;
  #refusal: { code: string; message: string } | undefined;

  /** It dials at once. */
  constructor(transport: Transport, options: ProtocolClientOptions) {
    this.#transport = transport;
    this.#options = options;
    this.resume = options.resume;
    this.#name = options.name;
    this.#parent = options.parent;
    this.#commands = new CommandQueue({
      isOnline: () => this.state.peek() === "online",
      transmit: (message) => this.#transmit(message),
      columns: () => this.columns(),
      deliver: (frame) => this.#deliver(frame),
      notify: (text) => this.#notify(text),
      replayMs: options.replayMs,
    });
    this.busy = this.#commands.busy;
    this.#dial();
  }

  get isOver(): boolean {
    return this.state.value === "ended" || this.state.value === "refused";
  }

  /** It ended of its own will, so there is no reason to read. */
  get hasExited(): boolean {
    return this.state.value === "ended" && this.#hasExited;
  }

  /** Signals are up to date when a listener runs, but for `busy`, which falls after the last frame. */
  listen(listener: (message: ServerMessage) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Hears the frames of a feature. */
  on<T>(schema: z.ZodMiniType<T>, listener: (frame: T) => void): () => void {
    return this.#otherFrames.listen((json) => {
      const { success, data } = schema.safeParse(json);
      if (success) listener(data);
    });
  }

  /** The first thing that `pick` makes of a message, or undefined if the thread is over first. */
  next<T>(pick: (message: ServerMessage) => T | false): Promise<T | undefined> {
    const { promise, resolve } = Promise.withResolvers<T | undefined>();
    const stopWatching = effect(() => {
      if (this.isOver) resolve(undefined);
    });
    const stopListening = this.listen((message) => {
      const picked = pick(message);
      if (picked !== false) resolve(picked);
    });
    return promise.finally(() => {
      stopWatching();
      stopListening();
    });
  }

  /** For frames that skip the queue. Offline, all but input and interrupts are dropped: ask again at `welcome`. */
  send<Message extends { type: string } = ClientMessage>(message: Message): void {
    this.#commands.sendAhead(message as ClientMessage);
  }

  /** Asks one of the room's routes, with the rights of this thread. */
  request(path: string, options: RouteOptions): Promise<Response> {
    const headers = new Headers(options.headers);
    headers.set(AUTHORIZATION, `Bearer ${this.resume}`);
    return this.#transport.request!(path, { ...options, headers });
  }

  /** Runs `line` after the commands before it. */
  command(line: string): void {
    const problem = this.isOver ? "the thread has ended" : whyTooLong(line);
    if (problem) return this.#emit({ type: "error", code: "unsent", message: `Not sent: ${problem}.` });
    this.#commands.add(line);
  }

  /** The page is being left. A browser may keep it for its Back button, and would then keep its socket open. */
  leave(): void {
    this.send({ type: "leave" });
    this.#transport.hangUp();
    this.#commands.suspend();
    this.#goOffline();
  }

  /** The page that was left is shown again. */
  comeBack(): void {
    if (!this.isOver) this.#dial();
  }

  /** Ends the thread. */
  close(): void {
    this.#end("exited");
  }

  /** Asks for a new thread, once this one has ended or was refused. */
  restart(): void {
    if (!this.isOver) return;
    if (this.state.peek() === "refused") this.#parent = undefined;
    batch(() => {
      this.reason.value = undefined;
      this.state.value = "connecting";
    });
    this.#dial();
  }

  #transmit(message: ClientMessage): void {
    this.#transport.send(JSON.stringify(message));
  }

  #emit(message: ServerMessage): void {
    for (const listener of [...this.#listeners]) listener(message);
  }

  #notify(text: string): void {
    this.#emit({ type: "notice", text });
  }

  #dial(): void {
    this.#transport.dial({
      onOpen: () => this.#sayHello(),
      onFrame: (frame) => this.#receive(frame),
      onClose: (code, reason) => this.#closed(code, reason),
      onBeat: () => this.send({ type: "ping" }),
      onNotice: (text) => this.#notify(text),
      onUnavailable: ({ code, message }) => {
        if (code === "ENOENT") this.#end("refused", `${message}; it may have been deleted`);
        else this.#failed({ type: "error", code, message });
      },
    });
  }

  #sayHello(): void {
    const { keys, hello: { keyCounts, loaded, ...hello } } = this.#options;
    this.#keyShown = keys.key;
    this.#transmit({
      type: "hello",
      ...hello,
      name: this.#name,
      zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      key: this.#keyShown,
      resume: this.resume,
      ...this.#parent && { parent: this.#parent, keyCounts },
      ...!this.welcome.peek() && { loaded },
    });
  }

  #receive(data: string): void {
    const json = parseJson(data);
    const message = ServerMessage.safeParse(json).data;
    if (!message) return this.#otherFrames.emit(json);
    if (message.type === "welcome") this.#welcomed(message);
    else if (message.type === "output") this.#sortOutput(message);
    else if (message.type === "error") this.#failed(message);
    else {
      if (message.type === "credentials") {
        this.resume = message.resume;
        this.#options.keys.renewed?.(message.key);
      }
      if (message.type === "parent") this.pid.value = message.pid;
      if (message.type === "changes") this.#followRenames(message.changes);
      this.#emit(message);
    }
    this.#commands.advance();
  }

  /** The server says what the thread follows only at the end of a command. */
  #followRenames(changes: Change[]): void {
    for (const { kind, rename } of changes) {
      const context = this.context.peek();
      if (kind !== "create" || !rename || !context.following.includes(rename.from)) continue;
      const following = new Set(context.following.map((file) => file === rename.from ? rename.to : file));
      this.context.value = { ...context, following: [...following] };
    }
  }

  #welcomed(welcome: Welcome): void {
    this.#transport.succeed?.();
    this.#refusal = undefined;
    const hadThread = this.resume !== undefined;
    const isReload = welcome.resumed && !this.welcome.peek();
    this.resume = welcome.resume;
    this.#commands.resume(welcome, { isReload, hadThread });
    batch(() => {
      this.welcome.value = welcome;
      this.pid.value = welcome.pid;
      this.context.value = { name: welcome.name, following: welcome.following, openFiles: welcome.openFiles };
      this.state.value = "online";
    });
    this.#emit(welcome);
  }

  #sortOutput(frame: Output): void {
    if (frame.id === undefined) this.#emit(frame);
    else this.#commands.accept(frame.id, frame);
  }

  #deliver(frame: Output): void {
    if (frame.context) {
      // A name that the user chose is theirs in the next thread too.
      if (frame.context.name !== this.context.peek().name) this.#name = frame.context.name;
      this.context.value = frame.context;
    }
    this.#emit(frame);
  }

  #failed(error: Extract<ServerMessage, { type: "error" }>): void {
    if (this.state.peek() !== "online") {
      // A server that is full or at fault is asked again and again, so that is mentioned once.
      const mayPass = error.code === "EAGAIN" || error.code === "EIO";
      if (mayPass && error.message !== this.#refusal?.message) this.#emit(error);
      this.#refusal = error;
      return;
    }
    if (error.id === undefined || this.#commands.fail(error.id)) this.#emit(error);
  }

  #closed(code: number, reason: string): void {
    this.#commands.suspend();
    if (code === CloseCode.exited) this.#end("exited");
    else if (code === CloseCode.refused && this.#parent && this.welcome.peek()) {
      // The parent has gone since we first joined it. The key may still let us in.
      this.#parent = undefined;
      this.#dial();
    } else if (!this.#transport.redials) {
      this.#end("ended", this.#refusal?.message ?? (reason || "the connection was lost"));
    } else if (code === CloseCode.refused) {
      const isKeyWrong = this.#refusal?.code === "EACCES" && !this.#parent;
      if (isKeyWrong && this.#options.keys.refused?.(this.#keyShown)) this.#dial();
      else this.#end("refused", this.#refusal?.message ?? (reason || "The server refused the connection."));
    } else if (code in ENDINGS) {
      this.#end("ended", code === CloseCode.ended && reason ? reason : ENDINGS[code]);
    } else this.#goOffline();
  }

  #goOffline(): void {
    if (this.state.peek() === "online") this.state.value = "reconnecting";
  }

  #end(how: "exited" | "ended" | "refused", reason = "The thread has exited."): void {
    const state = how === "refused" ? how : "ended";
    this.#hasExited = how === "exited";
    this.#transport.hangUp(CloseCode.exited);
    this.resume = undefined;
    this.#commands.abandon({ mayHaveRun: state === "refused" });
    batch(() => {
      this.reason.value = reason;
      this.state.value = state;
      this.pid.value = -1;
      this.busy.value = false;
    });
  }
}
