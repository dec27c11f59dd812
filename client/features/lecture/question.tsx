// The pieces of a question's card. A lesson, a recording and homework show them too.

import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { keyOf, labelOf, type Posed, scoreOf, type Tally } from "../../../core/features/lecture/cards.ts";
import { letterOf, listingOf, mark, MAX_ANSWER_LENGTH, plainAnswer } from "../../../core/text/answers.ts";
import { escapeLine, escapeText, grouped, plural } from "../../../core/text/mod.ts";
import type { Playback } from "../../timeline/playback.ts";
import { Button, classes, Icon, Submit, Tool, VERBATIM } from "../../ui/widgets.tsx";

interface QuestionProps {
  posed: Posed;
  tally: Tally | undefined;
  look?: string;
  /** They stand beside the title. */
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

export function Question({ posed, tally, look, tools, children }: QuestionProps): JSX.Element {
  const text = escapeText(posed.text);
  return (
    <section class={classes("panel question", look)} aria-label="Question" tabIndex={0}>
      <div class="row">
        <p class="asked" role="status">
          <b>{posed.choices ? text : tally ? "What did this print?" : "What will this print?"}</b>{" "}
          {!posed.choices && <code>{text}</code>}
        </p>
        <span class="push" />
        {tools}
      </div>
      {posed.program && <pre class="program" tabIndex={0}>{escapeText(posed.program.trimEnd())}</pre>}
      {children}
    </section>
  );
}

interface ChoicesProps {
  choices: string[];
  /** A letter. */
  chosen?: string;
  /** Without it they are only listed. */
  onChoose?(letter: string): void;
}

export function Choices({ choices, chosen, onChoose }: ChoicesProps): JSX.Element {
  return (
    <ol class="options" aria-label="Choices">
      {listingOf(choices.map(escapeLine)).map((label, i) => (
        <li key={i}>
          {onChoose
            ? <Button label={label} pressed={chosen === letterOf(i)} onClick={() => onChoose(letterOf(i))} />
            : label}
        </li>
      ))}
    </ol>
  );
}

/** For a text that is typed. */
export function AnswerField(
  { placeholder, onAnswer }: { placeholder: string; onAnswer(text: string): void },
): JSX.Element {
  const [draft, setDraft] = useState("");
  return (
    <form class="row">
      <input
        class="field mono"
        aria-label="Your answer"
        placeholder={placeholder}
        required
        maxLength={MAX_ANSWER_LENGTH}
        {...VERBATIM}
        enterkeyhint="send"
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      />
      <Submit label="Answer" look="primary" onSubmit={() => onAnswer(draft)} />
    </form>
  );
}

interface AnswerBoxProps {
  choices: string[] | undefined;
  /** The one that counts. */
  answer: string | undefined;
  /** A later one, which the server has not confirmed. */
  pending?: string;
  onAnswer(text: string): void;
}

export function AnswerBox({ choices, answer, pending, onAnswer }: AnswerBoxProps): JSX.Element {
  const [given, before, after] = pending === undefined
    ? [answer, "Your answer is", "You can still change it."]
    : [pending, "Sending", "It is not counted yet."];
  return (
    <>
      {choices
        ? (
          <form>
            <Choices choices={choices} chosen={given} onChoose={onAnswer} />
          </form>
        )
        : <AnswerField placeholder="text, nothing or error" onAnswer={onAnswer} />}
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
  posed: Posed;
  tally: Tally;
  /** This person's own. */
  answer: string | undefined;
  /** Bars are counted from 1. */
  onHide?(bar: number): void;
  /** They stand beside the score. */
  tools?: ComponentChildren;
}

export function Chart({ posed, tally, answer, onHide, tools }: ChartProps): JSX.Element {
  const { bars, others, why } = tally;
  const key = keyOf(posed, tally);
  const isRight = answer !== undefined && mark(answer, key)?.isRight;
  const most = Math.max(...bars.map(({ count }) => count));
  const hasAnswers = most > 0;
  const Label = posed.choices ? "span" : "code";
  return (
    <>
      <ol class="bars" aria-label="Answers">
        {bars.map((bar, i) => (
          <li key={i} class={classes("row", bar.isRight && "right")}>
            <span class="row bar" style={`--share:${100 * bar.count / Math.max(1, most)}%`}>
              <Label class={bar.isRight || posed.choices ? "" : "clip"}>{labelOf(bar.answer)}</Label>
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
          {answer !== undefined && key.answer === undefined && (
            <>
              You said <code>{answer}</code>.
            </>
          )}
          {answer !== undefined && key.answer !== undefined && (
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
  const { asked, posed, tally } = question;
  const answer = answers[asked];
  const give = (text: string) => setAnswers({ ...answers, [asked]: plainAnswer(text) });
  return (
    <Question key={asked} posed={posed} tally={tally}>
      {tally
        ? <Chart posed={posed} tally={tally} answer={answer} />
        : <AnswerBox choices={posed.choices} answer={answer} onAnswer={give} />}
    </Question>
  );
}
