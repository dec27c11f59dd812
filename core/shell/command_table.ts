// Finds commands by name, and makes their help from their declarations.

import { plainWord } from "../text/lookalikes.ts";
import { quote } from "../text/mod.ts";
import { glossary, paragraph, type Term } from "../text/wrap.ts";
import { type Command, flagsIn, flagsOf, helpOf, operandsOf, usage } from "./command.ts";
import type { Manual } from "./context.ts";
import { didYouMean, Status, UsageError } from "./errors.ts";
import { adviceFor, adviceOnSpaces } from "./habits.ts";
import type { Field } from "./language/fields.ts";
import { toWord } from "./language/words.ts";
import { listedName } from "./paths.ts";

const USUAL_ROWS = 24;

/** A narrow terminal is on a phone, or has large text, and so it has few rows too. It gets the main topics. */
const FEW_ROWS = 18;
const MAIN_TOPICS = ["Files", "Programs", "Threads", "Disk", "Class"];

export class CommandTable implements Manual {
  readonly all: readonly Command[];
  readonly #topics: Record<string, Command[]>;
  readonly #byName: Map<string, Command>;

  /** The overview explains each command of the first topic, if that fits a screen, and only names the others. */
  constructor(topics: Record<string, Command[]>) {
    this.#topics = topics;
    this.all = Object.values(topics).flat();
    this.#byName = new Map(this.all.map((command) => [command.name, command]));
  }

  named(name: string): Command | undefined {
    return this.#byName.get(plainWord(name));
  }

  /** The command that these words begin with. */
  find([first, second]: readonly Field[], { isFile }: { isFile(name: string): boolean }): Command {
    const found = this.named(first.text) ?? (second && this.named(`${first.text} ${second.text}`));
    if (found) return found;
    const file = listedName(first.text);
    const choices = this.#familyOf(
      first.text,
      isFile(file) ? `; to run the file, type sh ${toWord(file)}` : adviceOnSpaces(first.text, second?.text),
    ).map(({ name }) => name.split(" ")[1]);
    const hint = didYouMean(second?.text ?? "", choices);
    throw new UsageError(`${first.text} needs one of ${choices.join(", ")}${hint}`);
  }

  ownWordCount(name: string, wordAt: (at: number) => string | undefined): number | undefined {
    const command = this.named(name);
    if (!command?.takesPipeline) return undefined;
    const unused = new Set(flagsOf(command));
    let count = 0;
    while (true) {
      const [found] = flagsIn(wordAt(count) ?? "", command);
      if (!unused.delete(found?.param)) break;
      if (found.param.runsNothing) return undefined;
      count += found.param.label && found.attached === undefined ? 2 : 1;
    }
    return count + operandsOf(command).length - 1;
  }

  names(): string[] {
    return firstWords(this.all);
  }

  helpFor(name: string, columns?: number): string {
    return this.#familyOf(name).map((command) => helpOf(command, columns)).join("");
  }

  overview(columns?: number, { all = false, isAlone = false } = {}): string {
    const [[title, calls], ...others] = Object.entries(this.#topics)
      .map(([topic, commands]): [string, Command[]] => [topic, usable(commands, { isAlone })])
      .filter(([, commands]) => commands.length > 0);
    const named = (topics: [string, Command[]][]) =>
      topics.map(([topic, commands]): Term => [topic, firstWords(commands).join(" ")]);
    const full = `${title}\n` +
      glossary(calls.map((command) => [`  ${usage(command)}`, command.summary]), columns) +
      glossary(named(others), columns) +
      paragraph("help COMMAND explains one, help sh the language, and tour shows you around.", { columns });
    if (full.split("\n").length <= USUAL_ROWS) return full;
    const brief = (topics: [string, Command[]][], advice: string) =>
      [...named([[title, calls], ...topics]).map((term) => term.join(": ")), advice]
        .map((text) => paragraph(text, { columns, indent: 2 })).join("");
    const whole = brief(others, "Try help open, help sh or tour.");
    if (all || whole.split("\n").length <= FEW_ROWS) return whole;
    return brief(
      others.filter(([topic]) => MAIN_TOPICS.includes(topic)),
      "Try tour, help open, or help all for the rest.",
    );
  }

  /** A command and its subcommands. Throws if there is none. */
  #familyOf(name: string, advice?: string): Command[] {
    const family = this.all.filter((command) => command.name === name || command.name.startsWith(`${name} `));
    if (family.length > 0) return family;
    const hint = adviceFor(name) ?? advice ?? (didYouMean(name, this.names()) || "; help lists them");
    throw new UsageError(`there is no command ${quote(name)}${hint}`, Status.notFound);
  }
}

export function usable(commands: readonly Command[], { isAlone }: { isAlone?: boolean } = {}): Command[] {
  return commands.filter(({ needsOthers }) => !(needsOthers && isAlone));
}

function firstWords(commands: readonly Command[]): string[] {
  return [...new Set(commands.map(({ name }) => name.split(" ")[0]))];
}
