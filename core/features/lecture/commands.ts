// The commands of a lecture: `ask`, `answer`, `reveal` and `present`.
// They print no chart for a person. On the card an unkind answer can be hidden, and in a terminal it would stay.

import { PARTICIPANT } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import { type Command, command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { parse, TYPED } from "../../shell/language/parser.ts";
import { literalOf } from "../../shell/language/syntax.ts";
import { choice, count, flag, option, optional, text } from "../../shell/params.ts";
import { escapeText, quote } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { cardText, scoreOf } from "./cards.ts";
import { PODIUM } from "./podium.ts";
import { POLLS, type Polls } from "./polls.ts";
import { checkSyntax, runAndWatch } from "./revelation.ts";

function lectureOf(invocation: Invocation): { polls: Polls; session: Session; printsCards: boolean } {
  const { session } = invocation.service(PARTICIPANT);
  return {
    polls: invocation.service(POLLS),
    session,
    printsCards: session.prints?.includes("card") ?? false,
  };
}

/** One that shows only when it runs, such as in a file, is refused then. */
function refusePrivateCommands(line: string, { shell }: Invocation): void {
  for (const { words } of parse(line, TYPED).commands) {
    const [first = "", second] = words.slice(0, 2).map(literalOf);
    const command = shell.manual.named(first) ?? shell.manual.named(`${first} ${second}`);
    if (command?.isPrivate) {
      throw new UsageError(`what ${command.name} prints is private, so it cannot be asked`);
    }
  }
}

const ask = command({
  name: "ask",
  summary: "ask everyone what a command will print, for the operator",
  details: "Nothing runs until reveal. Pipes and redirections belong to COMMAND; quote it to use ; or &&.\n" +
    "Without COMMAND it shows the question, to anyone.",
  params: { ends: flag("--end", "take the card away from everyone"), line: optional(text("COMMAND")) },
  takesPipeline: true,
  async run({ ends, line }, invocation) {
    const { polls, session, printsCards } = lectureOf(invocation);
    if (ends && line !== undefined) throw new UsageError("--end takes no COMMAND");
    if (!ends && line === undefined) {
      const card = polls.cardFor(session);
      if (!card) return "There is no question now.\n";
      return card.tally && invocation.toPerson ? `${scoreOf(card.tally)}\n` : cardText(card);
    }
    invocation.view.requireOperator(ends ? "end a question" : "ask the class");
    if (line === undefined) return polls.end();
    if (line.trim() === "") throw new UsageError("COMMAND is empty");
    await checkSyntax(line, invocation.frame);
    refusePrivateCommands(line, invocation);
    polls.ask(line, session);
    if (invocation.toPerson && printsCards) return;
    return `What will this print?  ${escapeText(line)}\n`;
  },
});

const answer = command({
  name: "answer",
  summary: "say what the question's command will print",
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
  details: "The command really runs, once, in the thread that asked.",
  params: { hidden: option("--hide", { ...count("BAR"), help: "afterwards: hide the words of this bar" }) },
  hasChildren: true,
  async run({ hidden }, invocation) {
    const { polls, session, printsCards } = lectureOf(invocation);
    invocation.view.requireOperator("reveal an answer");
    if (hidden !== undefined) return polls.hide(hidden);
    await polls.reveal((line) => runAndWatch(line, invocation), session);
    const card = polls.cardFor(session);
    if (!card?.tally) return;
    const { stretch } = card.tally;
    if (stretch) invocation.shell.audience?.offer({ kind: "card", title: card.command, stretch });
    if (!invocation.toPerson) return `\n${cardText(card)}`;
    if (card.count && !printsCards) invocation.remark(scoreOf(card.tally));
  },
});

const present = command({
  name: "present",
  summary: "show the operator's terminals and inspector to everyone",
  details: "They see what is typed and printed from now on, but no links, keys or marks.",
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
  .map((command) => ({ ...command, needsOthers: true }));
