// One question of homework: what it says, and the box for its answer or the verdict on it.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LessonPassage, Passage, Review, ShownProblem } from "../../../core/features/homework/frames.ts";
import { labelOf } from "../../../core/features/lecture/cards.ts";
import { escapeText } from "../../../core/text/mod.ts";
import { Note } from "../../timeline/markdown.tsx";
import { Printed } from "../../timeline/shown_terminal.tsx";
import { Button, classes, Icon } from "../../ui/widgets.tsx";
import { AnswerField, Choices } from "../lecture/question.tsx";

/** In pieces of text. More of what the student has seen already is folded away. */
const MOST_UNFOLDED = 40;

export function Statement({ shown, isAnswered }: { shown: ShownProblem; isAnswered: boolean }): JSX.Element {
  if ("passages" in shown) return <Passages passages={shown.passages} />;
  const { earlier, latest, posed: { text, choices, program }, prompt, rules } = shown;
  return (
    <>
      {earlier.length > 0 && (
        <details open={earlier.flat().length <= MOST_UNFOLDED}>
          <summary>What came before</summary>
          <Scenes scenes={earlier} />
        </details>
      )}
      <Scenes scenes={latest} />
      <p>
        <b>{choices ? escapeText(text) : "What will this print?"}</b>
        <span class="muted">&ensp;This follows {rules === "linux" ? "Linux" : "ThreadOS"}'s rules.</span>
      </p>
      {!choices && <Scenes scenes={[[prompt, { ...prompt, style: "plain", text: escapeText(text) }]]} />}
      {program && <Passages passages={[program.trimEnd().split("\n")]} />}
      {choices && isAnswered && <Choices choices={choices} />}
    </>
  );
}

function Passages({ passages }: { passages: Passage[] }): JSX.Element {
  return (
    <>
      {passages.map((passage, i) =>
        typeof passage === "string"
          ? <p key={i}>{escapeText(passage)}</p>
          : <pre key={i} class="code-lines" tabIndex={0}>{escapeText(passage.join("\n"))}</pre>
      )}
    </>
  );
}

function Scenes({ scenes }: { scenes: LessonPassage[] }): JSX.Element {
  return (
    <>
      {scenes.map((scene, i) =>
        typeof scene === "string" ? <Note key={i} text={scene} /> : (
          <pre key={i} class="code-lines wraps">
            <Printed texts={scene} />
          </pre>
        )
      )}
    </>
  );
}

export function AnswerPlace(
  { shown, tries, onAnswer }: { shown: ShownProblem; tries: number; onAnswer(text: string): void },
): JSX.Element {
  const [chosen, setChosen] = useState<string>();
  const choices = "posed" in shown ? shown.posed.choices : undefined;
  const caution = tries === 1 && "You have one try.";
  if (!choices) {
    const wanted = "posed" in shown ? "what it prints, in one line, or nothing, or error" : shown.wanted;
    return (
      <>
        <p class="muted">Answer with {wanted}. {caution}</p>
        <AnswerField placeholder="Your answer" onAnswer={onAnswer} />
      </>
    );
  }
  // An answer cannot be changed, so one touch must not give it.
  return (
    <>
      <Choices choices={choices} chosen={chosen} onChoose={setChosen} />
      {caution && <p class="muted">{caution}</p>}
      <Button label="Answer" look="primary" disabled={!chosen} onClick={() => onAnswer(chosen!)} />
    </>
  );
}

export function Verdict(
  { review: { given, isRight, isLate, feedback, note } }: { review: Review },
): JSX.Element {
  return (
    <>
      <p class={classes("row given", isRight ? "good" : "bad")}>
        <Icon name={isRight ? "check" : "close"} />
        <span>
          You answered <code>{labelOf(given)}</code>.{" "}
          {isLate ? "It came after the deadline, and is not counted." : "It is saved."}
        </span>
      </p>
      <Passages passages={feedback} />
      {note && <Note text={note} />}
    </>
  );
}
