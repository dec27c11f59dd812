// A question and a presentation end with the server, and with the lecturer's threads. Only the pages still know what
// was up, so they say what has ended, and the lecturer's offers to go on.

import { effect, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Card, Posed } from "../../../core/features/lecture/cards.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import { singleQuoted } from "../../../core/text/mod.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { Button, Tool } from "../../ui/widgets.tsx";
import { type Hall, isLeader, typeCommand } from "./hall.ts";

export interface Interruption {
  isRestart: boolean;
  /** The id of the presentation. */
  show?: string;
  /** One that was still open. */
  card?: Card;
  /** The terminal that asked or presented, if this page has it. */
  terminal?: ProtocolClient;
}

export function watchInterruptions(hall: Hall): Signal<Interruption | undefined> {
  const { workspace } = hall;
  const ended = signal<Interruption>();
  /** As things stood when the page was last online. */
  let before: Omit<Interruption, "isRestart"> & { history?: string } = {};
  let wasOffline = false;
  effect(() => {
    const welcome = workspace.carrier.value?.welcome.value;
    if (!welcome) return void (wasOffline = true);
    const isRestart = welcome.history !== before.history;
    const isCutOff = wasOffline && (isRestart || (!welcome.resumed && before.terminal));
    if (isCutOff && (before.show || before.card)) ended.value = { ...before, isRestart };
    const [show, card] = [hall.show.value, hall.card.value?.tally ? undefined : hall.card.value];
    const terminalOf = (tid?: number) =>
      workspace.connections.find(({ welcome }) => welcome.peek()?.tid === tid);
    const terminal = (card && terminalOf(card.tid)) ??
      (isLeader(hall) ? terminalOf(show!.leader) : undefined);
    [before, wasOffline] = [{ history: welcome.history, show: show?.id, card, terminal }, false];
  });
  effect(() => {
    const rest = ended.value && restOf(ended.value, hall);
    if (rest?.show !== ended.peek()?.show || rest?.card !== ended.peek()?.card) ended.value = rest;
  });
  return ended;
}

/** Without what has gone on since. A student who is asked the same again still needs to know why. */
function restOf(ended: Interruption, hall: Hall): Interruption | undefined {
  const [show, card] = [hall.show.value, hall.card.value];
  const needsReason = !ended.terminal && card?.posed.text === ended.card?.posed.text &&
    card?.answer === undefined && !card?.tally;
  const rest = {
    ...ended,
    show: !show || show.id === ended.show ? ended.show : undefined,
    card: !card || card.id === ended.card?.id || needsReason ? ended.card : undefined,
  };
  return rest.show || rest.card ? rest : undefined;
}

export function InterruptionNote(
  { hall, ended }: { hall: Hall; ended: Signal<Interruption | undefined> },
): JSX.Element | null {
  if (!ended.value) return null;
  const { isRestart, show, card, terminal } = ended.value;
  const what = [show && "the presentation", card && "the question"].filter(Boolean).join(" and ");
  // A lesson asks by itself, once it is presented.
  const lines = [
    (show || card?.isOfLesson) && "present",
    card && !card.isOfLesson && lineThatAsks(card.posed),
  ];
  const goOn = () =>
    attempt(() => typeCommand(hall, lines.filter(Boolean).join("; "), terminal!.welcome.peek()!.tid));
  return (
    <section class="panel interruption" aria-label="Interruption">
      <div class="row">
        <p role="alert">
          <b>{isRestart ? "The server restarted" : "Your thread is gone"}, which ended {what}.</b> {terminal
            ? lossesOf(ended.value, hall)
            : card && "All answers were lost, so answer again if you are asked."}
        </p>
        <Tool label="Dismiss" icon="close" look="push" onClick={() => ended.value = undefined} />
      </div>
      {terminal && (
        <Button
          label={!card ? "Present again" : show ? "Present and ask again" : "Ask again"}
          look="primary"
          onClick={goOn}
        />
      )}
    </section>
  );
}

function lossesOf({ card }: Interruption, { rewind }: Hall): string {
  if (rewind.controls.playback.value?.timeline.kind === "lesson") {
    return `The lesson is where it was${card ? ", but the answers are gone" : ""}.`;
  }
  if (!card) return "The files are there, but the old threads and their descriptors are gone.";
  const advice = card.posed.choices ? "" : " Before you reveal, open and seek as the question needs.";
  return `The answers are gone, and so are the old threads and their descriptors.${advice}`;
}

function lineThatAsks({ text, choices }: Posed): string {
  const words = [text, ...choices ?? []].map(singleQuoted);
  return `ask ${choices ? "--choices " : ""}${words.join(" ")}`;
}
