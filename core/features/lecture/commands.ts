// The commands of a lecture: `ask`, `answer`, `reveal` and `present`.
// They print no chart for a person. On the card an unkind answer can be hidden, and in a terminal it would stay.

import { STDOUT } from "../../kernel/terminal.ts";
import { PARTICIPANT } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import { type Command, command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { isMovedForGood } from "../../shell/io.ts";
import { choice, count, flag, option, optional, text, words } from "../../shell/params.ts";
import { listingOf } from "../../text/answers.ts";
import { escapeText, quote, utf8 } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { cardText, type Posed, scoreOf } from "./cards.ts";
import { PODIUM } from "./podium.ts";
import { POLLS, type Polls } from "./polls.ts";
import { poseChoices, poseCommand, requireSameProgram } from "./posing.ts";
import { runAndWatch } from "./revelation.ts";

function lectureOf(invocation: Invocation): { polls: Polls; session: Session; printsCards: boolean } {
  const { session } = invocation.service(PARTICIPANT);
  return {
    polls: invocation.service(POLLS),
    session,
    printsCards: session.prints?.includes("card") ?? false,
  };
}

function isForPerson({ toPerson, shell, frame }: Invocation): boolean {
  return toPerson || (shell.audience !== undefined && isMovedForGood(STDOUT, frame));
}

/** A question may be about a file that the thread has made its output. What these commands say must stay out of it. */
function sparingFiles({ run, ...command }: Command): Command {
  return {
    ...command,
    async run(args, invocation) {
      const text = await run(args, invocation) as string | undefined;
      if (!text || !isMovedForGood(STDOUT, invocation.frame)) return text;
      invocation.shell.print(STDOUT, utf8(text));
    },
  };
}

const ask = command({
  name: "ask",
  summary: "ask everyone what a command will print, or to choose, for the operator",
  details: "Nothing runs until reveal. Pipes and redirections belong to COMMAND; quote it to use ; or &&.\n" +
    "Without COMMAND it shows the question, to anyone.",
  params: {
    ends: flag("--end", "take the card away from everyone"),
    hasChoices: {
      ...flag("--choices", "in place of COMMAND come a question and its choices, each in quotes"),
      runsNothing: true,
    },
    given: words("COMMAND"),
  },
  takesPipeline: true,
  async run({ ends, hasChoices, given }, invocation) {
    const { polls, session, printsCards } = lectureOf(invocation);
    const asks = hasChoices || given.length > 0;
    if (ends && asks) throw new UsageError("--end takes no COMMAND");
    if (!ends && !asks) {
      const card = polls.cardFor(session);
      if (!card) return "There is no question now.\n";
      return card.tally && isForPerson(invocation) ? `${scoreOf(card.tally)}\n` : cardText(card);
    }
    invocation.view.requireOperator(ends ? "end a question" : "ask the class");
    if (ends) return polls.end();
    const posed = hasChoices ? poseChoices(given) : await poseCommand(given.join(" "), invocation);
    polls.ask(posed, session);
    // Choices would stand on the screen a third time, after the card and the line that was typed.
    if (isForPerson(invocation) && (printsCards || posed.choices)) return;
    const lines = posed.choices
      ? [posed.text, ...listingOf(posed.choices)]
      : [`What will this print?  ${posed.text}`];
    return `${escapeText(lines.join("\n"))}\n`;
  },
});

const answer = command({
  name: "answer",
  summary: "answer the question that the class was asked",
  details: "You may answer again until it is revealed. Nobody sees who said what.\n" +
    "Spaces and quotes around TEXT do not matter. The answers nothing and error mean what they say.\n" +
    "As with echo, quote a TEXT that has such signs as * > or $.",
  params: { given: text("TEXT") },
  run({ given }, invocation) {
    const { polls, session } = lectureOf(invocation);
    polls.answer(given, session);
    return `Your answer is ${quote(polls.cardFor(session)!.answer!)}.\n`;
  },
});

const reveal = command({
  name: "reveal",
  summary: "run the question's command and show everyone the answers, for the operator",
  details: "The command really runs, once, in the thread that asked.\n" +
    "After a question with choices, CHOICE is the letter of the right one. Without it, none is marked.",
  params: {
    hidden: option("--hide", { ...count("BAR"), help: "afterwards: hide the words of this bar" }),
    choice: optional(text("CHOICE")),
  },
  async run({ hidden, choice }, invocation) {
    const { polls, session, printsCards } = lectureOf(invocation);
    invocation.view.requireOperator("reveal an answer");
    if (hidden !== undefined) return polls.hide(hidden);
    const run = (posed: Posed) => {
      requireSameProgram(posed, invocation);
      return runAndWatch(posed.text, invocation);
    };
    await polls.reveal(session, { run, choice });
    const card = polls.cardFor(session);
    if (!card?.tally) return;
    const { stretch } = card.tally;
    if (stretch) invocation.shell.audience?.offer({ kind: "card", title: card.posed.text, stretch });
    if (!isForPerson(invocation)) return `\n${cardText(card)}`;
    if (card.count && !printsCards) invocation.remark(scoreOf(card.tally));
  },
});

const present = command({
  name: "present",
  summary: "show the operator's terminals and inspector to everyone",
  details: "They see what is typed and printed from now on, but no links, keys or marks.\n" +
    "They follow the inspector of the page in which present was typed last.",
  params: { state: optional(choice(["on", "off"])) },
  run({ state = "on" }, invocation) {
    const podium = invocation.service(PODIUM);
    invocation.view.requireOperator("present");
    if (state === "off") return podium.stop();
    podium.present(invocation.service(PARTICIPANT).session);
    return paragraph("Everyone sees your terminals now. present off ends that.", {
      columns: invocation.columns,
    });
  },
});

export const LECTURE_COMMANDS: Command[] = [ask, answer, reveal, present]
  .map((command) => ({ ...sparingFiles(command), needsOthers: true }));
