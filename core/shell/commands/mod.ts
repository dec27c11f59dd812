// Every command, by topic, and the help that comes from their declarations.

import { plainWord } from "../../lookalikes.ts";
import { glossary, paragraph, type Term } from "../../prose.ts";
import { quote } from "../../text.ts";
import { type Command, command, flagsOf, usage } from "../command.ts";
import { didYouMean, Status, UsageError } from "../errors.ts";
import { optional, text } from "../params.ts";
import type { Word } from "../tokens.ts";
import { crash } from "./crash.ts";
import { DISK_COMMANDS } from "./disk.ts";
import { FILE_COMMANDS } from "./files.ts";
import { FILTERS } from "./filters.ts";
import { grep } from "./grep.ts";
import { loader } from "./loader.ts";
import { ROOM_COMMANDS } from "./room.ts";
import { SNAPSHOT_COMMANDS } from "./snapshots.ts";
import { SYSTEM_CALLS } from "./system_calls.ts";
import { tail } from "./tail.ts";
import { TERMINAL_COMMANDS } from "./terminal.ts";
import { THREAD_COMMANDS } from "./threads.ts";

const help = command({
  name: "help",
  summary: "list the commands, or explain one",
  params: { name: { ...optional(text("COMMAND")), complete: () => firstWords() } },
  run: ({ name }, { columns }) => name === undefined ? overview(columns) : helpFor(name, columns),
});

const TOPICS: Record<string, Command[]> = {
  "System calls": SYSTEM_CALLS,
  "Files": FILE_COMMANDS,
  "Text": [...FILTERS, tail, grep],
  "Threads": [...THREAD_COMMANDS, loader],
  "Disk": [...DISK_COMMANDS, crash, ...SNAPSHOT_COMMANDS],
  "Room": ROOM_COMMANDS,
  "Terminal": [...TERMINAL_COMMANDS, help],
};

export const COMMANDS: readonly Command[] = Object.values(TOPICS).flat();

const BY_NAME = new Map(COMMANDS.map((command) => [command.name, command]));

/** What people type out of habit. */
const INSTEAD = new Map([
  ...["cd", "pwd", "mkdir", "rmdir"].map((name) =>
    [name, "; there is one directory, and ls lists it"] as const
  ),
  ...["Test5", "Test7"].map((name) => [name, `; run it with l ${name}`] as const),
  ["man", '; did you mean "help"?'],
  ["quit", '; did you mean "exit"?'],
]);

export function commandNamed(name: string): Command | undefined {
  return BY_NAME.get(plainWord(name));
}

/** The command that these words begin with. */
export function findCommand([first, second]: readonly Word[]): Command {
  const found = (second && commandNamed(`${first.text} ${second.text}`)) ?? commandNamed(first.text);
  if (found) return found;
  const choices = familyOf(first.text).map(({ name }) => name.split(" ")[1]);
  const hint = didYouMean(second?.text ?? "", choices);
  throw new UsageError(`${first.text} needs one of ${choices.join(", ")}${hint}`);
}

export function helpFor(name: string, columns?: number): string {
  return familyOf(name).map((command) => {
    const about = [command.summary, ...command.details?.split("\n") ?? []];
    const flags = flagsOf(command)
      .map(({ flag, label, help }): Term => [`  ${flag} ${label}`.trimEnd(), help!]);
    return `${usage(command)}\n` + about.map((text) => paragraph(text, { columns, lead: "  " })).join("") +
      glossary(flags, columns);
  }).join("");
}

/** A command and its subcommands. Throws if there is none. */
function familyOf(name: string): Command[] {
  const family = COMMANDS.filter((command) => command.name === name || command.name.startsWith(`${name} `));
  if (family.length > 0) return family;
  const hint = INSTEAD.get(name) ?? (didYouMean(name, firstWords()) || "; help lists them");
  throw new UsageError(`there is no command ${quote(name)}${hint}`, Status.notFound);
}

function firstWords(commands: readonly Command[] = COMMANDS): string[] {
  return [...new Set(commands.map(({ name }) => name.split(" ")[0]))];
}

function overview(columns?: number): string {
  const [[title, calls], ...others] = Object.entries(TOPICS);
  const syntax = 'A line may have "quotes", * patterns, > >> < | ; && || and # comments. ' +
    "COMMAND & runs in a child thread. help COMMAND explains one, and tour shows you around.";
  return [
    `${title}\n${glossary(calls.map((command) => [`  ${usage(command)}`, command.summary]), columns)}`,
    glossary(others.map(([topic, commands]) => [topic, firstWords(commands).join(" ")]), columns),
    paragraph(syntax, { columns }),
  ].join("\n");
}
