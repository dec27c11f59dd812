// A question of a lesson, for someone who plays it alone. The answer stays in the page.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { plainAnswer } from "../../../core/text/answers.ts";
import type { Playback } from "../../timeline/playback.ts";
import { AnswerForm, Chart, Question } from "./question.tsx";

export function LessonQuestion({ playback }: { playback: Playback }): JSX.Element | null {
  const [answers, setAnswers] = useState<Record<number, string>>({});
  const { question } = playback;
  if (!question) return null;
  const { asked, command, tally } = question;
  const answer = answers[asked];
  return (
    <Question key={asked} command={command} tally={tally}>
      {tally ? <Chart tally={tally} answer={answer} /> : (
        <AnswerForm
          answer={answer}
          onAnswer={(text) => setAnswers({ ...answers, [asked]: plainAnswer(text) })}
        />
      )}
    </Question>
  );
}
