// A card as text, for a terminal that has no page around it.

import { escapeLine, escapeText, plural, quote } from "../../text/mod.ts";
import { type Card, labelOf, scoreOf, type Tally } from "./cards.ts";

const LONGEST_BAR = 20;

export function cardText({ by, command, count, answer, tally }: Card): string {
  if (tally) return chartText(tally);
  const lines = [`${escapeLine(by)} asks: what will this print?`, `  ${escapeText(command)}`];
  if (count !== undefined) lines.push(`${plural(count, "answer")} so far. Type reveal to run it.`);
  else if (answer === undefined) lines.push("Type answer and your prediction.");
  if (answer !== undefined) lines.push(`Your answer is ${quote(answer)}.`);
  return `${lines.join("\n")}\n`;
}

function chartText(tally: Tally): string {
  const { bars, others, why } = tally;
  const most = Math.max(1, bars[0].count);
  const width = String(most).length;
  const lines = bars.map(({ answer, count, isRight }, i) => {
    const bar = "#".repeat(Math.ceil(LONGEST_BAR * count / most)).padEnd(LONGEST_BAR);
    return `${i + 1}. ${bar} ${String(count).padStart(width)} ${isRight ? "right" : "wrong"}  ${
      labelOf(answer)
    }`;
  });
  if (others > 0) lines.push(`and ${plural(others, "other answer")}`);
  return `${[...lines, scoreOf(tally), ...why].join("\n")}\n`;
}
