// What a shell remembers from one command to the next, and what a subshell gets a copy of: its variables, its
// functions, its arguments and its options.

import { detached } from "../../text/mod.ts";
import { overLimit } from "../errors.ts";
import { Holders, type Release } from "../holders.ts";
import { BYTES_PER_DEFINITION, BYTES_PER_PART, bytesOfText, MAX_NAMES, MAX_SCOPE_BYTES } from "../limits.ts";
import { type Reservation, UNLIMITED } from "../terminal.ts";
import type { Option } from "./options.ts";
import type { List } from "./syntax.ts";

export const USUAL_IFS = " \t\n";

interface Variable {
  readonly value?: string;
  readonly isExported: boolean;
}

export interface ShellFunction {
  body: List;
  /** The line or program that it is a part of. */
  script: Holders;
}

/** A scope as plain data. */
export interface SavedScope extends Pick<Scope, "status" | "args"> {
  programName: string | undefined;
  options: Option[];
  variables: [string, Variable][];
  functions: [string, List][];
}

const LARGEST_FINGERPRINTED = 16 * 1024;

export class Scope {
  /** `$?` */
  status = 0;
  /** `$!` */
  lastJob: number | undefined;
  /** `$0` and `$$`. A subshell has those of its program, and the user's own shell has no name. */
  program: { name?: string; tid: number };
  options: Set<Option> = new Set();
  /** How often a function has been defined or forgotten. */
  functionChanges = 0;
  /** The jobs that it has started and not waited for, by tid. `%2` is the latest with that `number`. */
  readonly jobs: Map<number, { text: string; number: number }> = new Map();
  readonly #memory: Reservation;
  readonly #functions = new Map<string, ShellFunction & { release: Release }>();
  #variables = new Map<string, Variable>();
  /** For each function that runs: what its local variables hide. */
  #hidden: Map<string, Variable | undefined>[] = [];
  #args: readonly string[] = [];
  #size = 0;

  private constructor(memory: Reservation, program: Scope["program"]) {
    this.program = program;
    this.#memory = memory;
  }

  /** For a user's own shell. */
  static fresh(memory: Reservation, tid: number): Scope {
    const scope = new Scope(memory, { tid });
    scope.#variables.set("IFS", { value: USUAL_IFS, isExported: false });
    scope.#size = sizeOf("IFS", scope.#variables.get("IFS"));
    return scope;
  }

  /** For a subshell. It has no jobs yet. */
  copy(memory: Reservation): Scope {
    const copy = new Scope(memory, this.program);
    // All at once, so that a refusal leaves nothing to give back.
    memory.resize(this.#size + this.#functions.size * BYTES_PER_DEFINITION);
    copy.#size = this.#size;
    Object.assign(copy, { status: this.status, lastJob: this.lastJob });
    copy.options = new Set(this.options);
    copy.#variables = new Map(this.#variables);
    copy.#hidden = this.#hidden.length > 0 ? [new Map()] : [];
    copy.#args = this.#args;
    for (const [name, definition] of this.#functions) copy.#hold(name, definition);
    return copy;
  }

  /** For the thread `tid` of another kernel. It has no jobs there. */
  static restored(saved: SavedScope, tid: number): Scope {
    const { status, args, programName, options, variables, functions } = saved;
    const scope = new Scope(UNLIMITED, { name: programName, tid });
    Object.assign(scope, { status, args, options: new Set(options) });
    for (const [name, variable] of variables) scope.#put(name, variable);
    for (const [name, body] of functions) scope.define(name, { body, script: new Holders() });
    return scope;
  }

  saved(): SavedScope {
    const { status, args, program, options } = this;
    return {
      status,
      args,
      programName: program.name,
      options: [...options],
      variables: [...this.#variables],
      functions: [...this.#functions].map(([name, { body }]) => [name, body]),
    };
  }

  /** All of it as text, but for its functions. A scope that is large has none. */
  get fingerprint(): string | undefined {
    if (this.#size > LARGEST_FINGERPRINTED) return undefined;
    const { status, lastJob, args, options, jobs } = this;
    const tables = [options, jobs, this.#variables, ...this.#hidden].map((table) => [...table]);
    return JSON.stringify([status, lastJob, args, tables]);
  }

  /** As `exec` would: of all that is here, a new program gets only the exported variables. */
  startProgram(program: Scope["program"], args: string[]): void {
    for (const [name, { isExported }] of this.#variables) if (!isExported) this.unset(name);
    for (const name of this.#functions.keys()) this.undefine(name);
    this.set("IFS", USUAL_IFS);
    Object.assign(this, { status: 0, lastJob: undefined, program, args: args.map(detached) });
    this.options.clear();
    this.#hidden = [];
  }

  changeOptions(changes: Map<Option, boolean>): void {
    for (const [option, isOn] of changes) isOn ? this.options.add(option) : this.options.delete(option);
  }

  /** Gives back its memory. */
  close(): void {
    for (const name of this.#functions.keys()) this.undefine(name);
    this.#memory.resize(0);
  }

  // Arguments.

  get args(): readonly string[] {
    return this.#args;
  }

  set args(args: readonly string[]) {
    this.#grow(sizeOfAll(args) - sizeOfAll(this.#args));
    this.#args = args;
  }

  /** Runs `body` with other arguments. */
  async withArgs<T>(args: readonly string[], body: () => Promise<T>): Promise<T> {
    const outer = this.#args;
    this.#grow(sizeOfAll(args));
    this.#args = args.map(detached);
    try {
      return await body();
    } finally {
      this.#grow(-sizeOfAll(this.#args));
      this.#args = outer;
    }
  }

  // Variables.

  get(name: string): string | undefined {
    return this.#variables.get(name)?.value;
  }

  set(name: string, value: string): void {
    this.#put(name, { value: detached(value), isExported: this.#variables.get(name)?.isExported ?? false });
  }

  unset(name: string): void {
    this.#put(name, undefined);
  }

  export(name: string): void {
    this.#put(name, { value: this.get(name), isExported: true });
  }

  /** In alphabetical order. */
  variables(): ({ name: string } & Variable)[] {
    return [...this.#variables.keys()].sort().map((name) => ({ name, ...this.#variables.get(name)! }));
  }

  get hasLocals(): boolean {
    return this.#hidden.length > 0;
  }

  /** The variables that are made local from now on get their old values back at `endLocals`. */
  beginLocals(): void {
    this.#hidden.push(new Map());
  }

  endLocals(): void {
    for (const [name, old] of this.#hidden.pop()!) {
      this.#grow(-sizeOf(name, this.#variables.get(name)) - BYTES_PER_PART);
      if (old) this.#variables.set(name, old);
      else this.#variables.delete(name);
    }
  }

  /** It keeps its value, as in dash. */
  makeLocal(name: string): void {
    const hidden = this.#hidden.at(-1)!;
    if (hidden.has(name)) return;
    this.#grow(sizeOf(name, this.#variables.get(name)) + BYTES_PER_PART);
    hidden.set(detached(name), this.#variables.get(name));
  }

  // Functions.

  function(name: string): ShellFunction | undefined {
    return this.#functions.get(name);
  }

  define(name: string, definition: ShellFunction): void {
    this.makeRoomForDefinition();
    this.undefine(name);
    this.#requireRoomForName();
    this.#hold(name, definition);
  }

  undefine(name: string): void {
    this.functionChanges++;
    this.#functions.get(name)?.release();
    this.#functions.delete(name);
  }

  /** Call it before a function or a job is added. */
  makeRoomForDefinition(): void {
    this.#reserve(this.#size + BYTES_PER_DEFINITION);
  }

  #hold(name: string, { body, script }: ShellFunction): void {
    this.#functions.set(name, { body, script, release: script.hold() });
  }

  #put(name: string, variable: Variable | undefined): void {
    const old = this.#variables.get(name);
    if (variable && !old) this.#requireRoomForName();
    this.#grow(sizeOf(name, variable) - sizeOf(name, old));
    if (variable) this.#variables.set(old ? name : detached(name), variable);
    else this.#variables.delete(name);
  }

  #requireRoomForName(): void {
    if (this.#variables.size + this.#functions.size < MAX_NAMES) return;
    throw overLimit("there are too many variables and functions", MAX_NAMES);
  }

  #grow(bytes: number): void {
    if (bytes > 0 && this.#size + bytes > MAX_SCOPE_BYTES) {
      throw overLimit("the variables and arguments are too large", MAX_SCOPE_BYTES, "bytes");
    }
    this.#reserve(this.#size + bytes);
    this.#size += bytes;
  }

  #reserve(size: number): void {
    this.#memory.resize(size + (this.#functions.size + this.jobs.size) * BYTES_PER_DEFINITION);
  }
}

function sizeOf(name: string, variable: Variable | undefined): number {
  return variable ? BYTES_PER_PART + bytesOfText(name.length + (variable.value?.length ?? 0)) : 0;
}

function sizeOfAll(args: readonly string[]): number {
  return args.reduce((sum, arg) => sum + BYTES_PER_PART + bytesOfText(arg.length), 0);
}
