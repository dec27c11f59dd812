// What the server says to the class: the card of a question, and the presentation. The code that shows them is
// fetched when the first of them comes, so a page without a lecture has none of it.

import { effect, type Signal, signal } from "@preact/signals";
import type { Card, Show } from "../../../core/features/lecture/cards.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import type { Action, ServerMessage } from "../../../core/protocol/frames.ts";
import { fetched, type Rewind } from "../../page/rewind.ts";
import type { Workspace } from "../../page/workspace.ts";
import { transcript } from "../../terminal/transcript.ts";
import { attempt } from "../../ui/dialogs.tsx";
import type { ClassroomParts } from "./mod.tsx";
import { OwnAnswer } from "./own_answer.ts";

const PIECES_KEPT = 1000;

export class Classroom {
  readonly card: Signal<Card | undefined> = signal();
  /** With all its text that this page has had. */
  readonly show: Signal<Show | undefined> = signal();
  readonly parts: Signal<ClassroomParts | undefined> = signal();
  readonly #answer = new OwnAnswer();
  readonly #workspace: Workspace;
  readonly #rewind: Rewind;

  constructor(workspace: Workspace, rewind: Rewind) {
    this.#workspace = workspace;
    this.#rewind = rewind;
    workspace.listen((message, connection) => this.#receive(message, connection));
    effect(() => {
      if ((this.card.value || this.show.value) && !this.parts.peek()) attempt(() => this.#load());
    });
  }

  async #load(): Promise<void> {
    const { openClassroom } = await classroomCode();
    const { card, show } = this;
    this.parts.value ??= openClassroom({
      card,
      show,
      ownAnswer: this.#answer,
      workspace: this.#workspace,
      rewind: this.#rewind,
    });
  }

  #receive(message: ServerMessage, connection: ProtocolClient): void {
    const welcome = connection.welcome.peek();
    // A terminal with fewer rights than the page is told less.
    if (!welcome || welcome.role !== this.#workspace.welcome.peek()?.role) return;
    if (message.type === "card") {
      this.card.value = message.card ?? undefined;
      this.#answer.check(this.card.peek(), connection);
    }
    if (message.type !== "show") return;
    const { show } = message;
    if (!show) return void (this.show.value = undefined);
    const had = this.show.peek()?.id === show.id ? this.show.peek()!.texts : [];
    const news = show.texts.filter(({ number }) => number > (had.at(-1)?.number ?? 0));
    const own = this.#workspace.ownTids.peek();
    transcript.presented(welcome, news.filter(({ tid }) => !own.includes(tid)));
    this.show.value = { ...show, texts: [...had, ...news].slice(-PIECES_KEPT) };
  }
}

/** Opens the dialog that a command has asked for. */
export async function openDialog(action: Action, connection: ProtocolClient | undefined): Promise<void> {
  if (action.kind === "qr") await (await classroomCode()).showJoinCode(connection);
  if (action.kind === "report") await (await classroomCode()).showReport(action.lab, connection);
}

function classroomCode(): Promise<typeof import("./mod.tsx")> {
  return fetched(import("./mod.tsx"));
}
