// Each question is worked out again under the other rules, from its text or its picture. If that gives another
// answer, the question must have spelled out the rule that is the cause.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { COMMANDS } from "../../core/features.ts";
import { textOf, TOPICS } from "../../core/features/quiz/exercise.ts";
import { makeExercise } from "../../core/features/quiz/make.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { KernelView } from "../../core/inspect/kernel_view.ts";
import { kernelIn } from "../../core/kernel/kernel.ts";
import { Kernel, readFile } from "../../core/mod.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended } from "../../core/shell/terminal.ts";
import { openShell, text as decoded } from "../support/kernel.ts";
import { choicesIn, HOST, programIn } from "../support/quiz.ts";

const COUNT = Number(Deno.env.get("QUIZ_QUESTIONS") ?? 100);

const NAMED = { threados: "ThreadOS", linux: "Linux" };
const otherThan = (rules) => rules === "linux" ? "threados" : "linux";

/** The same letters under the other rules, but for r+, which a student takes for the w+ that ThreadOS has. */
const asRead = (script, rules) => rules === "threados" ? script.replaceAll(" r+", " w+") : script;

/** With the modes that do under the other rules what its own do. */
const asMeant = (script, rules) =>
  rules === "threados"
    ? asRead(script.replaceAll("open f w+", ": > f; $&"), rules)
    : script.replaceAll(" w+", " r+");

async function run(script, rules) {
  const { kernel, run } = openShell(Kernel.boot({ blocks: 140, rules }));
  const { freeBlocks } = kernel.fs.superBlock;
  const { stdout } = await run(script);
  const holds = async (file) => decoded(await readFile(kernel.spawn(), file));
  return {
    holds,
    last: stdout.split("\n").at(-1),
    stdout,
    taken: freeBlocks - kernel.fs.superBlock.freeBlocks,
  };
}

/** For programs that the modes can change. */
const byModes = (scriptOf, answerOf) => async (exercise, rules) => {
  const under = async (spell) => String(answerOf(await run(spell(scriptOf(exercise), rules), rules)));
  expect(await under(asMeant)).toBe(exercise.answer);
  return { answer: await under(asRead), cause: /mode w\+/ };
};

/** Each gives the answer under these rules, which are not the exercise's, and the rule that could make it another. */
const ELSEWHERE = {
  pointers: byModes(({ script }) => script.replace("rules linux\n", ""), ({ last }) => last),

  blocks: (exercise, rules) =>
    exercise.text.includes("How many")
      ? byModes(({ text }) => programIn(text).join("\n"), ({ taken }) => taken)(exercise, rules)
      : sameSeed(exercise, rules),

  async tables(exercise, rules) {
    const [, line] = exercise.text.match(/delete in line (\d+) succeed/) ?? [];
    if (!line) return sameSeed(exercise, rules);
    const { stdout } = await run(
      programIn(exercise.text).toSpliced(line, 0, "echo status $?").join("\n"),
      rules,
    );
    return { answer: stdout.includes("status 0") ? "yes" : "no", cause: /an open file can/ };
  },

  async calls({ text, answer, picture: { state } }, rules) {
    const after = async (line, rules) => {
      const kernel = kernelIn({ ...structuredClone(state), rules: { ...state.rules, ruleSet: rules } });
      const sys = kernel.enter(Number(text.match(/Then thread (\d+)/)[1]));
      for (const entry of rules === state.rules.ruleSet ? [] : kernel.fs.fileTable.entries()) {
        // An appender keeps to the rules under which it was opened, unless it is told otherwise.
        if (entry.mode !== "a") continue;
        Object.assign(entry, { appends: rules === "linux" });
        kernel.recorder.event(
          "start",
          sys.tcb,
          () =>
            entry.moveTo(
              rules === "linux"
                ? entry.seekPtr
                : entry.seekPtr === entry.inode.length
                ? "end"
                : entry.seekPtr,
            ),
        );
      }
      await new Shell(sys, { commands: COMMANDS, terminal: unattended({ write() {} }) }).run(line);
      const view = new KernelView(sys);
      return JSON.stringify([view.tids().map((tid) => view.descriptors(tid)), decoded(kernel.image)]);
    };
    const line = choicesIn(text)[answer];
    const isSame = await after(line, rules) === await after(line, otherThan(rules));
    return { answer: isSame ? answer : "none", cause: /\+$/.test(line) ? /mode w\+/ : /mode a/ };
  },

  damage: sameSeed,

  async races({ text, question, answer, objectionTo }, rules) {
    const [, wanted] = text.match(/holds? (\w+)/);
    const script = asRead(question.find(Array.isArray).join("\n"), rules);
    const { out, sys } = openShell(Kernel.boot({ blocks: 16, inodes: 8, rules }));
    await sys.put("prog", `{ ${script}\n} > /dev/null 2>&1`);
    const order = objectionTo && `--schedule ${[...answer].map((name) => 3 + "ABC".indexOf(name))}`;
    const reached = (await out(`race --json ${order ?? ""} sh prog`)).includes(`"${wanted}"`);
    return { answer: order ? (reached ? answer : "another") : reached ? "yes" : "no", cause: /mode w\+/ };
  },

  async redirection(exercise, rules) {
    const [, file] = exercise.text.match(/What does (\w+) hold/) ?? [];
    if (!file) return sameSeed(exercise, rules);
    const { holds } = await run(exercise.question.find(Array.isArray).join("\n"), rules);
    return { answer: await holds(file) || "nothing", cause: /0, 1 or 2/ };
  },
};

/** For questions that chance draws alike under both rules. */
async function sameSeed({ id }, rules) {
  return { answer: (await makeExercise({ ...id, rules }, HOST)).answer, cause: /no rule should matter/ };
}

describe("a question names its rules, and spells out what would change its answer", () => {
  for (const [topic, rules] of TOPICS.flatMap((topic) => RULE_SETS.map((rules) => [topic, rules] as const))) {
    it(`in ${topic}, under ${rules}`, async () => {
      const count = topic === "races" && COUNT <= 100 ? 30 : COUNT;
      let [differing, spelled] = [0, 0];
      for (let i = 0; i < count; i++) {
        const id = { topic, rules, seed: String(i), difficulty: i / count };
        const exercise: any = await makeExercise(id, HOST);
        const [[line], text] = [exercise.question, textOf(exercise.question, 999)];
        const { answer, cause } = await ELSEWHERE[topic]({ ...exercise, id, text }, otherThan(rules));
        expect(line).toMatch(new RegExp(`^This question follows ${NAMED[rules]}'s rules[.:]`));
        if (line.includes(":")) spelled++;
        if (answer === exercise.answer) {
          const mayName = topic !== "pointers" || text.includes(" r+");
          expect([text, mayName || !line.includes(":")]).toEqual([text, true]);
          continue;
        }
        differing++;
        expect([text, cause.test(line)]).toEqual([text, true]);
        if (topic === "calls") continue;
        expect([text, await exercise.isRightElsewhere(exercise.answer)]).toEqual([text, false]);
        if (!exercise.objectionTo) {
          expect([text, await exercise.isRightElsewhere(answer)]).toEqual([text, true]);
        }
      }
      if (COUNT > 100) {
        console.log(`${topic} ${rules}: ${differing} of ${count} differ, ${spelled} spell out a rule`);
      }
      if (rules === "threados") expect(differing > 0).toBe(topic !== "damage");
    });
  }
});
