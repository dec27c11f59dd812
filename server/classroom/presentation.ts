// From `present` until `present off`: copies the operator's terminals, and tells everyone where the lecturer looks.

import type { Show, Viewpoint } from "../../core/features/lecture/cards.ts";
import { LEFT_OUT, styledTextsOf } from "../../core/protocol/frames.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { escapeText } from "../../core/text/mod.ts";
import type { History } from "../../core/timeline/history.ts";
import type { Span } from "../../core/timeline/sight.ts";
import type { TerminalEvent } from "../rooms/remote_terminal.ts";
import type { Session } from "../rooms/session.ts";
import { PresentedTexts, type Shown } from "./presented_texts.ts";

export interface PresentationOptions {
  history: Pick<History, "last" | "presented">;
  onChange(): void;
}

export class Presentation {
  readonly #id = crypto.randomUUID();
  readonly #options: PresentationOptions;
  readonly #terminals = new Set<Session>();
  readonly #texts = new PresentedTexts();
  /** The terminals whose latest output was private. */
  readonly #private = new WeakSet<Session>();
  readonly #stretch: Span;
  #viewpoint: Viewpoint = {};
  /** A timeline that is not the room's, such as a lesson, which the lecturer's page has handed in. */
  #timeline: { name: string; packed: Uint8Array; memory: Reservation } | undefined;

  constructor(options: PresentationOptions) {
    this.#options = options;
    this.#stretch = options.history.presented.add({ from: options.history.last, to: Infinity });
  }

  get hasTerminals(): boolean {
    return this.#terminals.size > 0;
  }

  get show(): Show {
    const terminals = [...this.#terminals].map(({ tcb: { tid, name } }) => ({ tid, name }));
    return { id: this.#id, terminals, texts: this.#texts.all, viewpoint: this.#viewpoint };
  }

  add(session: Session): void {
    this.#terminals.add(session);
    session.terminal.watcher = (event) => this.#copy(event, session);
    this.#options.onChange();
  }

  remove(session: Session): void {
    if (!this.#terminals.has(session)) return;
    this.#texts.finishLine(session.tcb.tid);
    this.#terminals.delete(session);
    session.terminal.watcher = undefined;
    this.#options.onChange();
  }

  lookAt(viewpoint: Viewpoint): void {
    const { position, timeline } = this.#viewpoint = viewpoint;
    const { presented, last } = this.#options.history;
    if (position !== undefined && position <= last && timeline === undefined) presented.addStep(position);
    this.#options.onChange();
  }

  /** Returns the name by which a viewpoint can refer to it. Only the latest is kept. */
  keepTimeline(packed: Uint8Array, memory: Reservation): string {
    memory.resize(packed.length);
    this.#timeline?.memory.resize(0);
    this.#timeline = { name: crypto.randomUUID(), packed, memory };
    return this.#timeline.name;
  }

  timelineNamed(name: string | undefined): Uint8Array | undefined {
    return this.#timeline?.name === name ? this.#timeline?.packed : undefined;
  }

  end(): void {
    this.#stretch.to = this.#options.history.last;
    for (const { terminal } of this.#terminals) terminal.watcher = undefined;
    this.#timeline?.memory.resize(0);
  }

  #copy(event: TerminalEvent, session: Session): void {
    const { tid, name } = session.tcb;
    const add = (style: Shown["style"], text: string) =>
      text && this.#texts.add({ tid, style, text: escapeText(text), step: this.#options.history.last });
    if (event.type === "command") {
      add("prompt", `${name}@${tid} $ `);
      add("plain", `${event.line.replaceAll("\n", "\n> ")}\n`);
    } else if (event.type === "input") add("plain", `${event.text}\n`);
    else if (event.isPrivate) {
      if (!this.#private.has(session)) add("muted", LEFT_OUT);
      this.#private.add(session);
    } else {
      const { action, status } = event;
      this.#private.delete(session);
      for (const { style, text } of styledTextsOf(event)) add(style, text);
      if (action?.kind === "input") add("plain", action.prompt);
      if (action || status !== undefined) this.#texts.finishLine(tid);
    }
    this.#options.onChange();
  }
}
