// A lab's report as a table, with each student's answers and the sheets to download.

import { Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import {
  type LabReport,
  remarksOn,
  type ReportedAnswer,
  sharedNames,
  type SheetKind,
} from "../../../core/features/homework/frames.ts";
import { labelOf } from "../../../core/features/lecture/cards.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import { escapeLine, plural } from "../../../core/text/mod.ts";
import { type RoomRequest, Transfers } from "../../page/transfers.tsx";
import { ask, attempt } from "../../ui/dialogs.tsx";
import { save } from "../../ui/save.ts";
import { classes, Warning } from "../../ui/widgets.tsx";
import { localTime } from "./time.ts";

const COLUMNS = ["Student", "Done", "Right at first try", "Mark"];
const REQUEST: RoomRequest = { action: ["fetch", "the report"] };

function pathOf(lab: string, query: Record<string, string>): string {
  return `report?${new URLSearchParams({ lab, ...query })}`;
}

export async function saveSheet(lab: string, format: SheetKind, connection: ProtocolClient): Promise<void> {
  const { bytes } = await new Transfers(connection).request(pathOf(lab, { format }), REQUEST);
  save(bytes, format === "csv" ? `${lab}.csv` : `${lab}-${format}.csv`);
}

export async function showReport(lab: string, connection: ProtocolClient): Promise<void> {
  const transfers = new Transfers(connection);
  const report = await transfers.json<LabReport>(pathOf(lab, { format: "json" }), REQUEST);
  const answersOf = (student: string) => transfers.json<ReportedAnswer[]>(pathOf(lab, { student }), REQUEST);
  const sheet = await ask<SheetKind>({
    title: `Homework ${lab}: ${plural(report.rows.length, "student")}`,
    body: <ReportTable report={report} answersOf={answersOf} />,
    choices: { csv: "Download the sheet", gradebook: "Download for the gradebook" },
    dismiss: "Close",
  });
  if (sheet) await saveSheet(lab, sheet, connection);
}

function ReportTable(
  { report, answersOf }: { report: LabReport; answersOf(id: string): Promise<ReportedAnswer[]> },
): JSX.Element {
  const { rows, count, due, mistakes, problems } = report;
  const [opened, setOpened] = useState<{ id: string; answers: ReportedAnswer[] }>();
  const toggle = (id: string) =>
    attempt(async () => setOpened(opened?.id === id ? undefined : { id, answers: await answersOf(id) }));
  const shared = sharedNames(rows);
  return (
    <div class="lab-report" tabIndex={0} role="group" aria-label="Report">
      {problems.map((problem) => <Warning key={problem}>{escapeLine(problem)}</Warning>)}
      {due && <p class="muted">The deadline is {localTime(due)}. Later answers are not counted.</p>}
      {mistakes.length > 0 && (
        <section>
          <h3>Commonest mistakes</h3>
          <ul>
            {mistakes.map(({ mistake, students }) => (
              <li key={mistake}>
                {escapeLine(mistake)} <span class="tag">{plural(students, "student")}</span>
              </li>
            ))}
          </ul>
        </section>
      )}
      {rows.length === 0 ? <p class="muted">Nobody has started yet.</p> : (
        <table>
          <thead>
            <tr>{COLUMNS.map((title) => <th key={title}>{title}</th>)}</tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <Fragment key={row.id}>
                <tr>
                  <th scope="row">
                    <button
                      type="button"
                      aria-expanded={opened?.id === row.id}
                      onClick={() => toggle(row.id)}
                    >
                      {escapeLine(row.student)}
                    </button>
                    {remarksOn(row, shared).map((remark) => (
                      <span key={remark} class="tag">{escapeLine(remark)}</span>
                    ))}
                  </th>
                  <td>{row.done}/{count}</td>
                  <td>
                    <span class="number">{row.rightAtFirst}</span>
                    <span class="marks">
                      {row.marks.map((mark, i) => <Mark key={i} question={i + 1} mark={mark} />)}
                    </span>
                  </td>
                  <td>{row.rightInTheEnd}</td>
                </tr>
                {opened?.id === row.id && (
                  <tr>
                    <td colSpan={COLUMNS.length}>
                      <Answers answers={opened.answers} extension={row.extension} />
                    </td>
                  </tr>
                )}
              </Fragment>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}

function Answers({ answers, extension }: { answers: ReportedAnswer[]; extension?: string }): JSX.Element {
  return (
    <ol class="answers" aria-label="Answers">
      {extension && <li class="muted">The extension ends {localTime(extension)}.</li>}
      {answers.length === 0 && <li class="muted">There are no answers yet.</li>}
      {answers.map(({ question, subject, given, isRight, isLate, at }, i) => (
        <li key={i} class="row wrap">
          <span>
            <Mark question={question} mark={isRight} /> {question}. {escapeLine(subject)}{" "}
            <code class={isRight ? "right" : "wrong"}>{labelOf(given)}</code>
          </span>
          <time class="muted push" dateTime={at}>{localTime(at, { withSeconds: true })}</time>
          {isLate && <span class="tag warning">late</span>}
        </li>
      ))}
    </ol>
  );
}

function Mark({ question, mark }: { question: number; mark: boolean | null }): JSX.Element {
  const [sign, word] = mark === null ? ["·", "open"] : mark ? ["✓", "right"] : ["✗", "wrong"];
  return <span class={classes("mark", word)} title={`Question ${question}: ${word}`}>{sign}</span>;
}
