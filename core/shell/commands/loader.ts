// `l NAME`, as in the ThreadOS loader.

import { SystemError } from "../../fs/errors.ts";
import { type Example, forLinux } from "../../programs/example.ts";
import { EXAMPLES } from "../../programs/examples.ts";
import { RACE_EXAMPLES } from "../../programs/race_examples.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { glossary, paragraph } from "../../text/wrap.ts";
import { type Command, command, parseArguments } from "../command.ts";
import type { Chunk } from "../context.ts";
import { didYouMean, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { listedName } from "../io.ts";
import { toWord } from "../language/words.ts";
import { file, flag, ignoredYes, optional, word, words } from "../params.ts";
import { COURSE_TESTS, runCourseTest } from "./course_tests.ts";
import { runProgram } from "./programs.ts";

const ALL_EXAMPLES = [...EXAMPLES, ...RACE_EXAMPLES];
const BUILT_IN = [...COURSE_TESTS, ...ALL_EXAMPLES];
const BUILT_IN_NAMES = BUILT_IN.map(({ name }) => name);

/** Far enough from a tid that the threads which run at the same time do not have it. */
const OTHER_ID = 1000;

const TEST_FLAGS = {
  thisDisk: flag("--this-disk", "for the operator: a test erases and uses the room's disk, after a snapshot"),
  yes: ignoredYes,
};

export const loader: Command = command({
  name: "l",
  summary: "run a test of the course or an example, or list them",
  inHelp: ["Learn", "l (examples)"],
  details:
    "The tests format, so they get a scratch disk. Test5 starts Test6 as its child. To run a file, use sh.\n" +
    "In the page, Step through under the inspector then shows the run, call by call.",
  params: {
    copies: flag("--copy", "copy the example NAME to the file ARG, or else to NAME; alone, copy all"),
    ...TEST_FLAGS,
    name: { ...optional(word("NAME")), complete: () => BUILT_IN_NAMES },
    args: words("ARG"),
  },
  async *run({ copies, thisDisk, name, args }, invocation): AsyncGenerator<Chunk> {
    if (copies) return yield* copyExamples(name, args, invocation);
    if (name === undefined) return yield listing(invocation.columns);
    const test = COURSE_TESTS.find((test) => test.name.toLowerCase() === plainWord(name).toLowerCase());
    if (test) {
      // A program's arguments are its own, but a test takes these flags behind its name too.
      const fields = args.map((text) => ({ text, quoted: false }));
      const behind = parseArguments({ name: `l ${test.name}`, params: TEST_FLAGS }, fields);
      return yield* runCourseTest(test, { thisDisk: thisDisk || behind.thisDisk }, invocation);
    }
    if (thisDisk) {
      throw new UsageError("--this-disk is for Test5 and Test7; a program always uses the room's disk");
    }
    await runExample(name, args, invocation);
  },
});

function listing(columns: number | undefined): string {
  const advice = "l NAME runs one of these, and race l NAME runs it in every order. " +
    "l --copy NAME FILE copies an example to the disk, to read and to edit, and sh FILE runs the copy.";
  const tables = [[...COURSE_TESTS, ...EXAMPLES], RACE_EXAMPLES].map((programs) =>
    glossary(programs.map(({ name, summary }) => [name, summary]), columns)
  );
  return [...tables, paragraph(advice, { columns })].join("\n");
}

function examplesFor({ view }: Invocation): Example[] {
  return view.ruleSet === "linux" ? ALL_EXAMPLES.map(forLinux) : ALL_EXAMPLES;
}

export function exampleCalled(name: string, invocation: Invocation): Example {
  const { view } = invocation;
  const example = examplesFor(invocation).find((example) => example.name === plainWord(name));
  if (example) return example;
  const listed = listedName(name.normalize());
  const hint = view.hasFile(listed)
    ? `; to run the file, type sh ${toWord(listed)}`
    : didYouMean(name, BUILT_IN_NAMES.filter((other) => other !== name)) || "; l lists them";
  throw new UsageError(`there is no example ${quote(name)}${hint}`);
}

/** An example ends its files' names with `.$$`. That must be no user's file, which it would read and then delete. */
async function runExample(name: string, args: string[], invocation: Invocation): Promise<void> {
  const [example, { sys }] = [exampleCalled(name, invocation), invocation];
  const taken = new Set(sys.must(await sys.list()).map(({ name }) => name.split(".").at(-1)));
  const idFor = (id: number) => {
    while (taken.has(`${id}`)) id += OTHER_ID;
    return id;
  };
  await runProgram(example, invocation, { args, idFor });
}

async function* copyExamples(
  name: string | undefined,
  [path, extra]: string[],
  invocation: Invocation,
): AsyncGenerator<string> {
  if (extra !== undefined) {
    throw new UsageError(`${quote(extra)} is one word too many; usage: l --copy [NAME [FILE]]`);
  }
  const { sys } = invocation;
  for (const example of name === undefined ? examplesFor(invocation) : [exampleCalled(name, invocation)]) {
    const copy = file().parse([path ?? example.name]);
    if (sys.must(await sys.list()).some(({ name }) => name === copy)) {
      const advice = `l --copy ${example.name} FILE copies to another name`;
      await invocation.complain(
        new SystemError("EEXIST", `there is already a file ${quote(copy)}, which stays as it is; ${advice}`),
      );
    } else {
      sys.must(await sys.put(copy, example.text));
      yield `${copy}\n`;
    }
  }
}
