// Starts a student's homework: a plain page with one question at a time. It joins no room.

import { type JSX, render } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { HomeworkProgress, StudentView } from "../../../core/features/homework/frames.ts";
import { escapeLine } from "../../../core/text/mod.ts";
import { CopyButton } from "../../ui/copy_button.tsx";
import { ask, Dialogs } from "../../ui/dialogs.tsx";
import { Looks } from "../../ui/looks.tsx";
import { Button, classes, Submit, Warning } from "../../ui/widgets.tsx";
import { Picture } from "./picture.tsx";
import { AnswerPlace, Statement, Verdict } from "./problem.tsx";
import { StudentLink } from "./student_link.ts";
import { localTime } from "./time.ts";
import { StudentWork } from "./work.ts";

const work = new StudentWork(new StudentLink(location.hash));

function HomeworkPage(): JSX.Element {
  const [view, needsName] = [work.view.value, work.needsName.value];
  const lab = view?.progress.lab ?? needsName;
  return (
    <main class="homework" aria-busy={work.isBusy.value}>
      <header class="row">
        <h1>Homework {lab}</h1>
        <span class="push" />
        <Looks />
      </header>
      {view ? <Questions view={view} /> : needsName ? <NameForm /> : <Failure mayRetry />}
      <Dialogs />
    </main>
  );
}

function Failure({ mayRetry }: { mayRetry?: boolean }): JSX.Element | null {
  const [failure, place] = [work.failure.value, useRef<HTMLParagraphElement>(null)];
  useLayoutEffect(() => place.current?.scrollIntoView({ block: "nearest" }), [failure]);
  return !failure ? null : (
    <>
      <p class="given bad" role="alert" ref={place}>{escapeLine(failure)}</p>
      {mayRetry && <Button label="Try again" onClick={() => work.goOn()} />}
    </>
  );
}

function NameForm(): JSX.Element {
  const [name, setName] = useState("");
  return (
    <form class="panel sheet">
      <label for="name">
        <b>Your name</b>, as your instructor knows it
      </label>
      <div class="row">
        <input
          id="name"
          class="field"
          autocomplete="name"
          required
          onInput={({ currentTarget }) => setName(currentTarget.value)}
        />
        <Submit label="Start" look="primary" onSubmit={() => work.giveName(name)} />
      </div>
      <Failure />
      <p class="muted">You give it once. You then get a link of your own, which this browser remembers.</p>
    </form>
  );
}

function Questions({ view }: { view: StudentView }): JSX.Element {
  const { progress, asked, review } = view;
  const place = review ? `answer ${review.attempt}` : `question ${progress.attempts}`;
  const [heading, verdict] = [useRef<HTMLHeadingElement>(null), useRef<HTMLDivElement>(null)];
  // The box that had the focus has gone. A screen reader and a phone's window both go on from here.
  useLayoutEffect(() => {
    if (!review) scrollTo(0, 0);
    (verdict.current ?? heading.current)!.focus({ preventScroll: true });
    verdict.current?.scrollIntoView({ block: "start" });
  }, [place]);
  const again = asked && asked.tryNumber > 1 ? `, try ${asked.tryNumber} of ${asked.tries}` : "";
  return (
    <>
      <Standing progress={progress} current={asked?.question} />
      <section class="panel sheet">
        <h2 ref={heading} tabIndex={-1}>
          {asked ? `Question ${asked.question} of ${progress.count}${again}` : "It is handed in"}
        </h2>
        {asked
          ? (
            <Statement
              key={`${asked.question} ${asked.tryNumber}`}
              shown={asked.shown}
              isAnswered={Boolean(review)}
            />
          )
          : (
            <p>
              Your mark is {progress.mark} of {progress.count}. {progress.done.some(({ isLate }) => isLate) &&
                "Answers after the deadline are not counted. "}Press a number above to see that answer again.
            </p>
          )}
        {asked && !review && (
          <div key={place} class="part">
            {work.isLate.value && (
              <Warning icon="wait">
                The deadline has passed. You can still answer, but it is not counted.
              </Warning>
            )}
            <AnswerPlace shown={asked.shown} tries={asked.tries} onAnswer={(text) => work.answer(text)} />
          </div>
        )}
        {review && (
          <div class="part" ref={verdict} tabIndex={-1} role="group" aria-label="Verdict">
            <Verdict review={review} />
          </div>
        )}
        {!review && <Failure />}
      </section>
      {review && <Picture key={review.attempt} load={() => work.link.picture(review.attempt)} />}
      {review && (
        <div class="part onward">
          <Failure />
          <Button label={nextLabel(view)} look="primary" onClick={() => work.goOn()} />
        </div>
      )}
      {work.link.isRemembered && <OwnLink student={progress.student} />}
    </>
  );
}

function nextLabel({ progress: { done, count }, asked }: StudentView): string {
  return done.length === count
    ? "See your mark"
    : done.length < asked!.question
    ? "Try a similar question"
    : "Next question";
}

function Standing(
  { progress, current }: { progress: HomeworkProgress; current: number | undefined },
): JSX.Element {
  const { student, isTrial, due, count, done } = progress;
  return (
    <>
      <p>
        <b>{isTrial ? "This trial is in no report" : escapeLine(student)}</b>. {due
          ? (
            <>
              {work.isLate.value ? "It was due" : "It is due"} <time dateTime={due}>{localTime(due)}</time>.
            </>
          )
          : "There is no deadline."}
      </p>
      <ol class="row wrap steps" aria-label={`${done.length} of ${count} done`}>
        {Array.from({ length: count }, (_, i) => {
          const last = done[i];
          const state = !last ? "open" : `${last.isRight ? "right" : "wrong"}${last.isLate ? ", late" : ""}`;
          return (
            <li key={i}>
              <button
                type="button"
                class={classes(last && (last.isLate ? "warning" : last.isRight ? "good" : "bad"))}
                aria-label={`Question ${i + 1}: ${state}`}
                aria-current={i + 1 === current ? "step" : undefined}
                disabled={i > done.length}
                onClick={() => last ? work.review(last.attempt) : work.goOn()}
              >
                {i + 1}
                {last && (last.isRight ? " ✓" : " ✗")}
              </button>
            </li>
          );
        })}
      </ol>
    </>
  );
}

function OwnLink({ student }: { student: string }): JSX.Element {
  const leave = async () => {
    const body = `This browser forgets the link of ${
      escapeLine(student)
    }. Their instructor can give it to them again.`;
    if (!await ask({ title: "Start as someone else?", body, choices: { forget: "Forget it" } })) return;
    work.link.forget();
    await work.goOn();
  };
  return (
    <footer class="part">
      <p class="muted">Your own link opens this homework on another device. Give it to nobody else.</p>
      <div class="row wrap">
        <CopyButton label="Copy your link" url={work.link.url} />
        <Button label="I am someone else" look="quiet" onClick={leave} />
      </div>
    </footer>
  );
}

document.title = "Homework · ThreadOS Live";
// Another link in the same tab changes only the fragment.
addEventListener("hashchange", () => location.reload());
render(<HomeworkPage />, document.getElementById("app")!);
work.goOn();
