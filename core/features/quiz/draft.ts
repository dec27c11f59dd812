// Writes a random program, line by line. All its calls succeed, and it stays out of the corners: no seek leaves
// the file or moves an appender, and no open file loses its bytes.

import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../fs/file_system.ts";
import { type Mode, MODES, type RuleSet } from "../../fs/modes.ts";
import { range } from "../../fsck/numbers.ts";
import type { Random } from "../../text/random.ts";
import { type ImaginedEntry, StudentModel } from "./model.ts";
import type { LineOnDescriptor, ProgramLine } from "./program.ts";
import { modeUnder } from "./rules.ts";

const USUAL_MODES: Mode[] = ["r", "w", "w+", "r+", "a"];

export type LineKind = Exclude<ProgramLine["call"], "put" | "cat">;

/** A file starts with small letters, and a write brings capitals. No letter comes twice. */
const FIRST_TEXT = "abcdefghijkl";
const WRITTEN = "MNOPQRSTUVWXYZ";

export class Draft {
  readonly program: ProgramLine[] = [];
  readonly rules: RuleSet;
  readonly model: StudentModel;
  readonly #random: Random;
  #lettersWritten = 0;

  constructor({ random, rules }: { random: Random; rules: RuleSet }) {
    this.rules = rules;
    this.model = new StudentModel([], rules);
    this.#random = random;
  }

  add(line: ProgramLine): void {
    this.program.push(line);
    this.model.run(line);
    if (line.call === "write") this.#lettersWritten += line.data.length;
  }

  addFile(file: string, length: number): void {
    this.add({ call: "put", name: file, mode: "w", data: FIRST_TEXT.slice(0, length) });
  }

  /** Adds a line with this call, if one makes sense here. */
  make(move: LineKind, modes: readonly Mode[] = USUAL_MODES): void {
    modes = modes.map((mode) => modeUnder(this.rules, mode));
    const lines = this.possible(move).filter((line) => line.call !== "open" || modes.includes(line.mode));
    if (lines.length > 0) this.add(this.#random.pick(lines));
  }

  /** The lines with this call that make sense here. */
  possible(move: LineKind): ProgramLine[] {
    const { model, model: { table, tables } } = this;
    const files = [...model.files.keys()];
    const isClosed = (file: string) => model.inodeCount(file) === 0;
    const canOpen = (file: string, mode: Mode) => {
      const flags = MODES[this.rules][mode];
      return flags && (!flags.empties || isClosed(file) || (mode === "w+" && model.files.get(file) === ""));
    };
    switch (move) {
      case "open":
        return files.flatMap((name) =>
          USUAL_MODES.filter((mode) => canOpen(name, mode)).map((mode) => ({ call: move, name, mode }))
        );
      case "delete":
        return files.filter(isClosed).map((file) => ({ call: move, name: file }));
      case "fork":
        return tables.length === 1 ? [{ call: move }] : [];
      case "exit":
        return tables.length > 1 && this.program.at(-1)!.call !== "fork" ? [{ call: move }] : [];
      default:
        return [...table].flatMap(([fd, entry]) => this.#possibleOn(move, fd, entry));
    }
  }

  #possibleOn(call: LineOnDescriptor["call"], fd: number, entry: ImaginedEntry): ProgramLine[] {
    const { files, table } = this.model;
    const [{ length }, at, { mode }] = [files.get(entry.file)!, this.model.pointerOf(entry), entry];
    switch (call) {
      case "read":
        if (mode === "w" || mode === "a") return [];
        return [1, 2, 3].filter((count) => at + count <= length).map((length) => ({ call, fd, length }));
      case "write": {
        const unused = mode === "r" ? "" : WRITTEN.slice(this.#lettersWritten);
        return [...unused.slice(0, 3)].map((_, i) => ({ call, fd, data: unused.slice(0, i + 1) }));
      }
      case "seek": {
        if (mode === "a") return [];
        const whence = this.#random.pick([SEEK_SET, SEEK_CUR, SEEK_END]);
        const origin = [0, at, length][whence];
        return range(0, length + 1).filter((target) => target !== at)
          .map((target) => ({ call, fd, offset: target - origin, whence }));
      }
      case "dup2": {
        const targets = [...table.keys(), Math.max(...table.keys()) + 2];
        return targets.filter((to) => table.get(to) !== entry).map((to) => ({ call, fd, to }));
      }
      default:
        return [{ call, fd }];
    }
  }
}
