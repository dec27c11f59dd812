// A room as a lecture hall: its question, and its presentation.

import { Polls } from "../../core/features/lecture/polls.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Lecture } from "../../core/shell/room.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import type { History } from "../../core/timeline/history.ts";
import type { Broadcaster } from "../rooms/broadcaster.ts";
import type { Session } from "../rooms/session.ts";
import type { Machine } from "../storage/machine.ts";
import { CardFeed } from "./card_feed.ts";
import { Presentation } from "./presentation.ts";
import { ShowFeed } from "./show_feed.ts";

/** What a classroom needs of its room. */
interface RoomOfClass {
  readonly machine: Machine;
  readonly history: History;
  sessions(): Session[];
  announce(text: string, exceptTid?: number): void;
}

export class Classroom {
  presentation: Presentation | undefined;
  readonly #room: RoomOfClass;
  readonly #polls: Polls;
  readonly #cards: CardFeed;
  readonly #shows: ShowFeed;

  /** `memory` pays for the answers to its question. */
  constructor(broadcaster: Broadcaster, room: RoomOfClass, memory: Reservation) {
    this.#room = room;
    this.#polls = new Polls(memory);
    this.#cards = new CardFeed(broadcaster, this.#polls);
    this.#shows = new ShowFeed(broadcaster, {
      store: room.machine.store,
      current: () => this.presentation?.show,
    });
  }

  /** A session has come, or come back. */
  greet(session: Session): void {
    this.#cards.greet(session);
    this.#shows.greet(session, { isOn: this.presentation !== undefined });
    if (isLecturers(session)) this.presentation?.add(session);
  }

  /** A session's thread has ended. */
  remove(session: Session): void {
    if (this.#polls.withdrawFrom(session.tcb.tid)) {
      this.#room.announce("the question is withdrawn, since the thread that asked it has ended");
    }
    this.presentation?.remove(session);
    if (this.presentation?.hasTerminals === false) this.#stopPresenting();
  }

  lectureFor(session: Session): Lecture {
    const questions = this.#polls.questionsFor({
      get seat() {
        return session.seat;
      },
      thread: session.tcb,
      revealIn: (tid) => this.#revealIn(tid, session),
    });
    return {
      ...questions,
      present: (isOn) => isOn ? this.#present(session) : this.#stopPresenting(),
    };
  }

  async #revealIn(tid: number, { shell }: Session): Promise<void> {
    const asker = this.#room.sessions().find(({ tcb }) => tcb.tid === tid)!;
    if (asker.queue.isWorking) {
      throw new SystemError("EBUSY", `${asker.tcb.label} asked, and is busy; end its command first`);
    }
    await shell.sys.waitFor({ kind: "work", command: "reveal" }, asker.runUnasked("reveal")).catch(
      (error) => {
        asker.interrupt(); // Ctrl-C in either terminal ends the command
        throw error;
      },
    );
  }

  #present(lecturer: Session): void {
    this.presentation ??= new Presentation({ history: this.#room.history, onChange: this.#shows.sendSoon });
    for (const session of this.#room.sessions()) {
      if (session === lecturer || isLecturers(session)) this.presentation.add(session);
    }
  }

  #stopPresenting(): void {
    this.presentation?.end();
    this.presentation = undefined;
    this.#shows.sendSoon();
  }
}

/** A program with the operator's key has no terminal to show. */
function isLecturers({ tcb, terminal }: Session): boolean {
  return tcb.role === "operator" && terminal.interactive;
}
