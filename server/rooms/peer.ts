// The other end of a session. A session knows no socket.

export interface Peer {
  /** One frame, as JSON. */
  send(frame: string): void;
  /** Resolves once the peer has all that was sent so far, and never if it is lost first. */
  received(): Promise<void>;
  close(code: number, reason: string): void;
  /** A promise while the peer is behind with reading. */
  catchingUp(): Promise<void> | undefined;
}
