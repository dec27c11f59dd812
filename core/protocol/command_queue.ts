// A thread's commands, sent one at a time. None is run twice, and none is lost unsaid when a socket is.

import { type Signal, signal } from "@preact/signals-core";
import { quote } from "../text/mod.ts";
import type { ClientMessage, Output, Welcome } from "./frames.ts";

/** How long a replay may take to fill a gap in a reply. */
const REPLAY_MS = 3_000;

export interface CommandQueueOptions {
  isOnline(): boolean;
  transmit(message: ClientMessage): void;
  columns(): number | undefined;
  /** Gets each frame of a reply once, and in order. */
  deliver(frame: Output): void;
  notify(text: string): void;
  replayMs?: number;
}

export class CommandQueue {
  /** True while a command is running or waits to be sent. */
  readonly busy: Signal<boolean> = signal(false);
  readonly #options: CommandQueueOptions;
  #lastId = 0;
  /** Requests up to this id came from the page before a reload. */
  #inheritedId = 0;
  #unsent: string[] = [];
  #running: { id: number; line: string; reply: Reply } | undefined;
  /** Input and interrupts for the running command, kept until the thread is back. */
  #held: ClientMessage[] = [];
  #replayTimer: ReturnType<typeof setTimeout> | undefined;
  /** A question whose answer went into a socket that was then lost. */
  #doubtful: Output | undefined;

  constructor(options: CommandQueueOptions) {
    this.#options = options;
  }

  add(line: string): void {
    this.#unsent.push(line);
    this.advance();
  }

  /** A frame that skips the queue. */
  sendAhead(message: ClientMessage): void {
    if (message.type === "interrupt") this.#unsent = [];
    const isOnline = this.#options.isOnline();
    if (isOnline) {
      if (message.type === "input") this.#running?.reply.noteAnswer();
      this.#options.transmit(message);
    }
    // A socket may swallow an interrupt, and unlike a line of input it can safely be sent twice.
    const isHeld = message.type === "interrupt" || (message.type === "input" && !isOnline);
    if (this.#running && isHeld) this.#held.push(message);
    this.advance();
  }

  /** Sends the next command, if it is its turn. */
  advance(): void {
    if (!this.#running && this.#unsent.length > 0 && this.#options.isOnline()) {
      this.#running = { id: ++this.#lastId, line: this.#unsent.shift()!, reply: new Reply() };
      this.#transmitCommand(this.#running);
    }
    this.busy.value = this.#running !== undefined || this.#unsent.length > 0;
  }

  /** The socket is gone, and the thread may live on. */
  suspend(): void {
    this.#stopReplayTimer();
    if (this.#options.isOnline()) this.#doubtful = this.#running?.reply.answeredQuestion;
  }

  /** There is a thread again: the same one, a new one, or that of the page before a reload. */
  resume(welcome: Welcome, { isReload, hadThread }: { isReload: boolean; hadThread: boolean }): void {
    const { transmit, notify } = this.#options;
    this.#lastId = Math.max(this.#lastId, welcome.lastId);
    if (!welcome.resumed) this.#inheritedId = 0;
    if (isReload) {
      this.#inheritedId = welcome.lastId;
      // The old page's `tail -f` would hold up every command of this one.
      transmit({ type: "interrupt" });
    } else if (!welcome.resumed && hadThread) {
      notify(
        "The old thread is gone, with its descriptors: the server restarted, or you were away too long.",
      );
      this.abandon({ mayHaveRun: true });
    } else if (this.#running) {
      this.#transmitCommand(this.#running);
      for (const message of this.#held.splice(0)) transmit(message);
      this.#awaitReplay();
    }
  }

  /** Takes a frame of the reply to request `id`. */
  accept(id: number, frame: Output): void {
    const running = this.#running;
    if (id <= this.#inheritedId) {
      const { stdout, stderr, info, remark, context } = frame;
      this.#deliver({ type: "output", stdout, stderr, info, remark, context });
    } else if (id === running?.id) {
      for (const ready of running.reply.accept(frame)) this.#deliver(ready);
      if (running.reply.hasGap) this.#awaitReplay();
    }
  }

  /** The server answered request `id` with an error. Returns whether that was the running command. */
  fail(id: number): boolean {
    if (id !== this.#running?.id) return false;
    this.#doubtful = undefined;
    this.#endReplay();
    this.#finish();
    return true;
  }

  /** Commands meant for one thread must not reach another, whose descriptors differ. */
  abandon({ mayHaveRun }: { mayHaveRun: boolean }): void {
    const { notify } = this.#options;
    if (this.#running && mayHaveRun) {
      notify(`The outcome of ${quote(this.#running.line)} is unknown. It was not sent again.`);
    }
    for (const line of this.#unsent.splice(0)) notify(`${quote(line)} was not sent.`);
    this.#finish();
  }

  #transmitCommand({ id, line }: { id: number; line: string }): void {
    this.#options.transmit({ type: "command", id, line, columns: this.#options.columns() });
  }

  #deliver(frame: Output): void {
    this.#doubtful = undefined;
    if (frame.status !== undefined) this.#finish();
    this.#options.deliver(frame);
  }

  #awaitReplay(): void {
    this.#replayTimer ??= setTimeout(() => {
      this.#endReplay();
      this.advance();
    }, this.#options.replayMs ?? REPLAY_MS);
  }

  /** What has not come by now was lost with the old socket. */
  #endReplay(): void {
    const { notify } = this.#options;
    this.#stopReplayTimer();
    const frames = this.#running?.reply.skipGaps() ?? [];
    if (frames.length > 0) notify("Some output was lost while the connection was down.");
    for (const frame of frames) this.#deliver(frame);
    if (this.#doubtful) {
      notify("Your last line of input may have been lost with the connection.");
      this.#deliver({ type: "output", id: this.#doubtful.id, action: this.#doubtful.action });
    }
  }

  #finish(): void {
    this.#stopReplayTimer();
    this.#running = this.#doubtful = undefined;
    this.#held = [];
  }

  #stopReplayTimer(): void {
    clearTimeout(this.#replayTimer);
    this.#replayTimer = undefined;
  }
}

class Reply {
  #next = 0;
  #early = new Map<number, Output>();
  #latest: Output | undefined;
  #answered: Output | undefined;

  /** The frame that asked for input, if that was sent and nothing has come since. */
  get answeredQuestion(): Output | undefined {
    return this.#answered === this.#latest ? this.#answered : undefined;
  }

  noteAnswer(): void {
    this.#answered = this.#latest;
  }

  get hasGap(): boolean {
    return this.#early.size > 0;
  }

  /** Gives the frames that can be shown now. */
  accept(frame: Output): Output[] {
    const part = frame.part ?? this.#next;
    if (part >= this.#next) this.#early.set(part, frame);
    return this.#takeReady();
  }

  /** Gives up on the missing frames, and gives those that waited for them. */
  skipGaps(): Output[] {
    const waiting = [...this.#early].sort(([a], [b]) => a - b);
    this.#early.clear();
    for (const [part, frame] of waiting) [this.#next, this.#latest] = [part + 1, frame];
    return waiting.map(([, frame]) => frame);
  }

  #takeReady(): Output[] {
    const ready: Output[] = [];
    for (let frame; (frame = this.#early.get(this.#next));) {
      this.#early.delete(this.#next++);
      ready.push(this.#latest = frame);
    }
    return ready;
  }
}
