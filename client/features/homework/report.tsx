// A lab's report as a table, with its sheet to download.

import type { JSX } from "preact";
import type { LabReport } from "../../../core/features/homework/records.ts";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import { escapeLine, plural } from "../../../core/text/mod.ts";
import { type RoomRequest, Transfers } from "../../page/transfers.tsx";
import { ask } from "../../ui/dialogs.tsx";
import { save } from "../../ui/save.ts";
import { classes, Warning } from "../../ui/widgets.tsx";

const COLUMNS = ["Student", "Done", "Right at first try", "In the end"];

export async function showReport(lab: string, connection: ProtocolClient | undefined): Promise<void> {
  const transfers = new Transfers(connection);
  const pathOf = (format: string) => `report?lab=${encodeURIComponent(lab)}&format=${format}`;
  const request: RoomRequest = { action: ["fetch", "the report"] };
  const report = await transfers.json<LabReport>(pathOf("json"), request);
  const choice = await ask({
    title: `Homework ${lab}: ${plural(report.rows.length, "student")}`,
    body: <ReportTable report={report} />,
    choices: { download: "Download the sheet" },
    dismiss: "Close",
  });
  if (choice) save((await transfers.request(pathOf("csv"), request)).bytes, `${lab}.csv`);
}

function ReportTable({ report: { rows, count, mistakes, problems } }: { report: LabReport }): JSX.Element {
  return (
    <div class="lab-report" tabIndex={0} role="group" aria-label="Report">
      {problems.map((problem) => <Warning key={problem}>{escapeLine(problem)}</Warning>)}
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
            {rows.map(({ student, done, rightAtFirst, rightInTheEnd, marks }) => (
              <tr key={student}>
                <th scope="row">{escapeLine(student)}</th>
                <td>{done}/{count}</td>
                <td>
                  <span class="number">{rightAtFirst}</span>
                  {marks.map((mark, i) => <Mark key={i} question={i + 1} mark={mark} />)}
                </td>
                <td>{rightInTheEnd}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}

function Mark({ question, mark }: { question: number; mark: boolean | null }): JSX.Element {
  const [sign, word] = mark === null ? ["·", "open"] : mark ? ["✓", "right"] : ["✗", "wrong"];
  return <span class={classes("mark", word)} title={`Question ${question}: ${word}`}>{sign}</span>;
}
