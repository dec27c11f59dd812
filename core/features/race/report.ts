// What a race has found, as text and as JSON. Both come in pieces, since there may be thousands of outcomes.

import { Status } from "../../shell/errors.ts";
import { bytesOf } from "../../shell/raw_text.ts";
import { columnWidths, escapeLines, grouped, hex, plural, type Row, table } from "../../text/mod.ts";
import { paragraph, USUAL_COLUMNS } from "../../text/wrap.ts";
import { outcomesIn, type RaceResult, VARIANTS_LISTED } from "./findings.ts";
import { sentenceOf, valuesIn } from "./labels.ts";
import { type Found, scheduleText } from "./schedule.ts";

const ROWS_AT_ONCE = 32;

/** After Ctrl-C, the JSON is made without a pause. */
const MOST_TEXT_AFTER_INTERRUPT = 256 * 1024;

export interface RaceReport {
  stdout: Iterable<string>;
  stderr: string;
  status: number;
}

interface Form {
  json: boolean;
  columns?: number;
}

export function reportOf(findings: RaceResult, { json, columns }: Form): RaceReport {
  const { groups, gaveUp, wasInterrupted } = findings;
  const failure = failureIn(findings);
  return {
    stdout: json ? asJson(findings) : groups.length === 0 || failure ? [] : asText(findings, columns),
    stderr: failure ? escapeLines(bytesOf(failure.stderr)) : complaintOf(findings, { json, columns }),
    status: wasInterrupted ? Status.interrupted : gaveUp ? Status.failed : failure?.status ?? Status.ok,
  };
}

/** A program that could not start has no outcome worth the name. */
function failureIn(findings: RaceResult): Found | undefined {
  const [only] = outcomesIn(findings);
  if (findings.gaveUp || only.schedule.length > 0) return undefined;
  return only.status !== Status.ok && only.stderr && !only.output && only.files.length === 0
    ? only
    : undefined;
}

function complaintOf({ groups, gaveUp, wasInterrupted }: RaceResult, { json, columns }: Form): string {
  // A list in words says this itself.
  if (!gaveUp || wasInterrupted || (!json && groups.length > 0)) return "";
  return paragraph(`race: ${groups.length > 0 ? "the list is not complete: " : ""}${gaveUp}`, { columns });
}

function* asJson(findings: RaceResult): Generator<string> {
  const { gaveUp, hasMoreVariants, wasInterrupted } = findings;
  let room = wasInterrupted ? MOST_TEXT_AFTER_INTERRUPT : Infinity;
  yield `{"complete": ${!gaveUp}, ${gaveUp ? `"reason": ${json(gaveUp)}, ` : ""}`;
  yield `${hasMoreVariants ? '"moreVariants": true, ' : ""}"outcomes": [`;
  for (const [i, { stdout, stderr, status, files, deadlock, schedule }] of outcomesIn(findings).entries()) {
    for (const text of [stdout, stderr, ...files.flat()]) room -= text?.length ?? 0;
    if (room < 0) break;
    yield `${i > 0 ? ", " : ""}{${membersOf({ stdout, stderr, status })},"files":{`;
    // A disk full of files is too much for one piece.
    for (const [j, [name, text]] of files.entries()) {
      yield `${j > 0 ? "," : ""}${membersOf({ [name]: text })}`;
    }
    yield `},${membersOf({ deadlock, schedule: scheduleText(schedule) })}}`;
  }
  yield "]}\n";
}

function membersOf(object: object): string {
  return json(object).slice(1, -1);
}

/** A terminal would show an invisible character in its own way, and the result would be no JSON. */
function json(data: unknown): string {
  const asEscapes = (char: string) => char.replace(/./gs, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  return JSON.stringify(data).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, asEscapes);
}

function* asText(findings: RaceResult, columns?: number): Generator<string> {
  const { groups, shared, isCut, gaveUp, moves, hasMoreVariants } = findings;
  const outcomes = outcomesIn(findings);
  const say = (text: string) => paragraph(text, { columns });
  const returned = outcomes[0].returned && `Return values: ${valuesIn(outcomes[0])}.`;
  if (moves) {
    const rows = moves.map(({ tid, line, text }) => [tid, `${line ?? ""}`.padStart(4), text]);
    if (moves.length > 0) yield* inPieces([["THREAD", "LINE", "CALL"], ...rows]);
    if (returned) yield say(returned);
    yield say(`Outcome: ${sentenceOf(groups[0].label)}`);
  } else {
    yield `${say(headingOf(findings))}\n`;
    yield* listed(findings, columns);
    if (shared.length > 0) yield `\n${say(`In all of them: ${sentenceOf(shared)}`)}`;
    if (hasMoreVariants) {
      yield `\n${say("Further outcomes only repeat or reorder the errors and return values of these.")}`;
    }
    if (outcomes.length === 1 && returned) {
      const mixed = outcomes[0].returnedByThread.length > 1
        ? " Each thread prints its own as it goes, so a run may mix them differently."
        : "";
      yield `\n${say(returned + mixed)}`;
    }
    if (outcomes.length > 1) {
      yield `\n${say("With --schedule SCHEDULE, race runs one order and lists its calls.")}`;
    }
  }
  if (isCut) yield say("Long texts are cut short here; race --json has them whole.");
  if (gaveUp) yield `\n${say(`The list is not complete: ${gaveUp}.`)}`;
}

function headingOf(findings: RaceResult): string {
  const { groups, gaveUp, endless, stateCount, hasMoreVariants } = findings;
  const outcomes = outcomesIn(findings);
  const count = `${hasMoreVariants && !gaveUp ? "At least " : ""}${plural(outcomes.length, "outcome")}`;
  const grouping = groups.length === outcomes.length
    ? ""
    : ` ${
      groups.length === 1 ? "The outcomes" : "Indented outcomes"
    } differ only in errors, exit status or return values.`;
  if (endless) return `${count}, and some orders that never end.${grouping}`;
  if (gaveUp) return `${count} so far, and there may be more.${grouping}`;
  if (outcomes[0].schedule.length === 0) {
    return "Only one outcome, because there is only one order: no two threads can ever go at once. & starts a job.";
  }
  const searched = `Every order of the calls was tried, in ${grouped(stateCount!)} states.`;
  return `${outcomes.length === 1 && !hasMoreVariants ? "Only one outcome" : count}. ${searched}${grouping}`;
}

/** A table, or two lines for each outcome where that is too wide. */
function* listed({ groups }: RaceResult, columns = USUAL_COLUMNS): Generator<string> {
  const rows: { lead: string; text: string; schedule: string }[] = [];
  for (const [i, { label, outcomes }] of groups.entries()) {
    const isAlone = outcomes.length === 1;
    rows.push({
      lead: "",
      text: sentenceOf(label),
      schedule: isAlone ? scheduleText(outcomes[0].schedule) : "",
    });
    for (const { variant, schedule } of isAlone ? [] : outcomes.slice(0, VARIANTS_LISTED)) {
      rows.push({ lead: "  ", text: sentenceOf(variant), schedule: scheduleText(schedule) });
    }
    const rest = outcomes.length - VARIANTS_LISTED;
    if (rest > 0) {
      rows.push({ lead: "  ", text: `and ${grouped(rest)} more, which --json lists`, schedule: "" });
    }
    if (i % ROWS_AT_ONCE === 0) yield "";
  }
  const cells = [["OUTCOME", "SCHEDULE"], ...rows.map(({ lead, text, schedule }) => [lead + text, schedule])];
  const [left, right] = columnWidths(cells);
  if (left + 2 + right <= columns) return yield* inPieces(cells);
  for (const { lead, text, schedule } of rows) {
    yield paragraph(text, { columns, lead, indent: lead.length + (schedule ? 2 : 4) }) +
      (schedule && `${lead}    schedule ${schedule}\n`);
  }
}

function* inPieces(rows: Row[]): Generator<string> {
  const widths = columnWidths(rows);
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
    yield table(rows.slice(first, first + ROWS_AT_ONCE), widths);
  }
}
