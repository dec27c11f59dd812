// A student's answer on its way. A socket can swallow a frame, so the answer is kept until a card shows it.

import { type Signal, signal } from "@preact/signals";
import * as z from "zod/mini";
import { type Card, timeAfter } from "../../../core/features/lecture/cards.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import { plainAnswer } from "../../../core/text/answers.ts";
import { quote } from "../../../core/text/mod.ts";
import { tell } from "../../ui/dialogs.tsx";
import { session } from "../../ui/storage.ts";

const GivenAnswer = z.object({ card: z.string(), text: z.string(), at: z.number() });
type GivenAnswer = z.infer<typeof GivenAnswer>;

export class OwnAnswer {
  /** It outlasts a reload, which is what a student tries when the page seems stuck. */
  readonly #unconfirmed: Signal<GivenAnswer | undefined>;
  readonly #item: string;

  constructor(storageName: string) {
    this.#item = `threados.answer.v2 ${storageName}`;
    this.#unconfirmed = signal(session.read(this.#item, GivenAnswer));
  }

  /** The answer that the server has not confirmed, as a card would show it. */
  get pending(): string | undefined {
    const answer = this.#unconfirmed.value;
    return answer && plainAnswer(answer.text);
  }

  give(text: string, { id, answeredAt = 0 }: Card, connection: ProtocolClient | undefined): void {
    const answer = { card: id, text, at: timeAfter(Math.max(answeredAt, this.#unconfirmed.value?.at ?? 0)) };
    this.#unconfirmed.value = answer;
    session.set(this.#item, JSON.stringify(answer));
    connection?.send({ type: "answer", ...answer });
  }

  /** For each `card` frame. One comes whenever a connection is back. */
  check(card: Card | undefined, connection: ProtocolClient): void {
    const [answer, text] = [this.#unconfirmed.value, this.pending];
    if (!answer) return;
    const isSame = card?.id === answer.card;
    // It is counted, or else a later one of another tab is.
    const isSettled = isSame && (card.answeredAt ?? 0) >= answer.at;
    if (isSame && !isSettled && !card.tally) return connection.send({ type: "answer", ...answer });
    this.#unconfirmed.value = undefined;
    session.remove(this.#item);
    if (isSettled || (isSame && card.answer === text)) return;
    const fate = isSame
      ? "was not counted.\nIt did not reach the server before the right answer was revealed."
      : "may not have been counted.\nThe question was over before the server confirmed it.";
    tell(`Your answer ${quote(text!)} ${fate}`, { isFailure: true });
  }
}
