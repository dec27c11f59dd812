// The other end of a session. A session knows no socket.

export interface Peer {
  /** One frame, as JSON. */
  send(frame: string): void;
  close(code: number, reason: string): void;
  /** A promise while the peer is behind with reading. */
  catchingUp(): Promise<void> | undefined;
}
