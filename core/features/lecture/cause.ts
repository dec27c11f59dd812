// Finds the step that made the answer to a question what it is: the latest one before which the command would
// have answered otherwise. The steps are undone one by one, and the command is rehearsed on what that leaves.

import { inTurns } from "../../base/work.ts";
import { SystemError } from "../../fs/errors.ts";
import { normalized } from "../../fs/names.ts";
import { type Examination, examining } from "../../fsck/mod.ts";
import { FIRST_ASIDE } from "../../kernel/descriptor_table.ts";
import { hasTrait } from "../../kernel/perform.ts";
import { keyOfChange, redo, type State, undo, withDescriptors } from "../../kernel/state.ts";
import type { DescriptorRow, Step } from "../../kernel/step.ts";
import type { Invocation } from "../../shell/invocation.ts";
import type { Numbered } from "../../timeline/fold.ts";
import { type Asked, type Rehearsal, Rehearsals } from "./rehearsal.ts";

/** What a thread can do to an answer without a system call. Any other such step is nobody's single deed. */
const TELLING_EVENTS: Step["call"][] = ["start", "end", "wait"];

/** The mode and the calls of `cat` and of `touch`. A redirection begins with a descriptor that is set aside. */
const SHORT_VISITS = ["r open fsize read close", "a open close"];

/** In steps. */
const LONGEST_VISIT = 64;

export interface StepsAround {
  /** The system calls that the command really made. */
  calls: Step[];
  earlier: Numbered[];
}

/** Undefined if there is none, or if it cannot be told for certain. */
export async function causeOf(
  asked: Asked,
  { calls, earlier }: StepsAround,
  invocation: Invocation,
): Promise<Numbered | undefined> {
  if (calls.length === 0 || earlier.length === 0) return undefined;
  try {
    invocation.reserve().resize(2 * invocation.view.imageSize);
    const rewinding = invocation.room.history.stateAfter(earlier.at(-1)![0]);
    const state = await inTurns(rewinding, () => invocation.shell.pace());
    const search = new CauseSearch(state, { asked, calls, invocation });
    const [number] = await search.among(withoutVisits(earlier)) ?? [];
    const found = earlier.find(([each]) => each === number);
    return found && (found[1].isSystemCall || TELLING_EVENTS.includes(found[1].call)) ? found : undefined;
  } catch (error) {
    // The command has run, so its answer must be shown, also if memory is short or the steps have gone.
    if (!(error instanceof SystemError) || invocation.view.hasEnded) throw error;
  }
}

class CauseSearch {
  readonly #state: State;
  readonly #calls: Step[];
  readonly #invocation: Invocation;
  readonly #rehearsals: Rehearsals;
  /** The thread that asked, and then those from which it has its descriptors, as far as the search has come. */
  readonly #lineage: number[];
  /** All the names that the command's files have had since the moment of the state. */
  readonly #names: Set<string>;
  /** The entries that were open when the command ran. */
  readonly #lastingEntries: Set<number>;
  #examination: Examination | undefined;

  constructor(
    state: State,
    { asked, calls, invocation }: { asked: Asked; calls: Step[]; invocation: Invocation },
  ) {
    this.#state = state;
    this.#calls = calls;
    this.#invocation = invocation;
    this.#rehearsals = new Rehearsals(asked, invocation);
    this.#lineage = [invocation.view.self.tid];
    this.#names = new Set(calls.flatMap(namesIn));
    this.#lastingEntries = new Set(Object.values(state.descriptors).map(({ entry }) => entry));
  }

  /** The state must be that after the last of the steps. */
  async among(earlier: Numbered[]): Promise<Numbered | undefined> {
    const { answer, calls } = await this.#rehearse();
    // Another thread has come between the real calls, or the command needs what a copy lacks.
    if (outlineOf(calls) !== outlineOf(this.#calls)) return undefined;
    return await this.#latestToChange(answer, earlier.filter(([, step]) => changesAnything(step)));
  }

  /** It rehearses before each suspect, and unless it is `thorough`, passes over the steps between them. */
  async #latestToChange(
    answer: string,
    steps: Numbered[],
    { thorough = false } = {},
  ): Promise<Numbered | undefined> {
    const hasChanged = async () => (await this.#rehearse()).answer !== answer;
    let end = steps.length;
    for (let at = end - 1; at >= 0 && !this.#rehearsals.areSpent; at--) {
      const isSuspect = this.#undo(steps[at][1]);
      if (!isSuspect && !thorough && at > 0) continue;
      if (await hasChanged()) {
        this.#redo(steps[at][1]);
        const passedOver = steps.slice(at + 1, end);
        if (passedOver.length === 0 || !await hasChanged()) {
          return this.#rehearsals.areSpent ? undefined : steps[at];
        }
        for (const [, step] of passedOver) this.#redo(step);
        return await this.#latestToChange(answer, passedOver, { thorough: true });
      }
      end = at;
    }
  }

  #redo(step: Step): void {
    redo(this.#state, step);
    if (goesBeneathFiles(step)) this.#examination = undefined;
  }

  /** Returns whether the step is worth a rehearsal. Most of what a class does meanwhile is not. */
  #undo(step: Step): boolean {
    const isSuspect = goesBeneathFiles(step) || this.#changesFiles(step) || this.#changesTables(step);
    undo(this.#state, step);
    if (goesBeneathFiles(step)) this.#examination = undefined;
    for (const { file } of isSuspect ? step.files : []) this.#names.add(file);
    for (const { table, before, after } of step.tables) {
      if (table === "threads" && !before && after!.tid === this.#lineage.at(-1)) {
        this.#lineage.push(after!.pid);
      }
    }
    return isSuspect;
  }

  #changesFiles({ files }: Step): boolean {
    const lists = () => this.#calls.some(({ call }) => call === "list");
    return files.some(({ kind, file }) =>
      this.#names.has(file) || (["create", "delete"].includes(kind) && lists())
    );
  }

  #changesTables(step: Step): boolean {
    const tid = this.#lineage.at(-1);
    return step.tables.some((change) => {
      if (change.table === "descriptors") return (change.before ?? change.after!).tid === tid;
      if (change.table === "unread") return this.#lastingEntries.has((change.before ?? change.after!).pipe);
      if (change.table !== "entries") return false;
      const { id } = change.before ?? change.after!;
      if (change.before && change.after) {
        return Object.values(this.#state.descriptors).some((row) => row.tid === tid && row.entry === id);
      }
      if (this.#failedWith("EBUSY")) return this.#lastingEntries.has(id);
      const mayBeOwnFile = step.file === undefined || namesIn(step).some((name) => this.#names.has(name));
      return mayBeOwnFile && this.#needsClosedFiles;
    });
  }

  async #rehearse(): Promise<Rehearsal> {
    const { shell, view: { self } } = this.#invocation;
    const { image, threads, rules } = this.#state;
    const examination = this.#examination ??= await inTurns(examining(image), () => shell.pace());
    // Before a thread began, its parent had its descriptors. Without a parent it had none.
    const { tid, pid } = this.#lineage.map((tid) => threads[tid]).find(Boolean) ?? { tid: self.tid, pid: -1 };
    const own = { tid, pid, name: self.name, role: self.role, away: false, endsWithParent: false };
    const state: State = {
      ...withDescriptors(this.#state, (row) => this.#counts(row, tid)),
      threads: { ...threads, [tid]: own },
      // Having to wait for a file would only have put the answer off.
      rules: this.#failedWith("EDEADLK") ? rules : { ...rules, sharing: "unix" },
    };
    await shell.pace();
    return await this.#rehearsals.run(state, { tid, examination });
  }

  /** An entry that has been closed again is left out, unless its close may be what lets the command work. */
  #counts({ tid, entry }: DescriptorRow, own: number): boolean {
    if (this.#lastingEntries.has(entry)) return true;
    return !this.#failedWith("EBUSY") && (tid === own || this.#needsClosedFiles);
  }

  get #needsClosedFiles(): boolean {
    return this.#calls.some(({ call }) => hasTrait(call, "needs closed files"));
  }

  #failedWith(code: SystemError["code"]): boolean {
    return this.#calls.some(({ error }) => error?.code === code);
  }
}

/**
 * A visit, such as that of `cat` or of a `>`, opens something and leaves the descriptors as they were. So its `close`
 * has freed neither a file nor a descriptor for anyone, and its steps keep only what else they change.
 */
function withoutVisits(steps: Numbered[]): Numbered[] {
  const kept = [...steps];
  for (let start = 0; start < steps.length; start++) {
    const visit = visitAt(steps.slice(start, start + LONGEST_VISIT));
    const opened = new Set<string>();
    for (const [i, [number, step]] of visit.entries()) {
      for (const change of step.tables) {
        if (change.table === "entries" && !change.before) opened.add(keyOfChange(change));
      }
      const tables = step.tables.filter((change) =>
        change.table !== "descriptors" && !opened.has(keyOfChange(change))
      );
      kept[start + i] = [number, { ...step, tables }];
    }
    start += Math.max(0, visit.length - 1);
  }
  return kept;
}

/** The steps of the visit that begins with the first of these, if one does. */
function visitAt(steps: Numbered[]): Numbered[] {
  const [[, first], sum] = [steps[0], new Map<string, [before?: number, after?: number]>()];
  for (const [i, [, { tid, tables }]] of steps.entries()) {
    if (tid !== first.tid || (first.call !== "open" && first.call !== "dup")) break;
    for (const change of tables) {
      if (change.table !== "descriptors") continue;
      const [before] = sum.get(keyOfChange(change)) ?? [change.before?.entry];
      sum.set(keyOfChange(change), [before, change.after?.entry]);
    }
    if ([...sum.values()].some(([before, after]) => before !== after)) continue;
    const visit = steps.slice(0, i + 1);
    const calls = [first.args[1], ...visit.map(([, { call }]) => call)].join(" ");
    return first.value >= FIRST_ASIDE || SHORT_VISITS.includes(calls) ? visit : [];
  }
  return [];
}

function namesIn({ call, file, args }: Step): string[] {
  const typed = call === "rename" ? args.map(String) : file === undefined ? [] : [file];
  return typed.map((name) => normalized(name.replace(/^\//, "")));
}

function changesAnything({ writes, image, tables }: Step): boolean {
  return writes.length > 0 || image !== undefined || tables.length > 0;
}

/** It changes the disk, and does not tell which files. */
function goesBeneathFiles({ writes, image, files, isSystemCall }: Step): boolean {
  return image !== undefined || files.some(({ kind }) => kind === "format") ||
    (writes.length > 0 && !isSystemCall);
}

/** What the calls on files returned, in whatever order the threads of a pipeline made them. */
function outlineOf(calls: Step[]): string {
  return calls.flatMap(({ call, file, value }) => file === undefined ? [] : `${call} ${file} ${value}`).sort()
    .join();
}
