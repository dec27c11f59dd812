// The commands that belong to the language: they change the shell itself, or leave what it is running.

import { detached, plural, singleQuoted } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { Jump, Status, UsageError } from "../errors.ts";
import { readOptions } from "../language/options.ts";
import type { Scope } from "../language/scope.ts";
import { NAME, whyNoName } from "../language/syntax.ts";
import { count, flag, hidden, many, one, optional, words } from "../params.ts";

function variableName(text: string): string {
  if (NAME.test(text)) return text;
  throw new UsageError(whyNoName(text, "variable"));
}

const declaration = one("NAME[=VALUE]", (text) => {
  const [name] = text.split("=", 1);
  return { name: variableName(name), value: name === text ? undefined : text.slice(name.length + 1) };
});

const loopCount = one("COUNT", (text) => {
  const loops = count("COUNT").parse([text]);
  if (loops === 0) throw new UsageError("COUNT is a number of loops, from 1 up");
  return loops;
});

const status = optional(count("STATUS"));

/** As commands that would set them again. */
function listed(variables: ReturnType<Scope["variables"]>, lead = ""): string[] {
  return variables.map(({ name, value }) =>
    `${lead}${name}${value === undefined ? "" : `=${singleQuoted(value)}`}\n`
  );
}

/** Outside of any loop they do nothing, as in dash. */
function loopJump(kind: "break" | "continue", summary: string): Command {
  return command({
    name: kind,
    summary,
    params: { loops: optional(loopCount) },
    run({ loops = 1 }, { frame }) {
      if (frame.loops > 0) throw new Jump(kind, Status.ok, Math.min(loops, frame.loops));
    },
  });
}

function constant(name: string, summary: string, status: number): Command {
  const params = { words: hidden(words("WORD")) };
  return command({ name, summary, params, run: (_, invocation) => void (invocation.status = status) });
}

const special = (declaration: Command): Command => ({ ...declaration, isSpecial: true });

export const EXIT_COMMANDS: Command[] = [
  command({
    name: "exit",
    summary: "end this thread, which closes its files",
    details: "In a program, in ( ) and in $( ), it ends only that.",
    params: { status },
    run({ status }, { frame }) {
      throw new Jump("exit", (status ?? frame.scope.status) % 256);
    },
  }),
  command({
    name: "q",
    summary: "exit with status 0, as in the ThreadOS loader",
    params: {},
    run() {
      throw new Jump("exit", Status.ok);
    },
  }),
].map(special);

export const LANGUAGE_COMMANDS: Command[] = [
  constant("true", "succeed", Status.ok),
  constant("false", "fail, with status 1", Status.failed),
  ...[
    constant(":", "do nothing", Status.ok),
    command({
      name: "set",
      summary: "set options and arguments, or list the variables",
      details:
        "-e stops at the first command that fails, -x prints each command, -u makes an error of a variable " +
        "that is not set, and -f turns patterns off. +e turns -e off again.\nset -- a b makes a and b $1 and $2.",
      params: { words: words("WORD") },
      async *run({ words }, { frame: { scope } }) {
        if (words.length === 0) yield* listed(scope.variables().filter(({ value }) => value !== undefined));
        const { changes, rest } = readOptions(words);
        scope.changeOptions(changes);
        if (rest) scope.args = rest.map(detached);
      },
    }),
    command({
      name: "shift",
      summary: "drop the first arguments, so that $2 becomes $1",
      params: { dropped: optional(count("COUNT")) },
      run({ dropped = 1 }, { frame: { scope } }) {
        if (dropped > scope.args.length) {
          throw new UsageError(`it cannot drop ${dropped} of ${plural(scope.args.length, "argument")}`);
        }
        scope.args = scope.args.slice(dropped);
      },
    }),
    command({
      name: "local",
      summary: "make variables last only until their function returns",
      params: { variables: many(declaration, 0) },
      async run({ variables }, { frame: { scope }, shell }) {
        if (!scope.hasLocals) throw new UsageError("it works only in a function");
        for (const { name, value } of variables) {
          scope.makeLocal(name);
          if (value !== undefined) scope.set(name, value);
          await shell.pace();
        }
      },
    }),
    command({
      name: "export",
      summary: "hand variables on to the programs that sh starts",
      params: { lists: hidden(flag("-p", "")), variables: many(declaration, 0) },
      async *run({ variables }, { frame: { scope }, shell }) {
        if (variables.length === 0) {
          yield* listed(scope.variables().filter(({ isExported }) => isExported), "export ");
        }
        for (const { name, value } of variables) {
          if (value !== undefined) scope.set(name, value);
          scope.export(name);
          await shell.pace();
        }
      },
    }),
    command({
      name: "unset",
      summary: "forget variables",
      params: {
        areFunctions: flag("-f", "forget functions"),
        areVariables: hidden(flag("-v", "")),
        names: many(one("NAME", variableName), 0),
      },
      run({ areFunctions, names }, { frame: { scope } }) {
        for (const name of names) areFunctions ? scope.undefine(name) : scope.unset(name);
      },
    }),
    loopJump("break", "leave a loop"),
    loopJump("continue", "start the next round of a loop"),
    command({
      name: "return",
      summary: "leave a function, or a file that . runs",
      params: { status },
      run({ status }, { frame }) {
        throw new Jump("return", status ?? frame.scope.status);
      },
    }),
  ].map(special),
];
