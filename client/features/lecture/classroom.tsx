// What the page fetches at the first question or presentation.

import type { JSX } from "preact";
import { Following } from "./following.ts";
import type { Hall } from "./hall.ts";
import { lead } from "./leading.ts";
import { PresentedTerminals, PresenterBar } from "./presented.tsx";
import { QuestionCard } from "./question_card.tsx";

export interface ClassroomParts {
  /** These stay in view during a lesson. */
  cards: JSX.Element;
  terminals: JSX.Element;
}

export function openClassroom(hall: Hall): ClassroomParts {
  const following = new Following(hall);
  lead(hall);
  return {
    cards: (
      <>
        <PresenterBar hall={hall} following={following} />
        <QuestionCard hall={hall} />
      </>
    ),
    terminals: <PresentedTerminals hall={hall} />,
  };
}
