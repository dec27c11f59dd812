// Keeps a room's latest changes, so that a thread that comes back can be told what it has missed.

import { newsIn, summarize } from "../inspect/change_notices.ts";
import type { Change } from "../protocol/frames.ts";
import type { Session } from "./session.ts";

const MOST_KEPT = 256;

export interface AuthoredChange {
  change: Change;
  /** The thread that need not be told. */
  author: number;
}

type Kept = AuthoredChange & { number: number };

export class MissedChanges {
  /** The number of the latest change. */
  #last = 0;
  #kept: Kept[] = [];
  /** However many changes follow it, nobody may miss that the disk was replaced. */
  #format: Kept | undefined;
  /** The number of the last change that was sent to each session, and of the last that is known to have arrived. */
  readonly #marks = new WeakMap<Session, { sent: number; arrived: number }>();

  /** Returns the number of the last. */
  add(changes: AuthoredChange[]): number {
    const numbered = changes.map((change) => ({ ...change, number: ++this.#last }));
    this.#format = numbered.findLast(({ change }) => change.kind === "format") ?? this.#format;
    this.#kept = this.#kept.concat(numbered).slice(-MOST_KEPT);
    return this.#last;
  }

  /** The changes up to `number` have gone to the session's peer, if it has one. */
  noteSent(session: Session, number: number): void {
    const marks = this.#marks.get(session);
    if (!marks || session.tcb.away || number <= marks.sent) return;
    // A socket can be dead for a while before the server knows. Asking costs a ping, so we ask only after a format.
    if (this.#format && this.#format.number > marks.sent) {
      session.outbox.received().then(() => marks.arrived = number);
    }
    marks.sent = number;
  }

  /** For a session that has just come, or come back. */
  greet(session: Session): void {
    const marks = this.#marks.get(session);
    this.#marks.set(session, { sent: this.#last, arrived: this.#last });
    if (!marks) return;
    const format = this.#format && this.#format.number > marks.arrived ? [this.#format] : [];
    const missed = [...new Set([...format, ...this.#kept.filter(({ number }) => number > marks.sent)])]
      .sort((a, b) => a.number - b.number)
      .flatMap(({ change, author }) => author === session.tcb.tid ? [] : change);
    const lines = summarize(newsIn(missed, session.shell.following()));
    if (this.#last - marks.sent > MOST_KEPT) lines.push("there were more changes than can be listed");
    for (const line of lines) session.outbox.notify(`while you were away, ${line}`);
  }
}
