// Runs a simple command: its words are expanded, and the first of them names a function or a command.

import { SystemError } from "../../fs/errors.ts";
import { CLOSED } from "../../kernel/descriptor_table.ts";
import { STDERR } from "../../kernel/terminal.ts";
import { grouped } from "../../text/mod.ts";
import { asksForHelp, type Command, parseArguments, type Printed } from "../command.ts";
import type { CommandTable } from "../command_table.ts";
import type { Chunk, Frame, Task } from "../context.ts";
import { BrokenPipe, Jump, LimitError, Status } from "../errors.ts";
import { Invocation } from "../invocation.ts";
import { writeTo } from "../io.ts";
import { MAX_CALLS } from "../limits.ts";
import { runPrivateCommand } from "../privacy.ts";
import type { Expander } from "./expand.ts";
import { type Blame, isOrdinary, jumpFor, reportOrdinary } from "./failures.ts";
import type { Field } from "./fields.ts";
import { runRedirected, type Target, targetsOf } from "./redirections.ts";
import type { ShellFunction } from "./scope.ts";
import { literalOf, type SimpleCommand, type Word } from "./syntax.ts";

const NO_OTHERS =
  "this needs other people, and this kernel runs in your page alone; a class meets on a server";

/** A command whose words have been expanded and checked. Nothing of it has run, except its `$(…)`. */
export class PreparedCommand {
  /** Why it cannot run, if it cannot. `run` reports that. */
  #problem: unknown;
  readonly #syntax: SimpleCommand;
  readonly #expander: Expander;
  #fields: Field[] = [];
  #targets: Target[] = [];
  #command: Command | undefined;
  /** `exec` stands before it. */
  #endsThread = false;
  #start: (invocation: Invocation) => Printed = () => {};

  static of(
    syntax: SimpleCommand,
    frame: Frame,
    { expander, commands }: { expander: Expander; commands: CommandTable },
  ): Promise<PreparedCommand> {
    return new PreparedCommand(syntax, expander).#prepare(frame, commands);
  }

  private constructor(syntax: SimpleCommand, expander: Expander) {
    this.#syntax = syntax;
    this.#expander = expander;
  }

  async #prepare({ scope, shell }: Frame, commands: CommandTable): Promise<this> {
    const { words, redirections } = this.#syntax;
    const staysWhole = (word: Word) =>
      isAssignment(word) && ["local", "export"].includes(literalOf(words[0])!);
    const fields = this.#fields = words.length > 0 ? await this.#expander.fields(words, staysWhole) : [];
    if (redirections.length > 0) this.#targets = await targetsOf(redirections, this.#expander);
    if (
      fields.length > 1 && fields[0].text === "exec" && !scope.function("exec") && fields[1].text !== "--help"
    ) {
      fields.shift();
      this.#endsThread = true;
    }
    if (fields.length === 0 || scope.function(fields[0].text)) return this;
    try {
      const command = this.#command = commands.find(fields, { isFile: (name) => shell.view.hasFile(name) });
      if (command.needsOthers && shell.room?.isAlone) throw new SystemError("EINVAL", NO_OTHERS);
      this.#start = this.#starterOf(command, fields.slice(command.name.includes(" ") ? 2 : 1));
    } catch (error) {
      if (!isOrdinary(error)) throw error;
      this.#problem = error;
    }
    return this;
  }

  async run(frame: Frame, position: { isFinal: boolean }): Promise<number> {
    const status = await this.#run(frame, position);
    // A slip in the command should not cost a user their thread.
    if (this.#endsThread) throw new Jump(this.#problem ? "abort" : "exit", status);
    return status;
  }

  async #run(outer: Frame, { isFinal }: { isFinal: boolean }): Promise<number> {
    const [{ assignments, place }, targets, command] = [this.#syntax, this.#targets, this.#command];
    const { capture } = outer;
    const outlets = command?.isSystemCall ? { 1: capture?.isOutput ? capture : 1, 2: 2 } : undefined;
    const frame = outlets || command?.isPrivate
      ? { ...outer, outlets, isPrivate: command!.isPrivate }
      : outer;
    const blame = { place, command };
    const arrangeOutput = () => outlets ? capture?.giveBackOutput(outer) : capture?.takeOverOutput();
    // As in dash, the redirections are made before the values are worked out.
    const execute: Task = async (redirected) => {
      const assigned = assignments.length > 0
        ? await this.#assign(frame).catch(async (error) =>
          Promise.reject(await jumpFor(error, redirected, blame))
        )
        : [];
      if (frame.scope.options.has("x")) {
        const fd = redirected === frame ? undefined : redirected.setAside!.saved.get(STDERR)?.copy;
        await trace([...assigned, ...this.#fields.map(({ text }) => text)], { frame, fd });
      }
      if (this.#fields.length === 0) return this.#statusWithoutCommand;
      if (capture) await arrangeOutput(); // a `$(…)` in a value may have changed that
      return await this.#execute(redirected, { ...blame, isFinal });
    };
    try {
      if (assignments.length > 0 && this.#isTemporary) frame.scope.beginLocals();
      if (capture && targets.length > 0) await arrangeOutput();
      if (targets.length > 0) {
        const isLasting = isFinal || command?.name === "exec";
        return await runRedirected(execute, frame, {
          targets,
          blame,
          isLasting,
          isVital: command?.isSpecial,
        });
      }
      return await execute(frame).catch((error) => reportOrdinary(error, frame, blame));
    } catch (error) {
      throw await jumpFor(error, frame, blame);
    } finally {
      if (assignments.length > 0 && this.#isTemporary) frame.scope.endLocals();
    }
  }

  get #statusWithoutCommand(): number {
    return this.#expander.status ?? Status.ok;
  }

  /** In `x=1 COMMAND`, x has that value only for the command. */
  get #isTemporary(): boolean {
    return this.#fields.length > 0 && !this.#command?.isSpecial;
  }

  async #assign({ scope }: Frame): Promise<string[]> {
    const assigned = [];
    for (const { name, value } of this.#syntax.assignments) {
      const text = await this.#expander.text(value);
      if (this.#isTemporary) {
        scope.makeLocal(name);
        scope.export(name);
      }
      scope.set(name, text);
      assigned.push(`${name}=${text}`);
    }
    return assigned;
  }

  #execute(frame: Frame, blame: Blame & { isFinal: boolean }): Promise<number> {
    const called = frame.scope.function(this.#fields[0].text);
    if (called) return callFunction(called, this.#fields.slice(1).map(({ text }) => text), frame);
    return this.#invoke(new Invocation(frame, blame), blame);
  }

  async #invoke(invocation: Invocation, blame: Blame): Promise<number> {
    try {
      if (this.#problem) throw this.#problem;
      const { shell } = invocation;
      const { name, looksAtKernel, isPrivate } = this.#command!;
      if (looksAtKernel) await shell.scheduler?.beforeCall({ call: "look", command: name });
      const checking = shell.room?.checkKey();
      if (checking) await checking.then(() => shell.pace());
      await (isPrivate
        ? runPrivateCommand(invocation, () => this.#print(invocation))
        : this.#print(invocation));
      return invocation.status;
    } catch (error) {
      const { isSpecial, isBuiltIn, isSystemCall } = this.#command ?? {};
      invocation.status = Status.failed;
      if (!(error instanceof BrokenPipe)) {
        throw isSpecial ? await jumpFor(error, invocation.frame, blame) : error;
      }
      if (!invocation.view.self.endsWithParent && !isSystemCall) {
        invocation.shell.hint("nobody has the read end of that pipe any more, so the writer has ended");
      }
      if (isSpecial || isBuiltIn || isSystemCall) throw error;
      return error.status;
    } finally {
      await invocation.close();
    }
  }

  /** Runs the command, and prints what it gives. */
  async #print(invocation: Invocation): Promise<void> {
    const printed = await this.#start(invocation) as Chunk | AsyncIterable<Chunk> | undefined;
    if (typeof printed === "string" || printed instanceof Uint8Array) await invocation.print(printed);
    else if (printed) {
      try {
        for await (const chunk of printed) {
          await (this.#command!.isBuffered ? invocation.printSoon(chunk) : invocation.print(chunk));
          await invocation.shell.pace();
        }
      } finally {
        await invocation.flush();
      }
    }
    invocation.finish();
  }

  /** Checks the arguments now, and returns the function that runs the command. */
  #starterOf(command: Command, rest: Field[]): (invocation: Invocation) => Printed {
    if (asksForHelp(command, rest)) {
      this.#command = { ...command, isPrivate: false, isSystemCall: false };
      return ({ shell, columns }) => shell.manual.helpFor(command.name, columns);
    }
    const args = parseArguments(command, rest);
    return (invocation) => command.run(args, invocation);
  }
}

/** Runs a function's body or a file's commands, which `return` leaves. */
export async function runCalled(task: Task, frame: Frame): Promise<number> {
  if (frame.calls >= MAX_CALLS) {
    throw new LimitError(
      `functions and programs call each other too deeply; the limit is ${grouped(MAX_CALLS)} calls`,
    );
  }
  try {
    return await task({ ...frame, calls: frame.calls + 1 });
  } catch (thrown) {
    if (thrown instanceof Jump && thrown.kind === "return") return thrown.status;
    throw thrown;
  }
}

async function callFunction({ body, script }: ShellFunction, args: string[], frame: Frame): Promise<number> {
  const { scope, shell } = frame;
  const release = script.hold();
  scope.beginLocals();
  try {
    return await scope.withArgs(
      args,
      () => runCalled((frame) => shell.execute(body, frame), { ...frame, script, loops: 0 }),
    );
  } finally {
    scope.endLocals();
    release();
  }
}

/** `local x=$y` is not split, as `x=$y` is not. */
function isAssignment([first]: Word): boolean {
  return first.kind === "text" && !first.quoted && /^\w+=/.test(first.text);
}

/** For `set -x`. It goes where the errors went before the command's own redirections. */
async function trace(words: string[], { frame, fd = STDERR }: { frame: Frame; fd?: number }): Promise<void> {
  const line = `${frame.scope.get("PS4") ?? "+ "}${words.join(" ")}\n`;
  if (frame.shell.view.slot(fd).id !== CLOSED) await writeTo(frame, fd, line);
}
