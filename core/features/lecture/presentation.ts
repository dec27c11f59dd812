// From `present` until `present off`: copies the operator's terminals, and tells everyone where the lecturer looks.

import { randomId } from "../../base/ids.ts";
import { promptOf, Transcriber } from "../../protocol/transcriber.ts";
import type { TerminalEvent } from "../../room/remote_terminal.ts";
import type { Session } from "../../room/session.ts";
import type { Reservation } from "../../shell/terminal.ts";
import type { History } from "../../timeline/history.ts";
import type { Period } from "../../timeline/sight.ts";
import type { Show, Viewpoint } from "./show.ts";
import { PresentedTexts } from "./presented_texts.ts";

export class Presentation {
  readonly #id = randomId();
  readonly #history: History;
  readonly #onChange: () => void;
  readonly #terminals = new Set<Session>();
  readonly #texts = new PresentedTexts();
  readonly #stretch: Period;
  #leader: Session;
  #viewpoint: Viewpoint = {};
  /** A timeline that is not the room's, such as a lesson, which the lecturer's page has handed in. */
  #timeline: { name: string; packed: Uint8Array; memory: Reservation } | undefined;

  constructor(leader: Session, history: History, onChange: () => void) {
    this.#leader = leader;
    this.#history = history;
    this.#onChange = onChange;
    this.#stretch = history.presented.add({ from: history.last, to: Infinity });
  }

  get hasTerminals(): boolean {
    return this.#terminals.size > 0;
  }

  get show(): Show {
    const terminals = [...this.#terminals].map(({ tcb: { tid, name } }) => ({ tid, name }));
    const leader = this.#leader.tcb.tid;
    return { id: this.#id, leader, terminals, texts: this.#texts.all, viewpoint: this.#viewpoint };
  }

  handTo(leader: Session): void {
    this.#leader = leader;
    this.add(leader);
  }

  add(session: Session): void {
    const transcriber = new Transcriber();
    this.#terminals.add(session);
    session.terminal.watcher ??= (event) => this.#copy(event, session, transcriber);
    this.#onChange();
  }

  remove(session: Session): void {
    if (!this.#terminals.has(session)) return;
    this.#texts.finishLine(session.tcb.tid);
    this.#terminals.delete(session);
    session.terminal.watcher = undefined;
    if (session === this.#leader) this.#leader = this.#heirOf(session) ?? session;
    this.#onChange();
  }

  lookAt(viewpoint: Viewpoint): void {
    const { position, timeline } = this.#viewpoint = viewpoint;
    const { presented, last } = this.#history;
    if (position !== undefined && position <= last && timeline === undefined) presented.addStep(position);
    this.#onChange();
  }

  /** Returns the name by which a viewpoint can refer to it. Only the latest is kept. */
  keepTimeline(packed: Uint8Array, memory: Reservation): string {
    memory.resize(packed.length);
    this.#timeline?.memory.resize(0);
    this.#timeline = { name: randomId(), packed, memory };
    return this.#timeline.name;
  }

  timelineNamed(name: string | undefined): Uint8Array | undefined {
    return this.#timeline?.name === name ? this.#timeline?.packed : undefined;
  }

  end(): void {
    this.#stretch.to = this.#history.last;
    for (const { terminal } of this.#terminals) terminal.watcher = undefined;
    this.#timeline?.memory.resize(0);
  }

  /** Another terminal of the same person, or else anyone's. */
  #heirOf({ marks }: Session): Session | undefined {
    const others = [...this.#terminals];
    return others.find((other) => other.marks.some((mark) => marks.includes(mark))) ?? others[0];
  }

  #copy(event: TerminalEvent, { tcb }: Session, transcriber: Transcriber): void {
    const pieces = event.type === "output"
      ? transcriber.output(event)
      : transcriber.typed(event.line, event.type === "command" ? promptOf(tcb) : undefined);
    for (const piece of pieces) this.#texts.add({ ...piece, tid: tcb.tid, step: this.#history.last });
    if (event.type === "output" && (event.action || event.status !== undefined)) {
      this.#texts.finishLine(tcb.tid);
    }
    this.#onChange();
  }
}
