// A room as a lecture hall: its question, and its presentation.

import type { Key } from "../../base/services.ts";
import { SystemError } from "../../fs/errors.ts";
import { type Feature, onFrame } from "../../room/feature.ts";
import type { Participant } from "../../room/room.ts";
import type { Answer, Exchange } from "../../room/routes/exchange.ts";
import { CardFrame, cardText, CLASS_FRAMES } from "./cards.ts";
import { LECTURE_COMMANDS } from "./commands.ts";
import { PODIUM, Podium } from "./podium.ts";
import { POLLS, Polls } from "./polls.ts";
import { LookFrame } from "./show.ts";

const MAX_PRESENTED_BYTES = 4 * 1024 * 1024;
const { answer, hide, pose, settle } = CLASS_FRAMES;

export const lecture: Feature = {
  commands: () => ({ Class: LECTURE_COMMANDS }),
  open: (room) => room.services.provide(POLLS, new Polls(room)).provide(PODIUM, new Podium(room)),
  frames: [
    onFrame(
      answer,
      ({ card, text, at }, { room, session }) =>
        room.services.find(POLLS)!.requireCurrent(card).answer(text, session, at),
    ),
    onFrame(hide, ({ card, bar }, from) => {
      const polls = forLecturer(from, POLLS).requireCurrent(card);
      return bar === undefined ? polls.end() : polls.hide(bar);
    }),
    onFrame(LookFrame, ({ viewpoint }, from) => forLecturer(from, PODIUM).presentation?.lookAt(viewpoint)),
    onFrame(
      pose,
      ({ posed }, from) => forLecturer(from, POLLS).ask(posed, from.session, { isOfLesson: true }),
    ),
    onFrame(
      settle,
      ({ card, revelation }, from) => forLecturer(from, POLLS).requireCurrent(card).settle(revelation),
    ),
  ],
  routes: [
    { method: "PUT", path: "presented", answer: takeTimeline },
    { method: "GET", path: "presented", answer: giveTimeline },
  ],
  attend(client, { print }) {
    let shown: string | undefined;
    client.on(CardFrame, ({ card }) => {
      // The rest of it changes with each answer.
      const news = card && JSON.stringify([card.id, card.tally]);
      if (news && news !== shown) print(cardText(card));
      shown = news ?? shown;
    });
  },
  prints: ["card"],
};

function forLecturer<T>({ room, session }: Participant, key: Key<T>): T {
  session.shell.view.requireOperator("lead the class");
  return room.services.find(key)!;
}

/** The lecturer's page hands in a presented timeline that is not the room's own. */
async function takeTimeline(exchange: Exchange): Promise<Answer> {
  exchange.requireOperator("present");
  const packed = await exchange.receive({ most: MAX_PRESENTED_BYTES, of: "presented steps" });
  await exchange.takeTurnToWrite();
  const { room, account } = exchange.sender;
  const { presentation } = room.services.find(PODIUM)!;
  if (!presentation) throw new SystemError("EINVAL", "nobody is presenting; type present first");
  return { json: { name: presentation.keepTimeline(packed, account.memory.reserve()) } };
}

function giveTimeline({ sender: { room }, request }: Exchange): Answer {
  const bytes = room.services.find(PODIUM)!.presentation?.timelineNamed(request.query.name);
  if (bytes) return { name: "timeline", bytes };
  throw new SystemError("ENOENT", "the lecturer no longer presents those steps");
}
