// A WebSocket that dials again when it is lost, and notices a server that has gone silent.

import type { Transport, TransportEvents } from "../../core/protocol/transport.ts";
import { Refusal } from "./routes.ts";

interface Timing {
  /** A socket that says nothing for one whole beat after a ping is given up. */
  beatMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
}

interface SocketTransportOptions {
  /**
   * Rejects, with a Refusal if the server gave one, unless a socket can be expected to open. It is asked before
   * each further dial, because Firefox delays a WebSocket by up to a minute once several have failed.
   */
  askIfReady?(signal: AbortSignal): Promise<unknown>;
  timing?: Partial<Timing>;
}

const TIMING: Timing = { beatMs: 10_000, firstRetryMs: 250, longestRetryMs: 4_000 };

/** Any code but 1000 leaves the thread alive. */
const GAVE_UP = 4900;

const MOST_FAILED_DIALS = 3;

export class SocketTransport implements Transport {
  readonly redials = true;
  #events!: TransportEvents;
  #url: string | URL;
  #options: SocketTransportOptions;
  #timing: Timing;
  #socket: WebSocket | undefined;
  /** The next beat while there is a socket, and else the next dial. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #listening = new AbortController();
  #failures = 0;
  /** Since a socket last opened, while the server answered over HTTP. */
  #failedDials = 0;
  #heard = false;

  constructor(url: string | URL, options: SocketTransportOptions) {
    this.#url = url;
    this.#options = options;
    this.#timing = { ...TIMING, ...options.timing };
  }

  dial(events: TransportEvents): void {
    this.#events = events;
    this.hangUp();
    const socket = this.#socket = new WebSocket(this.#url);
    const { signal } = this.#listening;
    socket.addEventListener("open", () => {
      this.#failedDials = 0;
      events.onOpen();
    }, { signal });
    socket.addEventListener("close", ({ code, reason }) => this.#lose(code, reason), { signal });
    socket.addEventListener("message", ({ data }) => {
      this.#heard = true;
      events.onFrame(data);
    }, { signal });
    this.#wakeOnReturn();
    this.#beat();
  }

  send(data: string): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(data);
  }

  /** The server has accepted this socket, so the next loss is retried soon. */
  succeed(): void {
    this.#failures = 0;
  }

  hangUp(code = GAVE_UP): void {
    clearTimeout(this.#timer);
    this.#listening.abort();
    this.#listening = new AbortController();
    this.#socket?.close(code);
    this.#socket = undefined;
  }

  // Beats are counted and no clock is read, so a background tab's slow timers only make this more patient.
  #beat(): void {
    clearTimeout(this.#timer);
    this.#heard = false;
    this.#events.onBeat();
    this.#timer = setTimeout(() => this.#heard ? this.#beat() : this.#lose(GAVE_UP, ""), this.#timing.beatMs);
  }

  #lose(code: number, reason: string): void {
    this.#redialLater();
    this.#events.onClose(code, reason);
  }

  async #redial(): Promise<void> {
    this.hangUp();
    this.#wakeOnReturn();
    const { signal } = this.#listening;
    const timeout = AbortSignal.timeout(this.#timing.beatMs);
    const isReady = await this.#isServerReady(AbortSignal.any([signal, timeout]));
    if (signal.aborted) return;
    if (isReady) this.dial(this.#events);
    else this.#redialLater();
  }

  async #isServerReady(signal: AbortSignal): Promise<boolean> {
    if (!this.#options.askIfReady) return true;
    try {
      await this.#options.askIfReady(signal);
    } catch (error) {
      this.#failedDials = 0;
      if (error instanceof Refusal && error.code) {
        this.#events.onUnavailable({ code: error.code, message: error.message });
      }
      return false;
    }
    if (++this.#failedDials === MOST_FAILED_DIALS) {
      this.#events.onNotice(
        "The server answers, but no WebSocket gets through. A proxy or a firewall may be in the way.",
      );
    }
    return true;
  }

  #redialLater(): void {
    this.hangUp();
    const { firstRetryMs, longestRetryMs } = this.#timing;
    const longest = Math.min(firstRetryMs * 2 ** this.#failures++, longestRetryMs);
    // At random, so that a whole class does not return in the same instant.
    this.#timer = setTimeout(() => this.#redial(), longest * (0.5 + Math.random() / 2));
    this.#wakeOnReturn();
  }

  #wakeOnReturn(): void {
    const { signal } = this.#listening;
    const wake = () => {
      if (!this.#socket) this.#redial();
      else if (this.#heard) this.#beat();
    };
    globalThis.addEventListener("online", wake, { signal });
    globalThis.document?.addEventListener("visibilitychange", () => document.hidden || wake(), { signal });
  }
}
