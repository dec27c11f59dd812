// Finds commands by name, and makes their help from their declarations.

import { plainWord } from "../text/lookalikes.ts";
import { quote } from "../text/mod.ts";
import { glossary, paragraph, type Term, withCommas } from "../text/wrap.ts";
import { type Command, flagsIn, flagsOf, helpOf, operandsOf, TASKS } from "./command.ts";
import type { Manual } from "./context.ts";
import { didYouMean, Status, UsageError } from "./errors.ts";
import { adviceFor, adviceOnSpaces } from "./habits.ts";
import { listedName } from "./io.ts";
import type { Field } from "./language/fields.ts";
import { toWord } from "./language/words.ts";
import type { ShellRoom } from "./room.ts";

export class CommandTable implements Manual {
  readonly all: readonly Command[];
  readonly #topics: Record<string, Command[]>;
  readonly #byName: Map<string, Command>;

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
    return [...new Set(this.all.map(({ name }) => name.split(" ")[0]))];
  }

  helpFor(name: string, columns?: number): string {
    return this.#familyOf(name).map((command) => helpOf(command, columns)).join("");
  }

  essentials(columns?: number, room?: ShellRoom): string {
    const listed = usable(this.all, room).flatMap(({ inHelp }) => inHelp ? [inHelp] : []);
    const sections = TASKS.map((task) => {
      const forms = listed.filter(([its]) => its === task).map(([, form]) => form);
      return `${task}\n${paragraph(withCommas(forms), { columns, lead: "  " })}`;
    });
    return sections.join("") + "More: help all, help COMMAND\n";
  }

  everything(columns?: number, room?: ShellRoom): string {
    return Object.entries(this.#topics).map(([topic, commands]) => {
      const terms = usable(commands, room).map(({ name, summary }): Term => [`  ${name}`, summary]);
      return terms.length > 0 ? `${topic}\n${glossary(terms, columns)}` : "";
    }).join("");
  }

  /** A command and its subcommands. Throws if there is none. */
  #familyOf(name: string, advice?: string): Command[] {
    const family = this.all.filter((command) => command.name === name || command.name.startsWith(`${name} `));
    if (family.length > 0) return family;
    const hint = adviceFor(name) ?? advice ?? (didYouMean(name, this.names()) || "; help lists them");
    throw new UsageError(`there is no command ${quote(name)}${hint}`, Status.notFound);
  }
}

export function usable(commands: readonly Command[], room?: ShellRoom): Command[] {
  return commands.filter(({ needsOthers }) => !(needsOthers && room?.isAlone));
}
