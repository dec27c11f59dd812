// Turns the words of `ask` into a question. A slip shows now, and not when the class has answered.

import { SystemError } from "../../fs/errors.ts";
import { peek } from "../../inspect/layout.ts";
import { PARTICIPANT } from "../../room/room.ts";
import { type Command, parseArguments } from "../../shell/command.ts";
import { exampleCalled } from "../../shell/commands/loader.ts";
import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { parse, TYPED } from "../../shell/language/parser.ts";
import { withScript } from "../../shell/language/scripts.ts";
import { literalOf, type Word } from "../../shell/language/syntax.ts";
import { file } from "../../shell/params.ts";
import { fileText } from "../../text/file_text.ts";
import { withoutLinks } from "../../text/links.ts";
import { quote } from "../../text/mod.ts";
import { MOST_BARS, type Posed } from "./cards.ts";

const IN_WORDS = "ask --choices 'QUESTION' 'ONE CHOICE' 'ANOTHER'";

/** In characters. */
const LONGEST_PROGRAM = 4000;

export function poseChoices([text, ...choices]: string[]): Posed {
  if (choices.length < 2 || choices.length > MOST_BARS || ![text, ...choices].every((each) => each.trim())) {
    throw new UsageError(`a question has 2 to ${MOST_BARS} choices, each in quotes, as in ${IN_WORDS}`);
  }
  return { text, choices };
}

export async function poseCommand(line: string, invocation: Invocation): Promise<Posed> {
  if (line.trim() === "") throw new UsageError("COMMAND is empty");
  await withScript({ text: line, origin: TYPED }, invocation.frame, () => Promise.resolve());
  const { commands, functions } = parse(line, TYPED);
  for (const { words } of commands) {
    const name = words.length > 0 ? literalOf(words[0]) : undefined;
    if (name === undefined || functions.has(name) || invocation.frame.scope.function(name)) continue;
    const command = commandIn(words, invocation);
    // One that shows only when it runs, such as in a file, is refused then.
    if (command.isPrivate) {
      throw new UsageError(`what ${command.name} prints is private, so it cannot be asked`);
    }
  }
  return { text: line, program: programOf(line, invocation) };
}

/** Anyone who may write could have changed it since the class read it. */
export function requireSameProgram({ text, program }: Posed, invocation: Invocation): void {
  if (programOf(text, invocation) === program) return;
  throw new SystemError("ESTALE", "the program is no longer the one on the card; ask again");
}

function commandIn(words: Word[], invocation: Invocation): Command {
  const { commands } = invocation.service(PARTICIPANT).room.equipment;
  const fields = words.map((word) => ({ text: literalOf(word) ?? "*", quoted: word[0].quoted }));
  try {
    const command = commands.find(fields, { isFile: (name) => invocation.view.hasFile(name) });
    const isPlain = !command.takesPipeline && !command.isSpecial &&
      !fields.some(({ text }) => /[*[]/.test(text));
    // Only the number of its words is checked. A bad value, such as a name that is too long, is a fair question.
    const params = Object.entries(command.params).map(([key, param]) => [key, { ...param, parse() {} }]);
    const rest = fields.slice(command.name.split(" ").length);
    if (isPlain) parseArguments({ ...command, params: Object.fromEntries(params) }, rest);
    return command;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`${error.message}. For a question in words, type ${IN_WORDS}`);
  }
}

/** The file that `sh FILE` runs, or the example of `l NAME`, also behind such as `race`. */
function programOf(line: string, invocation: Invocation): string | undefined {
  const { kernel, equipment: { commands } } = invocation.service(PARTICIPANT).room;
  const [first] = parse(line, TYPED).commands;
  const words = first?.words.map(literalOf) ?? [];
  const at = words.findIndex((word) => word === "sh" || word === "." || word === "l");
  const name = words[at + 1];
  const isRun = at === 0 || (at > 0 && commands.named(words[0] ?? "")?.takesPipeline);
  if (!isRun || name === undefined || name.startsWith("-") || /^test\d$/i.test(name)) return undefined;
  const bytes = words[at] === "l" ? undefined : peek(kernel, file().parse([name]));
  if (!bytes && words[at] !== "l") throw new SystemError("ENOENT", `there is no file ${quote(name)}`);
  const text = withoutLinks(bytes ? fileText(bytes) ?? "" : exampleCalled(name, invocation).text);
  if (text.length <= LONGEST_PROGRAM) return text;
  throw new SystemError("E2BIG", `the limit for a program on a card is ${LONGEST_PROGRAM} characters`);
}
