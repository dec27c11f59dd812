// `redirection`: where the bytes of a script end up, and whether a pipe's reader sees the end. The real shell runs it.

import type { RuleSet } from "../../fs/modes.ts";
import type { Step } from "../../kernel/step.ts";
import { textOf } from "../../shell/raw_text.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import { isSameAnswer } from "../../text/answers.ts";
import { LETTERS, YES_OR_NO } from "./answers.ts";
import { Bench, startOf } from "./bench.ts";
import { type Exercise, firstGood, type Mistake, type Setting } from "./exercise.ts";
import { COPY, planOf, type RedirectionPlan, TERMINAL } from "./redirection_plan.ts";
import { otherThan } from "./rules.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

const NOTHING = "nothing";

export function redirection(setting: Setting): Promise<Exercise> {
  const { random, rules, host } = setting;
  return firstGood(setting, async () => {
    const plan = planOf(setting);
    const { lines, imagined, places, dependsOn } = plan;
    const place = places.length > 0 ? random.pick(places) : undefined;
    const run = async (lines: string[], rules: RuleSet) => {
      const bench = new Bench({ rules });
      const shown = await bench.runScript(lines.join("\n"), host);
      const timeline = bench.timeline();
      if (!place) return { timeline, shown, answer: deadlockIn(timeline.steps) ? "no" : "yes" };
      const text = place === TERMINAL ? shown : bench.textIn(place);
      return { timeline, shown, answer: text || NOTHING };
    };
    const [{ answer, timeline, shown }, other] = [
      await run(lines, rules),
      await run(lines, otherThan(rules)),
    ];
    const mistakes: Mistake[] = [];
    for (const [belief, lines] of imagined) {
      const { answer: wrong } = await run(lines, rules);
      if (wrong !== answer && LETTERS.read(wrong)) mistakes.push([wrong, belief]);
    }
    if (!LETTERS.read(answer) || (place && mistakes.length === 0 && other.answer === answer)) {
      return undefined;
    }
    return {
      question: [
        "A new thread runs this script on a new disk." +
        (lines.includes("(") ? " The lines in parentheses run in a child thread." : ""),
        lines,
        place
          ? `What ${place === TERMINAL ? "appears on the terminal" : `does ${place} hold at the end`}? ` +
            `Give the letters, or the word ${NOTHING}.`
          : "Does cat ever see the end of its input?",
      ],
      form: place ? LETTERS : YES_OR_NO,
      answer,
      mistakes,
      dependsOn,
      isRightElsewhere: (given) => isSameAnswer(given, other.answer),
      explanation: sentences(
        ruleBehind(mistakes),
        place ? storyOf(timeline, shown, plan) : endingOf(timeline.steps),
      ),
      timeline,
      decides: ({ call }) => call === (place ? "write" : "read"),
    };
  });
}

function deadlockIn(steps: Step[]): Step["error"] {
  return steps.find(({ error }) => error?.code === "EDEADLK")?.error;
}

function endingOf(steps: Step[]): string {
  const deadlock = deadlockIn(steps);
  return deadlock
    ? `A write end stays open, so Unix would wait for ever. This kernel reports a ${deadlock.message}.`
    : "Every descriptor of the write end is closed, by its thread or by that thread's end. Then read returns 0.";
}

/** Where each write went. Printing on the terminal makes no step, so that is told from what was `shown`. */
function storyOf({ steps }: Timeline, shown: string, { dependsOn }: RedirectionPlan): string {
  const deeds = steps.flatMap((step) => {
    const { call, args, value, file, error } = step;
    // The shell moves what it opens to another descriptor, so only a script's own open is worth telling.
    if (call === "open" && dependsOn) return `${file} is opened as fd ${value}`;
    const text = call === "write" ? textOf(args[1] as Uint8Array) : "";
    if (!LETTERS.read(text) || file === COPY) return [];
    if (error) return `${text} is lost because fd ${args[0]} is closed`;
    if (!file) return `${text} goes into the pipe`;
    const start = startOf(step);
    return `${text} goes to ${start === undefined ? "the end" : `byte ${start}`} of ${file}`;
  });
  return sentences(
    deeds.length > 0 && `Here ${listed(deeds)}.`,
    LETTERS.read(shown) && `The terminal gets ${shown}.`,
  );
}
