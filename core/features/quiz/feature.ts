// Exercises: questions that are made from a seed, and whose answers come from running a private kernel.

import type { Feature } from "../../room/feature.ts";
import { type Command, command } from "../../shell/command.ts";
import { choice, count, option, optional, rulesOption } from "../../shell/params.ts";
import { lastOf, moveTo } from "../../timeline/timeline.ts";
import { hostFor } from "../homework/hosts.ts";
import { QUESTIONS, USUAL_COUNT } from "../homework/questions.ts";
import { ask, askToGoOn, judge } from "./ask.ts";
import { type Topic, TOPICS } from "./exercise.ts";
import { difficultyOf, makeExercise, seriesOf } from "./make.ts";
import { worksheetCommand } from "./worksheet.ts";

/** A seed that was handed out must keep its questions, so no later topic joins these. */
const SEEDED_TOPICS = TOPICS.slice(0, TOPICS.indexOf("redirection"));

const quizCommand: Command = command({
  name: "quiz",
  summary: "answer questions that get harder, and see each answer explained",
  inHelp: ["Learn", "quiz"],
  details: `TOPIC is one of ${TOPICS.join(", ")}. Without one, they take turns. Ctrl-D stops.\n` +
    "Each question runs on a private disk, so the room does not change. The inspector shows that run.",
  params: {
    seed: option("--seed", {
      ...count("N"),
      help: "ask the same questions as whoever else gives this number",
    }),
    rules: rulesOption("follow these rules, and not the room's"),
    topic: optional({ ...choice(TOPICS), label: "TOPIC" }),
  },
  async run({ seed, rules, topic }, invocation) {
    const host = hostFor(invocation);
    const series = {
      topics: topic ? [topic] : seed === undefined ? TOPICS : SEEDED_TOPICS,
      seed: String(seed ?? crypto.getRandomValues(new Uint32Array(4))),
      count: USUAL_COUNT,
      rules: rules ?? invocation.view.ruleSet,
    };
    let [answered, right] = [0, 0];
    try {
      for await (const exercise of seriesOf(series, host)) {
        const isRight = await ask(invocation, exercise, `Question ${answered + 1}: ${exercise.topic}`);
        host.releaseMemory();
        if (isRight === undefined) break;
        answered++;
        if (isRight) right++;
        if (!await askToGoOn(invocation)) break;
      }
    } finally {
      host.releaseMemory();
    }
    return answered > 0 ? `${right} of ${answered} right.\n` : undefined;
  },
});

export const quiz: Feature = {
  commands: () => ({ Class: [quizCommand] }),
  subcommands: (commands) => [worksheetCommand(commands)],
  provide: (services) =>
    services.provide(QUESTIONS, {
      topics: TOPICS,
      async make({ topic, seed, index, count, rules }, host) {
        const id = { topic: topic as Topic, seed, difficulty: difficultyOf(index, count), rules };
        const exercise = await makeExercise(id, host);
        const { question, form, timeline, decides = () => false } = exercise;
        return {
          shown: { passages: question, wanted: form.wanted },
          key: exercise,
          judge: (marked) => judge(exercise, marked),
          picture() {
            moveTo(timeline, timeline.steps.findLastIndex(decides) + 1 || lastOf(timeline));
            return timeline;
          },
        };
      },
    }),
};
