// The three tables as a student imagines them, with one misconception or with none. It tells which wrong answer
// a misconception gives, and helps to draft programs. The right answer never comes from here, but from the kernel.

import { type Mode, MODES, type RuleSet } from "../../fs/modes.ts";
import { STDERR } from "../../kernel/terminal.ts";
import type { Mistake } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import type { LineOnDescriptor, ProgramLine } from "./program.ts";

export interface ImaginedEntry {
  file: string;
  mode: Mode;
  pointer: number;
}

const FAILED = "-1";

/** Under each set of rules, the misconception about mode w+, and the one about deleting an open file. */
export const ABOUT_UPDATE = { threados: "updateEmpties", linux: "updateKeeps" } as const;
export const ABOUT_DELETE = { threados: "deletesOpenFile", linux: "deleteFrees" } as const;

export class StudentModel {
  readonly files: Map<string, string> = new Map();
  /** The descriptors of each thread, from the first to the child that runs. */
  readonly tables: Map<number, ImaginedEntry>[] = [new Map()];
  /** What the latest line has printed. */
  printed = "";
  /** A line before the latest has failed. */
  hasStumbled = false;
  /** One for each descriptor that should have been closed. */
  readonly #forgotten: ImaginedEntry[] = [];
  readonly #closed: number[] = [];

  constructor(program: ProgramLine[], readonly rules: RuleSet, public belief?: Misconception) {
    for (const line of program) this.run(line);
  }

  /** That of the thread that runs. */
  get table(): Map<number, ImaginedEntry> {
    return this.tables.at(-1)!;
  }

  run(line: ProgramLine): void {
    this.hasStumbled ||= this.printed === FAILED;
    this.printed = String(this.#result(line) ?? "");
  }

  entryCount(fd: number): number {
    return this.#held().filter((entry) => entry === this.table.get(fd)).length;
  }

  descriptorCount(file: string): number {
    return this.#held().filter((entry) => entry.file === file).length;
  }

  inodeCount(file: string): number {
    if (this.belief === "inodeCountsDescriptors") return this.descriptorCount(file);
    return new Set(this.#held().filter((entry) => entry.file === file)).size;
  }

  pointerOf({ file, mode, pointer }: ImaginedEntry): number {
    const { length } = this.files.get(file) ?? "";
    return this.#appends(mode) && this.rules === "threados" ? length : Math.min(pointer, length);
  }

  /** The whole state, as sentences that can be compared. An entry is known by its first descriptor. */
  facts(): string[] {
    const descriptors = this.tables.flatMap((table, thread) =>
      [...table].sort(([a], [b]) => a - b).map(([fd, entry]) => ({ name: `${thread} ${fd}`, entry }))
    );
    const describe = (entry: ImaginedEntry) => {
      const [{ name }] = descriptors.filter((each) => each.entry === entry);
      const count = this.#held().filter((each) => each === entry).length;
      return `${name} ${entry.file} ${entry.mode} ${this.pointerOf(entry)} ${count}`;
    };
    return [
      `${this.tables.length} threads`,
      ...descriptors.map(({ name, entry }) => `${name} leads to ${describe(entry)}`),
      ...[...this.files].map(([name, text]) => `${name} holds ${text}`),
    ];
  }

  #appends(mode: Mode): boolean {
    return mode === "a" && this.belief !== "appendsOnce";
  }

  #result(line: ProgramLine): string | number | void {
    if ("fd" in line) {
      const entry = this.table.get(line.fd);
      return entry ? this.#resultOn(entry, line) : FAILED;
    }
    switch (line.call) {
      case "put":
        return void this.files.set(line.name, line.data);
      case "cat":
        return this.files.get(line.name);
      case "open":
        return this.#open(line);
      case "delete":
        // Under Linux's rules, this failure stands for a file that lives on.
        if (this.inodeCount(line.name) > 0 && this.belief !== ABOUT_DELETE[this.rules]) return FAILED;
        return this.files.delete(line.name) ? 0 : FAILED;
      case "fork":
        return this.#fork();
      case "exit":
        if (this.belief === "exitKeeps") this.#forgotten.push(...this.table.values());
        this.tables.pop();
    }
  }

  #resultOn(entry: ImaginedEntry, line: LineOnDescriptor): string | number {
    const text = this.files.get(entry.file) ?? "";
    const at = this.#appends(entry.mode) ? text.length : this.pointerOf(entry);
    const duplicate = this.belief === "dupCopies" ? { ...entry } : entry;
    switch (line.call) {
      case "read":
        entry.pointer = Math.min(at + line.length, text.length);
        return text.slice(at, entry.pointer);
      case "write": {
        const end = at + line.data.length;
        const rest = text.slice(this.belief === "writeInserts" ? at : end);
        this.files.set(entry.file, text.slice(0, at) + line.data + rest);
        if (this.belief !== "writeStays") entry.pointer = end;
        return line.data.length;
      }
      case "seek":
        return entry.pointer = Math.max(0, [0, at, text.length][line.whence] + line.offset);
      case "close":
        return this.#close(line.fd);
      case "dup":
        return this.#hold(duplicate);
      case "dup2":
        return this.#hold(duplicate, line.to);
    }
  }

  #open({ name: file, mode }: { name: string; mode: Mode }): number {
    const isMistaken = mode === "w"
      ? this.belief === "writeKeeps"
      : mode === "w+" && this.belief === ABOUT_UPDATE[this.rules];
    const empties = Boolean(MODES[this.rules][mode]!.empties) !== isMistaken;
    if (empties || !this.files.has(file)) this.files.set(file, "");
    const shared = this.belief === "opensShare" && this.#held().find((entry) => entry.file === file);
    const pointer = mode === "a" && !this.#appends(mode) ? this.files.get(file)!.length : 0;
    return this.#hold(shared || { file, mode, pointer });
  }

  #fork(): void {
    const copies = new Map([...this.table.values()].map((entry) => [entry, { ...entry }]));
    const inherited = (entry: ImaginedEntry) => this.belief === "childCopies" ? copies.get(entry)! : entry;
    const copy = new Map([...this.table].map(([fd, entry]) => [fd, inherited(entry)]));
    this.tables.push(this.belief === "oneTable" ? this.table : copy);
  }

  #hold(entry: ImaginedEntry, fd = this.#freeDescriptor()): number {
    if (this.belief === "dup2Keeps" && this.table.has(fd)) this.#forgotten.push(this.table.get(fd)!);
    this.table.set(fd, entry);
    return fd;
  }

  #close(fd: number): number {
    const closed = this.table.get(fd);
    this.table.delete(fd);
    this.#closed.push(fd);
    for (const table of this.belief === "closeFrees" ? this.tables : []) {
      for (const [other, entry] of table) if (entry === closed) table.delete(other);
    }
    return 0;
  }

  #freeDescriptor(): number {
    let fd = STDERR + 1;
    while (this.table.has(fd) || (this.belief === "neverReuses" && this.#closed.includes(fd))) fd++;
    return this.belief === "reusesLatest" ? this.#closed.findLast((old) => !this.table.has(old)) ?? fd : fd;
  }

  /** An entry is there once for each descriptor that leads to it. */
  #held(): ImaginedEntry[] {
    return [...new Set(this.tables)].flatMap((table) => [...table.values()]).concat(this.#forgotten);
  }
}

/** The wrong answers that these misconceptions give. One that makes the program fail half way gives none. */
export function mistakesIn(
  { program, rules }: { program: ProgramLine[]; rules: RuleSet },
  beliefs: readonly Misconception[],
  answerOf: (model: StudentModel) => string,
): Mistake[] {
  const right = answerOf(new StudentModel(program, rules));
  return [...new Set(beliefs)].map((belief) => new StudentModel(program, rules, belief))
    .filter((model) => !model.hasStumbled && answerOf(model) !== right)
    .map((model) => [answerOf(model), model.belief!]);
}
