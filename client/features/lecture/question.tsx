// The pieces of a question's card. A lesson and a recording show them too.

import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { labelOf, scoreOf, type Tally } from "../../../core/features/lecture/cards.ts";
import { MAX_ANSWER_LENGTH, plainAnswer } from "../../../core/text/answers.ts";
import { escapeLine, escapeText, grouped, plural } from "../../../core/text/mod.ts";
import type { Playback } from "../../timeline/playback.ts";
import { classes, Icon, Submit, Tool, VERBATIM } from "../../ui/widgets.tsx";

interface QuestionProps {
  command: string;
  tally: Tally | undefined;
  look?: string;
  /** They stand beside the title. */
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

export function Question({ command, tally, look, tools, children }: QuestionProps): JSX.Element {
  return (
    <section class={classes("panel question", look)} aria-label="Question" tabIndex={0}>
      <div class="row">
        <p class="asked" role="status">
          <b>{tally ? "What did this print?" : "What will this print?"}</b> <code>{escapeText(command)}</code>
        </p>
        <span class="push" />
        {tools}
      </div>
      {children}
    </section>
  );
}

interface AnswerFormProps {
  /** The one that counts. */
  answer: string | undefined;
  /** A later one, which the server has not confirmed. */
  pending?: string;
  onAnswer(text: string): void;
}

export function AnswerForm({ answer, pending, onAnswer }: AnswerFormProps): JSX.Element {
  const [draft, setDraft] = useState("");
  const [given, before, after] = pending === undefined
    ? [answer, "Your answer is", "You can still change it."]
    : [pending, "Sending", "It is not counted yet."];
  return (
    <>
      <form class="row">
        <input
          class="field mono"
          aria-label="Your answer"
          placeholder="text, nothing or error"
          required
          maxLength={MAX_ANSWER_LENGTH}
          {...VERBATIM}
          enterkeyhint="send"
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        />
        <Submit label="Answer" look="primary" onSubmit={() => onAnswer(draft)} />
      </form>
      <p class="muted" role="status">
        {given !== undefined && (
          <>
            {before} <code>{labelOf(given)}</code>. {after}
          </>
        )}
      </p>
    </>
  );
}

interface ChartProps {
  tally: Tally;
  /** This person's own. */
  answer: string | undefined;
  /** Bars are counted from 1. */
  onHide?(bar: number): void;
  /** They stand beside the score. */
  tools?: ComponentChildren;
}

export function Chart({ tally, answer, onHide, tools }: ChartProps): JSX.Element {
  const { bars, others, accepted, why } = tally;
  const isRight = answer !== undefined && accepted.includes(answer);
  const hasAnswers = bars[0].count > 0;
  return (
    <>
      <ol class="bars" aria-label="Answers">
        {bars.map((bar, i) => (
          <li key={i} class={classes("row", bar.isRight && "right")}>
            <span class="row bar" style={`--share:${100 * bar.count / Math.max(1, bars[0].count)}%`}>
              <code class={bar.isRight ? "" : "clip"}>{labelOf(bar.answer)}</code>
              {bar.isRight && (
                <span class="row mark">
                  <Icon name="check" /> right
                </span>
              )}
              {hasAnswers && <b class="push">{grouped(bar.count)}</b>}
            </span>
            {onHide && (
              <Tool
                label={`Hide answer ${i + 1}`}
                icon="hidden"
                disabled={bar.isRight || bar.answer === null}
                onClick={() => onHide(i + 1)}
              />
            )}
          </li>
        ))}
      </ol>
      <div class="row score">
        <p>
          {hasAnswers && <b>{`${scoreOf(tally)} `}</b>}
          {others > 0 && `${plural(others, "rarer answer")} ${others === 1 ? "has" : "have"} no bar. `}
          {answer !== undefined && (
            <span class={isRight ? "own right" : "own"}>
              You said <code>{labelOf(answer)}</code>, which is {isRight ? "right" : "not right"}.
            </span>
          )}
        </p>
        {tools}
      </div>
      {why.length > 0 && <p class="why">{escapeLine(why.join(" "))}</p>}
    </>
  );
}

/** For someone who plays a lesson alone. The answer stays in the page. */
export function LessonQuestion({ playback }: { playback: Playback }): JSX.Element | null {
  const [answers, setAnswers] = useState<Record<number, string>>({});
  const { question } = playback;
  if (!question) return null;
  const { asked, command, tally } = question;
  const answer = answers[asked];
  const give = (text: string) => setAnswers({ ...answers, [asked]: plainAnswer(text) });
  return (
    <Question key={asked} command={command} tally={tally}>
      {tally ? <Chart tally={tally} answer={answer} /> : <AnswerForm answer={answer} onAnswer={give} />}
    </Question>
  );
}
