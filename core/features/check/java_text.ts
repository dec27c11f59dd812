// Moves as a student would write them: in brief for the report, and in full as a program for their ThreadOS.

import { TEST5_FILES } from "../../fsck/test5_data.ts";
import { grouped, plural } from "../../text/mod.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import { lengthOf, type Move, PATTERN_LENGTH, PRELUDE } from "./moves.ts";
import type { PlannedMove } from "./plan.ts";

const WHENCES = ["SEEK_SET", "SEEK_CUR", "SEEK_END"];

const EVENTS: Partial<Record<Move["call"], string>> = {
  boot: "boot",
  shutdown: "shut down",
  exec: "exec(child)",
  exit: "exit()",
};

/** A run of calls is folded if it comes this often, and has one of these lengths. */
const [LEAST_ROUNDS, ROUND_LENGTHS] = [4, [1, 2, 3, 4]];

export const PROGRAM_MARK = "// Written by threados check, which replaces it the next time.";

const variable = (number: number) => number === 0 ? "fd" : `fd${number + 1}`;

/** `buffer` says how a buffer is written. */
function callText(move: Move, buffer: (length: number, data?: Uint8Array) => string): string {
  const fd = "fd" in move && (move.isNumber ? move.fd : variable(move.fd));
  switch (move.call) {
    case "format":
      return `format(${move.files})`;
    case "open":
      return `open("${move.name}", ${move.isComputed ? `new String("${move.mode}")` : `"${move.mode}"`})`;
    case "delete":
      return `delete("${move.name}")`;
    case "read":
      return `read(${fd}, ${buffer(move.length)})`;
    case "write":
      return `write(${fd}, ${buffer(move.data.length, move.data)})`;
    case "seek":
      return `seek(${fd}, ${move.offset}, ${WHENCES[move.whence]})`;
    case "rawread":
      return `rawread(0, ${buffer(512)})`;
    default:
      return EVENTS[move.call] ?? `${move.call}(${fd})`;
  }
}

function assignmentOf({ move, facts }: PlannedMove): string {
  return move.call === "open" && facts.value >= 0 ? `${variable(move.as)} = ` : "";
}

export function inBrief(planned: PlannedMove): string {
  const call = callText(planned.move, (length) => plural(length, "byte"));
  return (planned.move.byChild ? "child: " : "") + assignmentOf(planned) + call;
}

/** Without the boot and the usual format that every script starts with, unless the fault is there. */
export function shownMoves(moves: PlannedMove[]): PlannedMove[] {
  const format = moves[1]?.move;
  const isUsual = format?.call === "format" && format.files === TEST5_FILES;
  return moves.slice(Math.min(moves.length - 1, isUsual ? PRELUDE : 1));
}

/** Rounds that differ only in the file's name are given once, with their number. */
export function folded(moves: PlannedMove[]): string[] {
  const shapes = moves.map(({ move }) =>
    JSON.stringify({ ...move, name: "", as: 0, fd: 0, data: lengthOf(move) })
  );
  const texts: string[] = [];
  for (let at = 0; at < moves.length;) {
    const roundsOf = (length: number) => {
      let end = at + length;
      while (end < moves.length && shapes[end] === shapes[end - length]) end++;
      return Math.floor((end - at) / length);
    };
    const length = ROUND_LENGTHS.find((each) => roundsOf(each) >= LEAST_ROUNDS);
    const run = moves.slice(at, at + (length ? length * roundsOf(length) : 1));
    texts.push(...run.slice(0, length).map(inBrief));
    if (length) {
      const rounds = run.length / length;
      const names = [...new Set(run.flatMap(({ move }) => "name" in move ? [move.name] : []))];
      const what = length === 1 ? "that call" : `those ${length} calls`;
      const upTo = names.length >= rounds ? `, up to "${names.at(-1)}"` : "";
      texts.push(`… ${what} ${grouped(rounds - 1)} more times${upTo}`);
    }
    at += run.length;
  }
  return texts;
}

/** A program that makes the moves, and prints each answer beside the expected one. It has a part for each boot. */
export function javaProgram(mismatch: Mismatch, name: string, summary: string): string {
  const { moves } = mismatch;
  const parts: string[][] = [];
  const ofChild: string[] = [];
  let hasChild = false;
  for (const [index, planned] of moves.entries()) {
    const [{ move, expected }, isLast] = [planned, index === moves.length - 1];
    if (move.call === "boot") parts.push([]);
    const part = parts.at(-1)!;
    if (move.byChild && !hasChild) part.push("SysLib.join();");
    hasChild ||= move.byChild === true;
    if (move.call === "exec") part.push(`SysLib.exec(new String[] { "${name}", "child" });`);
    if (move.call === "shutdown") {
      const goOn = isLast ? "" : `, boot again, and type l ${name} ${parts.length + 1}`;
      part.push(`SysLib.cout("Now type q${goOn}.\\n");`);
    }
    if (move.call in EVENTS) continue;
    const call = callText(move, (length, data) => data ? bytesText(data) : `buffer = new byte[${length}]`);
    const said = JSON.stringify(`${inBrief(planned)}: expected ${expected.text}`);
    const lines = move.byChild ? ofChild : part;
    if (isLast) lines.push("// This call goes wrong. Put a breakpoint here.");
    lines.push(`show(${said}, ${assignmentOf(planned)}SysLib.${call});`);
    if (isLast) lines.push(...checksOfBuffer(mismatch));
  }
  const variables = new Set(moves.flatMap(({ move }) => move.call === "open" ? [variable(move.as)] : []));
  const methods = [
    ...parts.map((lines, i) => [`part${i + 1}`, `${i + 1}`, lines] as const),
    ...moves.some(({ move }) => move.call === "exec") ? [["child", "child", ofChild] as const] : [],
  ];
  const choices = methods.map(([method, word]) => `    if (part.equals("${word}")) ${method}();\n`);
  const bodies = methods.map(([method, , lines]) => [`\n  void ${method}() {`, ...lines].join("\n    "));
  return `${PROGRAM_MARK}
// ${summary}
// Copy it beside your sources, compile it, boot ThreadOS, and type: l ${name}
// It formats your DISK.
public class ${name} extends Thread {
  static final int SEEK_SET = 0, SEEK_CUR = 1, SEEK_END = 2;
  static int ${[...variables].join(", ") || "fd"};
  static byte[] buffer;
  String part = "1";

  public ${name}() {}

  public ${name}(String[] args) {
    part = args[0];
  }

  public void run() {
${choices.join("")}    SysLib.exit();
  }
${bodies.map((body) => `${body}\n  }\n`).join("")}
  static void show(String call, Object got) {
    SysLib.cout(call + ", got " + got + "\\n");
  }

  static byte[] bytes(int length, int first, int step, int modulus) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) bytes[i] = (byte) ((first + i * step) % modulus);
    return bytes;
  }
}
`;
}

/** Test5's bytes and ours all go up or down in even steps. */
function bytesText(data: Uint8Array): string {
  const isOurs = data.every((byte, i) => byte === (data[0] + i) % PATTERN_LENGTH);
  const [step, modulus] = isOurs ? [1, PATTERN_LENGTH] : [(data[1] - data[0]) & 0xff, 256];
  return `bytes(${data.length}, ${data[0]}, ${step}, ${modulus})`;
}

function checksOfBuffer(mismatch: Mismatch): string[] {
  const [{ move, expected }, at] = [lastOf(mismatch), mismatch.wrongByte];
  if (at !== undefined) {
    return [`show("buffer[${at}]: expected ${expected.bytes![at]}", buffer[${at}] & 0xff);`];
  }
  if (move.call !== "rawread") return [];
  return [0, 4, 8].map((at) => `show("the int at ${at}", java.nio.ByteBuffer.wrap(buffer).getInt(${at}));`);
}
