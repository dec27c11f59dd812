// `l NAME`, as in the ThreadOS loader.

import { SystemError } from "../../fs/errors.ts";
import { plainWord } from "../../lookalikes.ts";
import { EXAMPLES } from "../../programs/examples.ts";
import { RACE_EXAMPLES } from "../../programs/race_examples.ts";
import { glossary, paragraph } from "../../prose.ts";
import { quote } from "../../text.ts";
import { type Command, command, parseArguments } from "../command.ts";
import type { Chunk } from "../context.ts";
import { didYouMean, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { flag, ignoredYes, optional, word, words } from "../params.ts";
import { listedName } from "../paths.ts";
import { COURSE_TESTS, runCourseTest } from "./course_tests.ts";
import { type Program, readProgram, runProgram } from "./programs.ts";

const ALL_EXAMPLES = [...EXAMPLES, ...RACE_EXAMPLES];
const BUILT_IN = [...COURSE_TESTS, ...ALL_EXAMPLES];
const BUILT_IN_NAMES = BUILT_IN.map(({ name }) => name);

const TEST_FLAGS = {
  thisDisk: flag("--this-disk", "for the operator: a test erases and uses the room's disk, after a snapshot"),
  yes: ignoredYes,
};

export const loader: Command = command({
  name: "l",
  summary: "run a test of the course, an example or a file, or list them",
  details:
    "The tests format, so they get a scratch disk. Test5 starts Test6 as its child. A file runs as with sh.\n" +
    "In the page, Step through under the inspector then shows the run, call by call.",
  params: {
    copies: flag("--copy", "copy the named example to the disk, or all of them"),
    ...TEST_FLAGS,
    name: { ...optional(word("NAME")), complete: ({ view }) => [...BUILT_IN_NAMES, ...view.names()] },
    args: words("ARG"),
  },
  hasChildren: true,
  async *run({ copies, thisDisk, name, args }, invocation): AsyncGenerator<Chunk> {
    if (copies) return yield* copyExamples(name === undefined ? [] : [name, ...args], invocation);
    if (name === undefined) return yield listing(invocation.columns);
    const test = COURSE_TESTS.find((test) => test.name.toLowerCase() === plainWord(name).toLowerCase());
    if (test) {
      // A program's arguments are its own, but a test takes these flags behind its name too.
      const fields = args.map((text) => ({ text, quoted: false }));
      const behind = parseArguments({ ...loader, name: `l ${test.name}`, params: TEST_FLAGS }, fields);
      return yield* runCourseTest(
        { name: test.name, thisDisk: thisDisk || behind.thisDisk === true },
        invocation,
      );
    }
    if (thisDisk) {
      throw new UsageError("--this-disk is for Test5 and Test7; a program always uses the room's disk");
    }
    await runProgram(await programCalled(name, invocation), invocation, { args });
  },
});

function listing(columns: number | undefined): string {
  const listed = (programs: readonly { name: string; summary: string }[]) =>
    glossary(programs.map(({ name, summary }) => [name, summary]), columns);
  const advice = "l NAME runs one of these, or a file, and race l NAME runs it in every order. " +
    "l --copy copies the examples to the disk, to read and to edit.";
  return [listed([...COURSE_TESTS, ...EXAMPLES]), listed(RACE_EXAMPLES), paragraph(advice, { columns })].join(
    "\n",
  );
}

/** A file goes before the example that it may be a copy of. */
async function programCalled(name: string, invocation: Invocation): Promise<Program> {
  const { sys } = invocation;
  const files = sys.must(await sys.list()).map((file) => file.name);
  if (files.includes(listedName(name.normalize()))) return await readProgram(name, invocation);
  const example = ALL_EXAMPLES.find((example) => example.name === plainWord(name));
  if (example) return example;
  const hint = didYouMean(name, [...BUILT_IN_NAMES, ...files]) || "; l lists some";
  throw new UsageError(`there is no program or file ${quote(name)}${hint}`);
}

async function* copyExamples(names: string[], invocation: Invocation): AsyncGenerator<string> {
  const { sys } = invocation;
  const all = ALL_EXAMPLES.map(({ name }) => name);
  const stranger = names.find((name) => !all.includes(plainWord(name)));
  if (stranger !== undefined) {
    throw new UsageError(
      `there is no example ${quote(stranger)}${didYouMean(stranger, all) || "; l lists them"}`,
    );
  }
  const files = sys.must(await sys.list());
  for (
    const { name, text } of ALL_EXAMPLES.filter(({ name }) =>
      names.length === 0 || names.map(plainWord).includes(name)
    )
  ) {
    if (files.some((file) => file.name === name)) {
      await invocation.complain(
        new SystemError("EEXIST", `there is already a file ${quote(name)}, which stays as it is`),
      );
    } else {
      sys.must(await sys.put(name, text));
      yield `${name}\n`;
    }
  }
}
