// A check's report: for a student's screen, for a grader's list and sheet, and for programs.

// Its other build needs Node's Buffer.
import { stringify } from "csv-stringify/browser/esm/sync";
import { TEST5_FILES } from "../../fsck/test5_data.ts";
import { numbered } from "../../fsck/wording.ts";
import { escapeLine, plural } from "../../text/mod.ts";
import { wrap } from "../../text/wrap.ts";
import type { CheckFinding, CheckReport } from "./findings.ts";
import { distinct, nameOf, type SourceLine } from "./places.ts";
import { RULES } from "./rules.ts";
import type { CannotCheck } from "./subject.ts";

export interface CheckedFolder {
  folder: string;
  report?: CheckReport;
  error?: CannotCheck;
}

const [ROWS, WIDEST] = [40, 100];
const INDENT = " ".repeat(5);

export function headline({ test5: { passed, of, wrong, end }, findings }: CheckReport): string {
  const steps = [
    wrong.length > 0 && `wrong at ${numbered("step", wrong, Infinity)}`,
    end && `${end.symptom} at step ${end.step}`,
  ].filter(Boolean).join("; ");
  const score = `Test5: ${passed} of ${of} passed${steps && ` (${steps})`}.`;
  if (findings.length === 0) return `${score} No fault was found.`;
  const faults = `${plural(findings.length, "fault")}${findings.length > 1 ? ", the worst first" : ""}`;
  return `${score} ${passed === of ? "Beyond it" : "In all"}, ${faults}.`;
}

/** As many findings in full as fit a screen, and a line for each of the others. */
export function reportText(report: CheckReport, showsAll: boolean, screenColumns?: number): string {
  const columns = Math.min(screenColumns || WIDEST, WIDEST);
  const { findings, notes } = report;
  for (let inFull = findings.length;; inFull--) {
    const rest = findings.slice(inFull);
    const lines = [
      [headline(report), ...notes].flatMap((note) => wrap(escapeLine(note), { columns })),
      ...findings.slice(0, inFull).map((finding, i) => findingLines(finding, i + 1, columns)),
      rest.flatMap((finding, i) =>
        titleOf([`${inFull + i + 1}. ${finding.summary}`, placesIn(finding).map(nameOf)[0] ?? ""], columns)
      ),
      findings.length > 0 ? wrap(legendOf(report, rest.length > 0), { columns }) : [],
    ].filter((part) => part.length > 0).flatMap((part, i) => i > 0 ? ["", ...part] : part);
    if (showsAll || inFull <= 1 || lines.length <= ROWS) return `${lines.join("\n")}\n`;
  }
}

function legendOf({ findings }: CheckReport, isAbridged: boolean): string {
  const shared = findings.flatMap(({ isInCourse }, i) => isInCourse ? [i + 1] : []);
  return `Each list of calls starts on a new disk, after format(${TEST5_FILES}).` +
    (shared.length > 0
      ? ` The course's own reference breaks the same rule in ${numbered("fault", shared, Infinity)}.`
      : "") +
    (isAbridged ? " --all shows every fault in full." : "");
}

function titleOf([title, aside]: string[], columns: number): string[] {
  const line = escapeLine(`${title.padEnd(columns - aside.length - 2)}  ${aside}`).trimEnd();
  return wrap(line, { columns, indent: INDENT.length });
}

function findingLines(finding: CheckFinding, number: number, columns: number): string[] {
  const { summary, source, lead, calls, expected, got, clues, failsTest5 } = finding;
  const margins = { columns, lead: INDENT, indent: INDENT.length + 2 };
  const clipped = (text: string, most: number) => text.length > most ? `${text.slice(0, most - 1)}…` : text;
  const before = lead.map((call, i) => i + 1 < lead.length ? `${call};` : call);
  const wrong = escapeLine(`${calls.at(-1)}    expected ${expected}, got ${clipped(got, 150)}`);
  return [
    ...titleOf([`${number}. ${summary}`, `(${failsTest5 ? "fails Test5; " : ""}${source})`], columns),
    ...lead.length > 0 ? wrap(before, { columns, lead: INDENT }) : [],
    ...wrap(wrong, { ...margins, lead: "   > " }),
    ...clues.flatMap(({ text, place }) => {
      const lines = wrap(escapeLine(place ? `${text} ${nameOf(place)}` : text), margins);
      if (!place) return lines;
      const code = escapeLine(place.text.replace(/\s+/g, " "));
      const beside = `${lines.at(-1)}   ${code}`;
      return beside.length <= columns
        ? lines.with(-1, beside)
        : [...lines, clipped(`${INDENT}    ${code}`, columns)];
    }),
  ];
}

function placesIn({ clues }: CheckFinding): SourceLine[] {
  return distinct(clues.flatMap(({ place }) => place ?? []));
}

export function reportLine({ report, error }: CheckedFolder): string {
  if (!report) return escapeLine(`not checked: ${error!.message}`);
  const { test5, findings } = report;
  return `Test5 ${`${test5.passed}`.padStart(2)} of ${test5.of}; ${plural(findings.length, "fault")}` +
    (findings.length > 0 ? `; ${findings[0].summary}` : "");
}

export function reportJson({ report, error }: CheckedFolder): object {
  if (!report) return { error: error!.message, detail: error!.detail };
  const findings = report.findings.map((finding) => {
    const { summary, calls, expected, got, rule, source, failsTest5, isInCourse } = finding;
    const places = placesIn(finding).map(({ file, line }) => ({ file, line }));
    const clues = finding.clues.map(({ text, place }) => place ? `${text} ${nameOf(place)}` : text);
    return { summary, calls, expected, got, places, rule, source, failsTest5, isInCourse, clues };
  });
  return { test5: { passed: report.test5.passed, of: report.test5.of }, findings, notes: report.notes };
}

const CELLS = { holds: 1, broken: 0, unchecked: "", unasked: "" };

export function reportCsv(folders: CheckedFolder[]): string {
  const head = ["Folder", "Test5 passed", "Test5 of", "Faults", "Findings", "Notes"];
  const rows = folders.map(({ folder, report, error }) => [
    escapeLine(folder),
    ...[report?.test5.passed, report?.test5.of, report?.findings.length],
    report?.findings.map(({ summary }) => summary).join(" "),
    escapeLine(report?.notes.join(" ") ?? `Not checked: ${error!.message}`),
    ...RULES.map((_, i) => CELLS[report?.rules[i].verdict ?? "unchecked"]),
  ]);
  const sheet = [[...head, ...RULES.map(({ id }) => id)], ...rows];
  return "\ufeff" +
    stringify(sheet, { record_delimiter: "windows", escape_formulas: true, quoted_match: ";" });
}

/** Gradescope's results.json. Each step of Test5 and each rule is worth one point. */
export function reportForGradescope({ report, error }: CheckedFolder): object {
  const formats = { output_format: "text", test_output_format: "text", test_name_format: "text" };
  if (!report) return { score: 0, output: `${error!.message}\n${error!.detail}`, ...formats };
  const test = (name: string, [score, max_score]: number[], output: string) => (
    { name, score, max_score, status: score === max_score ? "passed" : "failed", output }
  );
  const asked = report.rules.filter(({ verdict }) => verdict !== "unasked");
  const tests = asked.map(({ id, title, source, verdict }) => {
    const at = report.findings.findIndex(({ rule }) => rule === id);
    const remark = verdict === "holds" ? "" : "Another fault hides this rule.";
    const output = at >= 0 ? findingLines(report.findings[at], at + 1, WIDEST).join("\n") : remark;
    return test(`${title} (${source})`, [verdict === "holds" ? 1 : 0, 1], output);
  });
  const { passed, of } = report.test5;
  return {
    output: [headline(report), ...report.notes].join("\n"),
    ...formats,
    tests: [test("Test5", [passed, of], headline(report)), ...tests],
  };
}
