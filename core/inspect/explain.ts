// One sentence that says what a step did.

import type { EntryRow } from "../fs/file_table.ts";
import type { CallName } from "../kernel/call.ts";
import { TTY } from "../kernel/channels.ts";
import { CLOSED, FIRST_ASIDE } from "../kernel/descriptor_table.ts";
import type { Step, TableChange } from "../kernel/step.ts";
import { pipeName, type Wait, waitText } from "../kernel/wait.ts";
import { escapeLine, grouped, plural, quote, ranges } from "../text/mod.ts";
import { callView } from "./call_view.ts";

export function explain(step: Step): string {
  if (step.tid < 0) return step.notice ?? explainKernel(step);
  const who = `${escapeLine(step.by)} (thread ${step.tid})`;
  if (step.error) {
    const { code, message } = step.error;
    return `${who} called ${callView(step).call}, which failed and changed nothing: ${message} (${code}).`;
  }
  const deed = (step.isSystemCall ? CALLS[step.call as CallName] : EVENTS[step.call])?.(step) ??
    `called ${callView(step).call}`;
  return `${who} ${deed}.`;
}

/** Each continues a sentence that starts with the thread's name. */
type Predicate = (step: Step) => string | undefined;

const CALLS: Record<CallName, Predicate> = {
  open(step) {
    if (step.file === undefined) return `opened ${step.args[0]} as fd ${step.value}`;
    const [{ after }] = changesTo("entries", step).filter(({ before }) => !before);
    const verb = { create: "created", truncate: "emptied" }[step.files[0]?.kind as string];
    const opened = verb ? `${verb} ${fileOf(step)} and opened it` : `opened ${fileOf(step)}`;
    return `${opened} in mode ${after!.mode}, so fd ${step.value} leads to the new entry #${after!.id}`;
  },
  read(step) {
    const isAtEnd = step.channel?.startsWith("pipe") && step.value === 0 && step.args[1] !== 0;
    if (isAtEnd) return `read nothing from ${fileOf(step)}, which is empty and has no write end left`;
    return `read ${plural(step.value, "byte")} from ${fileOf(step)}${pointerOf(step)}`;
  },
  write: (step) =>
    `wrote ${plural(step.value, "byte")} to ${fileOf(step)}${pointerOf(step)}${blocksOf(step)}`,
  seek: (step) =>
    `called seek on ${fileOf(step)}${
      pointerOf(step) || `, and the pointer stayed at ${grouped(step.value)}`
    }`,
  close(step) {
    const [{ before }] = changesTo("descriptors", step);
    const closed = `closed fd ${step.args[0]} on ${fileOf(step)}`;
    return before && before.entry > 0 ? `${closed}, and ${fateOf(before.entry, step)}` : closed;
  },
  delete: (step) => `deleted ${fileOf(step)}${blocksOf(step)}`,
  fsize: (step) => `asked for the size of ${fileOf(step)}, which is ${plural(step.value, "byte")}`,
  format: (step) => `formatted the disk for ${plural(Number(step.args[0]), "inode")}${closedIn(step)}`,
  dup: copied,
  dup2: copied,
  pipe(step) {
    const [[read, write], [{ after }]] = [step.args, changesTo("channels", step)];
    return `made ${pipeName(after!.pipe!)}, so what is written to fd ${write} can be read from fd ${read}`;
  },
  list: () => "listed the files",
  stat: (step) => `looked at the inode of ${fileOf(step)}`,
  rename: (step) => `renamed ${fileOf(step)} to ${quote(String(step.args[1]))}${blocksOf(step)}`,
  put(step) {
    const [bytes, file] = [plural(step.value, "byte"), fileOf(step)];
    if (step.files[0]?.kind === "create") return `created ${file} with ${bytes}${blocksOf(step)}`;
    const deed = step.args[1] === "a"
      ? `added ${bytes} to the end of ${file}`
      : `filled ${file} with ${bytes}`;
    return deed + blocksOf(step);
  },
  exec: (step) => `started thread ${step.value}${inheritedIn(step)}`,
  join: ({ value }) => `learned that its child, thread ${value}, has ended`,
  wait: ({ args, value }) => `learned that its child, thread ${args[0]}, has ended with status ${value}`,
  exit: (step) => `exited${closedIn(step)}${blocksOf(step)}`,
  kill: (step) => `ended thread ${step.args[0]}${closedIn(step)}`,
  sleep: ({ args }) => `has slept for ${grouped(Number(args[0]))} ms`,
  cin: () => "read a line from its terminal",
  rawread: ({ args }) => `read block ${args[0]} without the file system`,
  rawwrite: ({ args }) => `overwrote block ${args[0]} without the file system`,
  sync: () => "brought the DISK file up to date",
  load: (step) => `${escapeLine(step.files[0].detail ?? "replaced the disk")}${closedIn(step)}`,
};

const EVENTS: Partial<Record<Step["call"], Predicate>> = {
  start(step) {
    const { pid } = threadIn(step).after!;
    return pid < 0 ? "started" : `started as a child of thread ${pid}${inheritedIn(step)}`;
  },
  end: (step) => `ended${closedIn(step)}`,
  name: (step) => `took this name, and was ${escapeLine(threadIn(step).before!.name)} before`,
  away: (step) =>
    threadIn(step).after!.away ? "lost its connection, and keeps its files for now" : "came back",
  wait: (step) => `began to wait ${waitOf(threadIn(step).after!.wait!)}`,
  wake: (step) => `stopped waiting ${waitOf(threadIn(step).before!.wait!)}`,
};

function waitOf(wait: Wait): string {
  if (wait.kind === "input") return "for a line from its terminal";
  if (wait.kind === "child" || wait.kind === "any child") return "for a child to end";
  if (wait.kind === "work" && wait.description) return `for ${wait.description}`;
  if (wait.kind === "pipe") return `for ${wait.call === "read" ? "bytes" : "room"} in ${pipeName(wait.pipe)}`;
  return `in ${escapeLine(waitText(wait))}`;
}

function explainKernel(step: Step): string {
  const [{ before, after } = {}] = changesTo("rules", step);
  if (step.call === "reclaim") return `The kernel freed what was deleted while it was open${blocksOf(step)}.`;
  if (!before || !after) return "The kernel read its tables from the disk again.";
  if (after.failure) return `The disk went back to what was last saved: ${escapeLine(after.failure)}.`;
  if (before.failure) return "The server can save again.";
  if (before.ruleSet !== after.ruleSet) return `The rules became ${after.ruleSet}.`;
  if (before.sharing !== after.sharing) return `Sharing became ${after.sharing}.`;
  if (before.readOnlyForMembers === after.readOnlyForMembers) {
    return "The room's rules were set, as they were.";
  }
  return `The room became ${after.readOnlyForMembers ? "read-only" : "writable"} for its members.`;
}

function changesTo<Table extends TableChange["table"]>(
  table: Table,
  { tables }: Step,
): Extract<TableChange, { table: Table }>[] {
  return tables.filter((change) => change.table === table) as Extract<TableChange, { table: Table }>[];
}

function threadIn(step: Step): Extract<TableChange, { table: "threads" }> {
  return changesTo("threads", step)[0];
}

function fileOf({ file, channel }: Step): string {
  if (file !== undefined) return file === "" ? "a deleted file" : quote(file);
  return channel === undefined || channel === TTY ? "its terminal" : channel;
}

function copied(step: Step): string | undefined {
  const [{ before, after } = {}] = changesTo("descriptors", step);
  if (!before && !after) return undefined;
  const [from, to] = [Number(step.args[0]), step.value];
  const target = after && after.entry > 0 ? `entry #${after.entry}` : "the terminal";
  const replaced = before && before.entry > 0 ? `; ${fateOf(before.entry, step)}` : "";
  if (to >= FIRST_ASIDE) {
    return `set a copy of fd ${from} aside as fd ${to}, to put it back after a redirection`;
  }
  if (from >= FIRST_ASIDE) {
    return `put fd ${to} back from fd ${from}, so it leads to ${target} again${replaced}`;
  }
  return `copied fd ${from} to fd ${to}, so both lead to ${target}${replaced}`;
}

/** Of an entry that has lost a descriptor. Only the last close of a deleted file writes blocks. */
function fateOf(entry: number, step: Step): string {
  const isFreed = changesTo("entries", step).length + changesTo("channels", step).length > 0;
  const deleted = step.writes.length > 0 ? ` with its deleted file${blocksOf(step)}` : "";
  return `entry #${entry} ${isFreed ? `was freed${deleted}` : "stays for its other descriptors"}`;
}

function pointerOf(step: Step): string {
  const [{ before, after } = {}] = changesTo("entries", step);
  const place = ({ position }: EntryRow) => position === "end" ? "the end" : grouped(position);
  return before && after
    ? `, which moved entry #${after.id}'s pointer from ${place(before)} to ${place(after)}`
    : "";
}

function blocksOf(step: Step): string {
  const blocks = callView(step).written.sort((a, b) => a - b);
  if (blocks.length === 0) return "";
  return blocks.length > 1
    ? `; blocks ${ranges(blocks, 4)} were written`
    : `; block ${blocks[0]} was written`;
}

function inheritedIn(step: Step): string {
  const { length } = changesTo("descriptors", step).filter(({ after }) => after?.entry !== CLOSED);
  return length > 0 ? `, with a copy of ${plural(length, "descriptor")}` : "";
}

function closedIn(step: Step): string {
  const { length } = changesTo("descriptors", step).filter(({ before }) => before?.entry !== CLOSED);
  return length > 0 ? `, which closed ${plural(length, "descriptor")}` : "";
}
