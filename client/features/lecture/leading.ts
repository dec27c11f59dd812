// While the lecturer presents, this page tells the server where they look, and puts a lesson's questions to the class.

import { computed, effect, type ReadonlySignal, untracked } from "@preact/signals";
import type { Card, Tally } from "../../../core/features/lecture/cards.ts";
import { lastToShow } from "../../../core/features/lecture/show.ts";
import { copyForOthers } from "../../../core/timeline/recording.ts";
import { packTimeline, stretchOf, type Timeline } from "../../../core/timeline/timeline.ts";
import { Transfers } from "../../page/transfers.tsx";
import type { Playback } from "../../timeline/playback.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { type Hall, isLeader, send } from "./hall.ts";

export function lead(hall: Hall): void {
  /** The id of the show, while this page leads it and is online. */
  const leading = computed(() =>
    isLeader(hall) && hall.workspace.carrier.value ? hall.show.value?.id : undefined
  );
  shareViewpoint(hall, leading);
  poseQuestions(hall, leading);
}

function shareViewpoint(hall: Hall, leading: ReadonlySignal<string | undefined>): void {
  const { controls } = hall.rewind;
  let shared:
    | { playback: Playback; show: string; last: number; name: Promise<string | undefined> }
    | undefined;
  let latest = 0;
  effect(() => {
    const show = leading.value;
    // Another page may lead meanwhile, and hand in a timeline of its own.
    if (!show) return void (shared = undefined);
    const [number, playback] = [++latest, controls.playback.value];
    const chosen = { tab: controls.choices.tab.value, file: controls.choices.file.value };
    const position = playback?.position.value;
    // The class has the room's history. It lacks a lesson, a test run, a crash or a race.
    const isOwn = playback !== undefined && !playback.origin;
    const last = isOwn ? lastToShow(playback.timeline, position!) : 0;
    if (isOwn && (shared?.playback !== playback || shared.show !== show || shared.last !== last)) {
      const steps = stretchOf(playback.timeline, { first: playback.timeline.first, last });
      shared = { playback, show, last, name: untracked(() => handIn(hall, steps, shared?.name)) };
    }
    Promise.resolve(isOwn ? shared!.name : undefined).then((timeline) => {
      if (number !== latest || !leading.peek()) return;
      send(hall, {
        type: "look",
        viewpoint: isOwn && !timeline ? chosen : { ...chosen, position, timeline },
      });
    });
  });
}

/** Returns the server's name for the timeline. The server keeps the last to arrive, so it waits for the one `before`. */
async function handIn(
  { workspace }: Hall,
  timeline: Timeline,
  before: Promise<unknown> | undefined,
): Promise<string | undefined> {
  // A race is stepped by its lecturer alone, and a lesson's questions reach the class as cards.
  const kind = timeline.kind === "race" ? "lesson" : timeline.kind;
  let name: string | undefined;
  await before;
  await attempt(async () => {
    const shown = copyForOthers({ ...timeline, kind, questions: [] });
    const answer = await new Transfers(workspace.carrier.peek())
      .json<{ name: string }>("presented", { action: ["present", "these steps"], body: packTimeline(shown) });
    name = answer.name;
  });
  return name;
}

function poseQuestions(hall: Hall, leading: ReadonlySignal<string | undefined>): void {
  let posed: { playback: Playback; asked: number } | undefined;
  let show: string | undefined;
  effect(() => {
    if (!leading.value) return;
    const [playback, card] = [hall.rewind.controls.playback.value, hall.card.value];
    // The question may have ended with an earlier presentation.
    if (show !== leading.value && !card?.isOfLesson) posed = undefined;
    show = leading.value;
    const question = playback?.question;
    const isPosed = posed?.playback === playback && posed?.asked === question?.asked;
    const own = posed && card?.isOfLesson ? card : undefined;
    if (question && !question.tally && !isPosed) {
      posed = { playback: playback!, asked: question.asked };
      send(hall, { type: "pose", posed: question.posed });
    } else if (
      own && isPosed && question?.tally && own.posed.text === question.posed.text &&
      isNews(question.tally, own)
    ) {
      const { printed, stderr, why, choice } = question.tally;
      send(hall, { type: "settle", card: own.id, revelation: { printed, stderr, why, choice } });
    } else if (
      own?.tally && (playback !== posed!.playback || playback.position.value > posed!.asked) && !question
    ) {
      posed = undefined;
      send(hall, { type: "hide", card: own.id });
    }
  });
}

/** The right choice may be named after the chart has been shown. */
function isNews({ choice }: Tally, { tally }: Card): boolean {
  return !tally || (choice !== undefined && choice !== tally.choice);
}
