// What a race has found, as text and as JSON. Both come in pieces, since there may be thousands of outcomes.

import { paragraph, USUAL_COLUMNS } from "../../prose.ts";
import { Status } from "../../shell/errors.ts";
import { columnWidths, escapeLine, grouped, hex, plural, type Row, table } from "../../text.ts";
import type { Findings } from "./findings.ts";
import { sentenceOf } from "./labels.ts";
import { scheduleText } from "./schedule.ts";

const ROWS_AT_ONCE = 32;
const ERRORS_SHOWN = 5;

export interface Report {
  stdout: Iterable<string>;
  stderr: string;
  status: number;
}

interface Form {
  json: boolean;
  columns?: number;
}

export function reportOf(findings: Findings, { json, columns }: Form): Report {
  const { outcomes, gaveUp, wasInterrupted, errors, status } = findings;
  // A program that could not start has no outcome worth the name.
  const hasFailed = Boolean(status) && errors.length > 0 && !outcomes[0].stdout &&
    outcomes[0].files.length === 0;
  return {
    stdout: json ? asJson(findings) : outcomes.length === 0 || hasFailed ? [] : asText(findings, columns),
    stderr: complaintsOf(findings, { json, columns }),
    status: wasInterrupted ? Status.interrupted : gaveUp ? Status.failed : hasFailed ? status! : Status.ok,
  };
}

function complaintsOf(findings: Findings, { json, columns }: Form): string {
  const { outcomes, gaveUp, wasInterrupted, errors, status } = findings;
  // A list in words says this itself.
  if (gaveUp && !wasInterrupted && (json || outcomes.length === 0)) {
    return paragraph(`race: ${outcomes.length > 0 ? "the list is not complete: " : ""}${gaveUp}`, {
      columns,
    });
  }
  const shown = errors.slice(0, ERRORS_SHOWN).map((line) => `${escapeLine(line).toWellFormed()}\n`).join("");
  if (status !== undefined) return shown;
  if (json || !shown) return "";
  const heading = "Errors are no part of an outcome, but these came in each order that was compared:";
  return paragraph(heading, { columns }) + shown;
}

function* asJson({ outcomes, gaveUp }: Findings): Generator<string> {
  yield `{"complete": ${!gaveUp}, ${gaveUp ? `"reason": ${json(gaveUp)}, ` : ""}"outcomes": [`;
  for (const [i, { stdout, files, deadlock, schedule }] of outcomes.entries()) {
    const outcome = { stdout, files: Object.fromEntries(files), deadlock, schedule: scheduleText(schedule) };
    yield `${i > 0 ? ", " : ""}${json(outcome)}`;
  }
  yield "]}\n";
}

/** A terminal would show an invisible character in its own way, and the result would be no JSON. */
function json(data: unknown): string {
  const asEscapes = (char: string) => char.replace(/./gs, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  return JSON.stringify(data).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, asEscapes);
}

function* asText(findings: Findings, columns?: number): Generator<string> {
  const { outcomes, shared, isCut, gaveUp, moves } = findings;
  const say = (text: string) => paragraph(text, { columns });
  if (moves) {
    const rows = moves.map(({ tid, place, text }) => [tid, `${place?.line ?? ""}`.padStart(4), text]);
    if (moves.length > 0) yield* inPieces([["THREAD", "LINE", "CALL"], ...rows]);
    yield say(`Outcome: ${sentenceOf(outcomes[0].label)}`);
  } else {
    yield `${say(headingOf(findings))}\n`;
    yield* listed(findings, columns);
    if (shared.length > 0) yield `\n${say(`In all of them: ${sentenceOf(shared)}`)}`;
    if (outcomes.length > 1) {
      yield `\n${say("With --schedule SCHEDULE, race runs one order and lists its calls.")}`;
    }
  }
  if (isCut) yield say("Long texts are cut short here; race --json has them whole.");
  if (gaveUp) yield `\n${say(`The list is not complete: ${gaveUp}.`)}`;
}

function headingOf({ outcomes, gaveUp, endless, stateCount }: Findings): string {
  if (endless) return `${plural(outcomes.length, "outcome")}, and some orders that never end.`;
  if (gaveUp) return `${plural(outcomes.length, "outcome")} so far, and there may be more.`;
  if (outcomes[0].schedule.length === 0) {
    return "Only one outcome, because there is only one order: no two threads can ever go at once. & starts a job.";
  }
  const searched = `Every order of the calls was tried, in ${grouped(stateCount!)} states.`;
  return outcomes.length === 1
    ? `Only one outcome. ${searched}`
    : `${plural(outcomes.length, "outcome")}. ${searched}`;
}

/** A table, or two lines for each outcome where that is too wide. */
function* listed({ outcomes }: Findings, columns = USUAL_COLUMNS): Generator<string> {
  const rows: Row[] = [["OUTCOME", "SCHEDULE"]];
  for (const { label, schedule } of outcomes) {
    if (rows.push([sentenceOf(label), scheduleText(schedule)]) % ROWS_AT_ONCE === 0) yield "";
  }
  const [left, right] = columnWidths(rows);
  if (left + 2 + right <= columns) return yield* inPieces(rows);
  for (const [label, schedule] of rows.slice(1)) {
    yield `${paragraph(`${label}`, { columns, indent: 2 })}    schedule ${schedule}\n`;
  }
}

function* inPieces(rows: Row[]): Generator<string> {
  const widths = columnWidths(rows);
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
    yield table(rows.slice(first, first + ROWS_AT_ONCE), widths);
  }
}
