// Runs a simple command: its words are expanded, and the first of them names a function or a command.

import { SystemError } from "../../fs/errors.ts";
import { CLOSED } from "../../kernel/descriptor_table.ts";
import { STDERR } from "../../kernel/terminal.ts";
import { asksForHelp, type Command, parseArguments } from "../command.ts";
import type { CommandTable } from "../command_table.ts";
import type { Frame, ShellContext, Task } from "../context.ts";
import { BrokenPipe, Jump, overLimit, Status } from "../errors.ts";
import { Invocation } from "../invocation.ts";
import { writeTo } from "../io.ts";
import { MAX_CALLS } from "../limits.ts";
import { runPrivateCommand } from "../privacy.ts";
import type { Expander } from "./expand.ts";
import { isOrdinary, jumpFor, reportOrdinary } from "./failures.ts";
import type { Field } from "./fields.ts";
import type { Position } from "./pipeline.ts";
import { runRedirected, type Target } from "./redirections.ts";
import type { ShellFunction } from "./scope.ts";
import { DECLARES, literalOf, type SimpleCommand, type Word } from "./syntax.ts";

const NO_OTHERS =
  "this needs other people, and this kernel runs in your page alone; a class meets on a server";

/** The command that some words name, with its arguments. If there is a `problem`, running it only reports that. */
interface Lookup {
  command?: Command;
  args?: Record<string, unknown>;
  problem?: unknown;
}

/** A simple command whose words have been expanded and checked. Nothing of it has run, except its `$(…)`. */
interface PreparedCommand extends Lookup, Position, Pick<SimpleCommand, "assignments" | "place"> {
  words: string[];
  targets: Target[];
}

export async function runSimple(
  { words, redirections, assignments, place }: SimpleCommand,
  expander: Expander,
  { commands, isFinal }: { commands: CommandTable } & Position,
): Promise<number> {
  const { scope, shell } = expander.frame;
  const staysWhole = (word: Word) => isAssignment(word) && DECLARES.includes(literalOf(words[0])!);
  const fields = words.length > 0 ? await expander.fields(words, staysWhole) : [];
  const targets = redirections.length > 0 ? await expander.targets(redirections) : [];
  const endsThread = fields.length > 1 && fields[0].text === "exec" && fields[1].text !== "--help" &&
    !scope.function("exec");
  if (endsThread) fields.shift();
  const { command, args, problem }: Lookup = fields.length === 0 || scope.function(fields[0].text)
    ? {}
    : lookUp(fields, commands, shell);
  const texts = fields.map(({ text }) => text);
  const prepared = { command, args, problem, words: texts, targets, assignments, place, isFinal };
  const status = await runPrepared(prepared, expander);
  // A slip in the command should not cost a user their thread.
  if (endsThread) throw new Jump(problem ? "abort" : "exit", status);
  return status;
}

function lookUp(fields: Field[], commands: CommandTable, { view, room }: ShellContext): Lookup {
  let command: Command | undefined;
  try {
    command = commands.find(fields, { isFile: (name) => view.hasFile(name) });
    if (command.needsOthers && room?.isAlone) throw new SystemError("EINVAL", NO_OTHERS);
    const { name } = command;
    const rest = fields.slice(name.includes(" ") ? 2 : 1);
    if (!asksForHelp(command, rest)) return { command, args: parseArguments(command, rest) };
    const run: Command["run"] = (_, { columns }) => commands.helpFor(name, columns);
    return { command: { ...command, isPrivate: false, isSystemCall: false, run } };
  } catch (problem) {
    if (!isOrdinary(problem)) throw problem;
    return { command, problem };
  }
}

/** As in dash, the redirections are made first, then the assignments, and then the command runs. */
async function runPrepared(prepared: PreparedCommand, expander: Expander): Promise<number> {
  const { words, targets, assignments, place, command, isFinal } = prepared;
  const { frame: outer, frame: { capture, scope } } = expander;
  const outlets = command?.isSystemCall ? { 1: capture?.isOutput ? capture : 1, 2: 2 } : undefined;
  const frame = outlets || command?.isPrivate ? { ...outer, outlets, isPrivate: command!.isPrivate } : outer;
  const blame = { place, command };
  // In `x=1 COMMAND`, x has that value only for the command.
  const isTemporary = assignments.length > 0 && words.length > 0 && !command?.isSpecial;
  const arrangeOutput = () => outlets ? capture?.giveBackOutput(outer) : capture?.takeOverOutput();

  async function execute(redirected: Frame): Promise<number> {
    const assigned = [];
    try {
      for (const { name, value } of assignments) {
        const text = await expander.text(value);
        if (isTemporary) {
          scope.makeLocal(name);
          scope.export(name);
        }
        scope.set(name, text);
        assigned.push(`${name}=${text}`);
      }
    } catch (error) {
      throw await jumpFor(error, redirected, blame);
    }
    if (scope.options.has("x")) {
      const fd = redirected === frame ? undefined : redirected.setAside!.saved.get(STDERR)?.copy;
      await trace([...assigned, ...words], { frame, fd });
    }
    if (words.length === 0) return expander.status ?? Status.ok;
    if (capture) await arrangeOutput(); // a `$(…)` in a value may have changed that
    const called = scope.function(words[0]);
    return await (called ? callFunction(called, words.slice(1), redirected) : invoke(prepared, redirected));
  }

  if (isTemporary) scope.beginLocals();
  try {
    if (targets.length === 0) {
      return await execute(frame).catch((error) => reportOrdinary(error, frame, blame));
    }
    if (capture) await arrangeOutput();
    const isLasting = isFinal || command?.name === "exec";
    return await runRedirected(execute, frame, { targets, blame, isLasting, isVital: command?.isSpecial });
  } catch (error) {
    throw await jumpFor(error, frame, blame);
  } finally {
    if (isTemporary) scope.endLocals();
  }
}

async function invoke(prepared: PreparedCommand, frame: Frame): Promise<number> {
  const [{ command, args = {}, problem }, { shell }] = [prepared, frame];
  const invocation = new Invocation(frame, prepared);
  try {
    if (problem || !command) throw problem;
    if (command.looksAtKernel) await shell.scheduler?.beforeCall({ call: "look", command: command.name });
    const checking = shell.room?.checkKey();
    if (checking) await checking.then(() => shell.pace());
    const run = async () => await invocation.printAll(await command.run(args, invocation), command);
    await (command.isPrivate ? runPrivateCommand(invocation, run) : run());
    return invocation.status;
  } catch (error) {
    const { isSpecial, isBuiltIn, isSystemCall } = command ?? {};
    invocation.status = Status.failed;
    if (!(error instanceof BrokenPipe)) throw isSpecial ? await jumpFor(error, frame, prepared) : error;
    if (!shell.view.self.endsWithParent && !isSystemCall) {
      shell.hint("nobody has the read end of that pipe any more, so the writer has ended");
    }
    if (isSpecial || isBuiltIn || isSystemCall) throw error;
    return error.status;
  } finally {
    await invocation.close();
  }
}

/** Runs a function's body or a file's commands, which `return` leaves. */
export async function runCalled(task: Task, frame: Frame): Promise<number> {
  if (frame.calls >= MAX_CALLS) {
    throw overLimit("functions and programs call each other too deeply", MAX_CALLS, "calls");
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
    const run: Task = (frame) => shell.execute(body, frame);
    return await scope.withArgs(args, () => runCalled(run, { ...frame, script, loops: 0 }));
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
