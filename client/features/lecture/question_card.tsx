// The card of the room's question: a box for a student, a count for the lecturer, and then the chart for both.

import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { plural } from "../../../core/text/mod.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { Button } from "../../ui/widgets.tsx";
import { type Hall, isLecturer, send, typeCommand } from "./hall.ts";
import { AnswerForm, Chart, Question } from "./question.tsx";

export function QuestionCard({ hall }: { hall: Hall }): JSX.Element | null {
  const [closed, setClosed] = useState<string>();
  const card = hall.card.value;
  // One who has closed the question still gets its tally.
  const stage = card && `${card.id} ${card.tally ? "revealed" : "open"}`;
  // On a phone the page may have been scrolled down to the inspector.
  useLayoutEffect(() => void document.querySelector(".question.live")?.scrollIntoView({ block: "nearest" }), [
    stage,
  ]);
  if (!card || closed === stage) return null;

  const { id, command, tid, isOfLesson, count = 0, answer, tally } = card;
  const leads = isLecturer(hall);
  const hide = (bar?: number) => attempt(() => send(hall, { type: "hide", card: id, bar }));
  const { stretch, cause } = tally ?? {};
  const stepThrough = stretch && (
    <Button
      label="Step through"
      icon="history"
      look="push"
      onClick={() => hall.rewind.openStretch({ title: command, stretch, cause })}
    />
  );
  const close = (
    <Button
      label={leads ? "End the question for everyone" : "Close the question"}
      icon="close"
      look="quiet bare"
      onClick={() => leads ? hide() : setClosed(stage)}
    />
  );
  return (
    <Question key={id} command={command} tally={tally} look="live" tools={close}>
      {tally && <Chart tally={tally} answer={answer} onHide={leads ? hide : undefined} tools={stepThrough} />}
      {!tally && !leads && (
        <AnswerForm
          answer={answer}
          pending={hall.ownAnswer.pending}
          onAnswer={(text) => hall.ownAnswer.give({ card: id, text }, hall.workspace.carrier.peek())}
        />
      )}
      {!tally && leads && (
        <div class="row wrap">
          <b class="count" role="status">{plural(count, "answer")}</b>
          <span class="push" />
          {isOfLesson ? <span class="muted">Step forward to reveal it.</span> : (
            <Button
              label="Reveal"
              look="primary"
              onClick={() => attempt(() => typeCommand(hall, "reveal", tid))}
            />
          )}
        </div>
      )}
    </Question>
  );
}
