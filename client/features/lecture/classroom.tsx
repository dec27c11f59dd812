// The room's question and the presentation, as the page shows them. It fetches this at the first of them.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { letterOf } from "../../../core/text/answers.ts";
import { escapeLine, plural } from "../../../core/text/mod.ts";
import { showJoinCode } from "../../keys/join_code.tsx";
import type { Playback } from "../../timeline/playback.ts";
import { ShownTerminal } from "../../timeline/shown_terminal.tsx";
import { attempt } from "../../ui/dialogs.tsx";
import { Button, Toggle, Tool } from "../../ui/widgets.tsx";
import { Following } from "./following.ts";
import { type Hall, isLeader, isLecturer, send, typeCommand } from "./hall.ts";
import { InterruptionNote, watchInterruptions } from "./interruption.tsx";
import { lead } from "./leading.ts";
import { AnswerBox, Chart, Choices, Question } from "./question.tsx";

export interface ClassroomParts {
  status: JSX.Element;
  banner: JSX.Element;
}

export function openClassroom(hall: Hall): ClassroomParts {
  const following = new Following(hall);
  const ended = watchInterruptions(hall);
  lead(hall);
  return {
    status: <PresenterBar hall={hall} following={following} />,
    banner: (
      <>
        <InterruptionNote hall={hall} ended={ended} />
        <QuestionCard hall={hall} />
        <PresentedTerminals hall={hall} />
      </>
    ),
  };
}

function PresenterBar({ hall, following }: { hall: Hall; following: Following }): JSX.Element | null {
  const show = hall.show.value;
  if (!show) return null;
  const { isOn } = following;
  const showCode = () => attempt(() => showJoinCode(hall.workspace.carrier.value));
  const type = (line: string) => attempt(() => typeCommand(hall, line));
  const [mayLead, leads] = [isLecturer(hall), isLeader(hall)];
  const { name = "" } = show.terminals.find(({ tid }) => tid === show.leader) ?? {};
  return (
    <section class="row presenter" aria-label="Presentation">
      <b>
        <span class="clip">{leads ? "You" : escapeLine(name)}</span> {leads ? "are" : "is"} presenting
      </b>
      {leads && <Button label="QR code" icon="code" look="quiet folds" onClick={showCode} />}
      {mayLead && !leads && (
        <Button
          label="Take over"
          look="quiet"
          hint="The class sees what you type here already. Then it follows this inspector too"
          onClick={() => type("present")}
        />
      )}
      {mayLead && <Button label="Stop" look="quiet" onClick={() => type("present off")} />}
      {!mayLead && (
        <Toggle
          label="Follow"
          icon={isOn.value ? "check" : undefined}
          look="follow"
          hint="Your inspector shows the tab, the file and the moment that the lecturer's shows"
          isOn={isOn}
        />
      )}
    </section>
  );
}

function PresentedTerminals({ hall }: { hall: Hall }): JSX.Element | null {
  const show = hall.show.value;
  if (!show || isLecturer(hall)) return null;
  const latest = show.texts.at(-1)?.tid;
  // One that was merely opened would take room from those in use.
  const used = show.terminals.filter(({ tid }) =>
    tid === show.leader || show.texts.some((text) => text.tid === tid)
  );
  return (
    <div class="panes shown presented">
      {used.map(({ tid, name }) => (
        <ShownTerminal
          key={tid}
          kind="Presented"
          thread={{ tid, name }}
          isLatest={tid === latest && used.length > 1}
          texts={show.texts.filter((text) => text.tid === tid)}
        />
      ))}
    </div>
  );
}

/** A box for a student, a count for the lecturer, and then the chart for both. */
function QuestionCard({ hall }: { hall: Hall }): JSX.Element | null {
  const [closed, setClosed] = useState<string>();
  const card = hall.card.value;
  // One who has closed the question still gets its tally.
  const stage = card && `${card.id} ${card.tally ? "revealed" : "open"}`;
  // On a phone the page may have been scrolled away from it.
  useLayoutEffect(() => {
    if (card) scrollTo(0, 0);
  }, [stage, closed]);
  // Its steps go with the question, or a projector would stay in the past while the lecture goes on.
  const [{ controls }, steps] = [hall.rewind, useRef<Playback | undefined>(undefined)];
  useLayoutEffect(() => {
    if (steps.current && steps.current === controls.playback.peek()) controls.goLive();
  }, [card?.id]);
  if (!card) return null;
  if (closed === stage) {
    return (
      <section class="panel folded" aria-label="Question">
        <span class="clip muted">{escapeLine(card.posed.text)}</span>
        <Button label="Show the question" look="quiet push" onClick={() => setClosed(undefined)} />
      </section>
    );
  }

  const { id, posed, tid, isOfLesson, count = 0, answer, tally } = card;
  const leads = isLecturer(hall);
  const hide = (bar?: number) => attempt(() => send(hall, { type: "hide", card: id, bar }));
  const reveal = (line: string) => attempt(() => typeCommand(hall, line, tid));
  const { stretch, cause } = tally ?? {};
  const openSteps = async () => {
    await hall.rewind.openStretch({ title: posed.text, stretch: stretch!, cause });
    steps.current = controls.playback.peek();
  };
  const stepThrough = stretch && (
    <Button label="Step through" icon="history" look="push" onClick={openSteps} />
  );
  const close = leads
    ? <Tool label="End the question for everyone" icon="close" onClick={() => hide()} />
    : <Tool label="Close the question" icon="close" onClick={() => setClosed(stage)} />;
  return (
    <Question key={id} posed={posed} tally={tally} look="live" tools={close}>
      {tally && (
        <Chart
          posed={posed}
          tally={tally}
          answer={answer}
          onHide={leads && !posed.choices ? hide : undefined}
          tools={stepThrough}
        />
      )}
      {!tally && leads && posed.choices && <Choices choices={posed.choices} />}
      {!tally && !leads && (
        <AnswerBox
          choices={posed.choices}
          answer={answer}
          pending={hall.ownAnswer.pending}
          onAnswer={(text) => hall.ownAnswer.give(text, card, hall.workspace.carrier.peek())}
        />
      )}
      {!tally && leads && (
        <div class="row wrap">
          <b class="count" role="status">{plural(count, "answer")}</b>
          <span class="push" />
          {isOfLesson
            ? <span class="muted">Step forward to reveal it.</span>
            : <Button label="Reveal" look="primary" onClick={() => reveal("reveal")} />}
        </div>
      )}
      {tally && leads && !isOfLesson && posed.choices && tally.choice === undefined && (
        <div class="row wrap marking" role="group" aria-label="Mark the right choice">
          <span class="muted">Mark as right:</span>
          {posed.choices.map((_, i) => (
            <Button
              key={i}
              label={letterOf(i)}
              onClick={() => reveal(`reveal ${letterOf(i)}`)}
            />
          ))}
        </div>
      )}
    </Question>
  );
}
