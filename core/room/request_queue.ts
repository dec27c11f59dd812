// A thread's requests. They run one at a time and in order, and an interrupt ends the one that it was meant for.

import { SystemError } from "../fs/errors.ts";
import type { TCB } from "../kernel/tcb.ts";
import { type ClientMessage, MAX_IN_FLIGHT } from "../protocol/frames.ts";
import { bytesOfText } from "../shell/limits.ts";
import { grouped } from "../text/mod.ts";
import type { Account, Pace } from "./pacing/pacer.ts";

export type QueuedRequest = Extract<ClientMessage, { id: number }>;

const MAX_QUEUED_LENGTH = 8 * 1024 * 1024;
const BYTES_PER_REQUEST = 200;
const STUCK_MS = 500;

/** An interrupt that came too late for its request ends a later one only if that runs for this long. */
const LATE_INTERRUPT_MS = 250;

export interface RequestQueueOptions {
  tcb: TCB;
  account: Account;
  pace: Pace;
  /** How many requests were accepted and have not been answered in full. */
  inFlight(): number;
  /** Runs one request, and returns whether an interrupt ended it. */
  run(request: QueuedRequest): boolean | Promise<boolean>;
  /** The queue has stopped working, because it is empty or the thread has ended. */
  onIdle(): void;
}

export class RequestQueue {
  /** The id of the latest request that was accepted. */
  lastId = 0;
  isWorking = false;
  readonly #options: RequestQueueOptions;
  readonly #requests: QueuedRequest[] = [];
  #queuedLength = 0;
  /** The last request that was sent before an interrupt which has not ended any yet. */
  #interruptedThrough = 0;
  #runningSince = Infinity;

  constructor(options: RequestQueueOptions) {
    this.#options = options;
  }

  /** No more requests fit, but the queue moves, so it is better to stop reading than to refuse. */
  get isBehind(): boolean {
    if (!this.#isFull) return false;
    const { tcb, account } = this.#options;
    return !tcb.waiting && !tcb.terminated && account.clock.now() - this.#runningSince <= STUCK_MS;
  }

  /** Throws EAGAIN if there is no room for the request. `work` must follow. */
  add(request: QueuedRequest): void {
    if (this.#isFull) {
      const limit = `${grouped(MAX_IN_FLIGHT)} requests in flight, of 8 MiB in all`;
      throw new SystemError("EAGAIN", `the limit is ${limit}; wait for answers first`);
    }
    this.#options.account.memory.take(bytesOf(request));
    this.lastId = request.id;
    this.#requests.push(request);
    this.#queuedLength += lengthOf(request);
  }

  interrupt(): void {
    this.#interruptedThrough = this.lastId;
    this.#options.tcb.interrupt();
  }

  /** Runs what is in the queue, unless that is under way. */
  async work(): Promise<void> {
    if (this.isWorking) return;
    const { tcb, account, pace, run, onIdle } = this.#options;
    this.isWorking = true;
    for (let request; !tcb.terminated && (request = this.#requests.shift());) {
      this.#queuedLength -= lengthOf(request);
      tcb.interrupted = false;
      for (let turn; (turn = pace());) await turn;
      this.#runningSince = account.clock.now();
      const isLate = request.id <= this.#interruptedThrough;
      const cancelLate = isLate ? account.clock.after(LATE_INTERRUPT_MS, () => tcb.interrupt()) : undefined;
      const wasInterrupted = run(request);
      if (typeof wasInterrupted === "boolean" ? wasInterrupted : await wasInterrupted) {
        this.#interruptedThrough = 0;
      }
      cancelLate?.();
      this.#runningSince = Infinity;
      account.memory.giveBack(bytesOf(request));
    }
    while (this.#requests.length > 0) account.memory.giveBack(bytesOf(this.#requests.pop()!));
    account.stopWork();
    this.isWorking = false;
    onIdle();
  }

  /** Gives the idle thread a task that its client has not asked for. Requests wait until it is done. */
  async lend(task: () => Promise<unknown>): Promise<void> {
    this.isWorking = true;
    this.#options.tcb.interrupted = false;
    try {
      await task();
    } finally {
      this.isWorking = false;
      this.work();
    }
  }

  get #isFull(): boolean {
    return this.#options.inFlight() >= MAX_IN_FLIGHT || this.#queuedLength > MAX_QUEUED_LENGTH;
  }
}

function lengthOf(request: QueuedRequest): number {
  if (request.type === "command") return request.line.length;
  if (request.call === "write") return request.data.length;
  return ("name" in request ? request.name.length : 0) + ("mode" in request ? request.mode.length : 0);
}

function bytesOf(request: QueuedRequest): number {
  return BYTES_PER_REQUEST + bytesOfText(lengthOf(request));
}
