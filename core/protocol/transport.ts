// What carries frames between a protocol client and its thread: a WebSocket, or a room in the same process.

export interface Transport {
  /** Whether it dials again by itself when it has lost the other end. If not, that loss ends the client. */
  readonly redials: boolean;
  /** Opens a new way to the other end, in place of any that it has. */
  dial(events: TransportEvents): void;
  send(frame: string): void;
  /** Asks one of the room's routes. It rejects only if there is no answer. */
  request?(path: string, options?: RouteOptions): Promise<Response>;
  /** The server has welcomed the client. */
  succeed?(): void;
  /** No event comes after this, until the next `dial`. Without a close code, the thread lives on. */
  hangUp(code?: number): void;
}

export interface RouteOptions {
  /** By default it is a GET, or with a body a PUT. */
  method?: "HEAD";
  body?: Uint8Array;
  headers?: Headers;
  signal?: AbortSignal;
  /** Gets the share of the body that is sent, from 0 to 1. The answer then has no headers. */
  onProgress?(done: number): void;
}

export interface TransportEvents {
  onOpen(): void;
  onFrame(frame: string): void;
  onClose(code: number, reason: string): void;
  /** The transport wants a sign of life from the server. */
  onBeat(): void;
  /** The server has said, in another way than by a frame, why it takes no connection. */
  onUnavailable(refusal: { code: string; message: string }): void;
  /** Something about the transport that the user should know. */
  onNotice(text: string): void;
}
