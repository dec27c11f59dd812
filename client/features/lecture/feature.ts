// What the server says to the class: the card of a question, and the presentation. The code that shows them is
// fetched when the first of them comes, so a page without a lecture has none of it.

import { effect, signal } from "@preact/signals";
import { type Card, CardFrame } from "../../../core/features/lecture/cards.ts";
import { type Show, ShowFrame } from "../../../core/features/lecture/show.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import type { PageFeature } from "../../page/feature.ts";
import { setProjected } from "../../terminal/terminal_pane.tsx";
import { transcript } from "../../terminal/transcript.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";
import type { ClassroomParts } from "./classroom.tsx";
import { OwnAnswer } from "./own_answer.ts";

const PIECES_KEPT = 1000;

export const lecture: PageFeature = ({ workspace, rewind }) => {
  if (workspace.venue.isAlone) return {};
  const card = signal<Card>();
  /** With all its text that this page has had. */
  const show = signal<Show>();
  const parts = signal<ClassroomParts>();
  const ownAnswer = new OwnAnswer(workspace.venue.storageName);
  const isOnShow = () => Boolean(card.value || show.value);
  // A terminal with fewer rights than the page is told less.
  const speaksForPage = ({ welcome }: ProtocolClient) =>
    welcome.peek()?.role === workspace.welcome.peek()?.role;

  workspace.on(CardFrame, (frame, connection) => {
    if (!speaksForPage(connection)) return;
    ownAnswer.check(card.value = frame.card ?? undefined, connection);
    if (!frame.card?.tally || frame.card.asked === undefined) return;
    const { id, posed, asked, revealed: step = asked, tally } = frame.card;
    const over = (tally.stretch?.last ?? step) + 1;
    transcript.asked(connection.welcome.peek()!, id, { posed, asked, revealed: { step, tally }, over });
  });
  workspace.on(ShowFrame, ({ show: latest }, connection) => {
    const welcome = connection.welcome.peek()!;
    setProjected(connection, latest?.terminals.some(({ tid }) => tid === welcome.tid) ?? false);
    if (!speaksForPage(connection)) return;
    if (!latest) return void (show.value = undefined);
    const had = show.peek()?.id === latest.id ? show.peek()!.texts : [];
    const news = latest.texts.filter(({ number }) => number > (had.at(-1)?.number ?? 0));
    transcript.shown(welcome, news.filter(({ tid }) => !workspace.ownTids.peek().includes(tid)));
    show.value = { ...latest, texts: [...had, ...news].slice(-PIECES_KEPT) };
  });
  effect(() => {
    if (!isOnShow() || parts.peek()) return;
    attempt(async () => {
      const { openClassroom } = await fetched(import("./classroom.tsx"));
      parts.value ??= openClassroom({ card, show, ownAnswer, workspace, rewind });
    });
  });
  return {
    isOnShow,
    isAttending: () => isOnShow() && workspace.welcome.value?.role !== "operator",
    isAsking: () => card.value !== undefined && !card.value.tally,
    status: () => parts.value?.status,
    banner: () => parts.value?.banner,
  };
};
