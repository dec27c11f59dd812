// The result of a check in words: a finding for each fault, the worst first.

import { getInt32 } from "../../base/bytes.ts";
import { grouped, plural, some } from "../../text/mod.ts";
import { cluesTo } from "./clues.ts";
import type { CheckResult } from "./examination.ts";
import type { JavaFault } from "./faults.ts";
import { folded, inBrief, shownMoves } from "./java_text.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import { type Clue, headOf } from "./places.ts";
import type { CheckRule } from "./rule.ts";
import { RULES } from "./rules.ts";
import { isFileSystemClass, type JavaProgram } from "./subject.ts";
import type { Test5Score } from "./test5.ts";

export interface CheckFinding {
  rule: string;
  summary: string;
  source: string;
  failsTest5: boolean;
  isInCourse: boolean;
  /** The last is the one that goes wrong. */
  calls: string[];
  /** Those before it, with rounds folded. */
  lead: string[];
  expected: string;
  got: string;
  clues: Clue[];
  /** A call that SysLib lacks has none. */
  fault?: JavaFault;
}

/** A rule is `unchecked` behind another fault, and `unasked` if the student has no way to keep it. */
type RuleVerdict = "holds" | "broken" | "unchecked" | "unasked";

export interface CheckReport {
  test5: Test5Score;
  findings: CheckFinding[];
  rules: { id: string; title: string; source: string; verdict: RuleVerdict }[];
  notes: string[];
  program: JavaProgram;
}

const CRASH_VERBS = {
  throws: "throws",
  exits: "ends the program",
  loops: "loops for ever",
  waits: "waits for ever",
  eats: "eats all memory",
};

export function reportOn(result: CheckResult, program: JavaProgram, ofFolder: string[]): CheckReport {
  const { test5, faults, missing } = result;
  const rank = ({ rule, failsTest5 }: JavaFault) =>
    failsTest5 ? 0 : { data: 1, other: 2, limit: 3 }[rule.stake ?? "other"];
  const findings = faults.toSorted((a, b) => rank(a) - rank(b)).map((fault) => findingOf(fault, program));
  if (missing.length > 0) {
    const finding = missingCalls(missing, program);
    findings.splice(finding.failsTest5 ? 0 : faults.filter((fault) => rank(fault) < 2).length, 0, finding);
  }
  const rules = RULES.map((rule) => (
    { id: rule.id, title: rule.doing, source: rule.source, verdict: verdictOn(rule, result) }
  ));
  const unchecked = rules.filter(({ verdict }) => verdict === "unchecked").length;
  const borrowed = [...program].flatMap(([name, { source }]) =>
    isFileSystemClass(name) && !source ? name : []
  );
  const why = result.isCutShort ? "in the time" : "behind these faults";
  const notes = [
    borrowed.length > 0 &&
    `Not yours: ${some(borrowed)}. The folder has no source for that, so the course's compiled class ran.`,
    ...ofFolder,
    result.neverSyncs && "No reboot was tried, since the course's Kernel never calls the file system's sync.",
    result.wasGivenDisk && "The check went on from an empty, formatted DISK.",
    unchecked > 0 && `${plural(unchecked, "rule")} of ${RULES.length} could not be checked ${why}.`,
  ].filter((note) => typeof note === "string");
  return { test5, findings, rules, program, notes };
}

function verdictOn(rule: CheckRule, { faults, missing, held, neverSyncs }: CheckResult): RuleVerdict {
  if (missing.includes(rule.id) || faults.some((fault) => fault.rule === rule)) return "broken";
  if (held.has(rule)) return "holds";
  const shutsDown = rule.scripts.every((moves) => moves.some(({ call }) => call === "shutdown"));
  return neverSyncs && shutsDown ? "unasked" : "unchecked";
}

function findingOf(fault: JavaFault, program: JavaProgram): CheckFinding {
  const { rule, mismatch, failsTest5 = false } = fault;
  const shown = shownMoves(mismatch.moves);
  return {
    rule: rule.id,
    summary: summaryOf(fault),
    source: rule.source,
    failsTest5,
    isInCourse: rule.isBrokenInCourse ?? false,
    calls: shown.map(inBrief),
    lead: folded(shown.slice(0, -1)),
    ...answersOf(mismatch),
    clues: cluesTo(fault, program),
    fault,
  };
}

function summaryOf({ rule, mismatch }: JavaFault): string {
  const { reply, expected, move, facts } = lastOf(mismatch);
  if (reply.crash) return `${rule.doing} ${CRASH_VERBS[reply.crash.kind]}.`;
  if (rule.broken) return rule.broken;
  if (mismatch.symptom === "bytes") return `${rule.doing} gives wrong bytes.`;
  if (!rule.touches(move, facts)) return `${rule.doing} leads to a wrong ${move.call}.`;
  if (expected.isRefusal) return `${rule.doing} does not fail.`;
  return `${rule.doing} ${reply.value < 0 ? "fails" : "gives a wrong value"}.`;
}

function answersOf(mismatch: Mismatch): Pick<CheckFinding, "expected" | "got"> {
  const [{ reply, expected, move }, at] = [lastOf(mismatch), mismatch.wrongByte];
  const { crash, value, bytes } = reply;
  if (crash) {
    return { expected: expected.text, got: crash.detail.replace(/^(\w+\.)+(?=[A-Z])/, "") || "no answer" };
  }
  if (at !== undefined) return { expected: `${expected.bytes![at]} in buffer[${at}]`, got: `${bytes![at]}` };
  const fields = move.call === "rawread" && [0, 4, 8].map((at) => getInt32(bytes!, at)).join(", ");
  return { expected: expected.text, got: fields || grouped(value) };
}

function missingCalls(missing: string[], program: JavaProgram): CheckFinding {
  const place = headOf("SysLib", "boot", program);
  return {
    rule: missing[0],
    summary: `SysLib has no ${some(missing, 8)}.`,
    source: "assignment, section 4",
    failsTest5: missing.some((call) => call !== "fsize"),
    isInCourse: false,
    calls: [`${missing[0]}(…)`],
    lead: [],
    expected: "a method with the assignment's parameters",
    got: "none",
    clues: [
      place
        ? { text: "Its other calls are around", place }
        : { text: "The folder has no SysLib.java, so the compiled SysLib ran." },
    ],
  };
}
