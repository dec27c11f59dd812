// `races`: whether an outcome is possible, or a schedule that reaches it. The race lab tries the orders.

import type { RuleSet } from "../../fs/modes.ts";
import { range } from "../../fsck/numbers.ts";
import type { Step, ThreadRow } from "../../kernel/step.ts";
import { Scope } from "../../shell/language/scope.ts";
import { textOf } from "../../shell/raw_text.ts";
import { UNLIMITED } from "../../shell/terminal.ts";
import type { AnswerForm } from "../../text/answers.ts";
import { type Timeline, timelineOf } from "../../timeline/timeline.ts";
import type { Passage } from "../homework/frames.ts";
import type { Outcome } from "../race/outcome.ts";
import { type Host, Race } from "../race/race.ts";
import { RecordedRun } from "../race/recorded_run.ts";
import { follow, runOrder, type Schedule } from "../race/schedule.ts";
import { Search } from "../race/search.ts";
import { FIRST_TID } from "../race/start.ts";
import { YES_OR_NO } from "./answers.ts";
import { Bench, startOf } from "./bench.ts";
import { type Exercise, firstGood, type Mistake, pickReached, type Setting } from "./exercise.ts";
import { usesMode } from "./program.ts";
import { FILE, imaginedPlans, type Plan, planOf, scriptOf, THREAD_NAMES } from "./race_plan.ts";
import { otherThan } from "./rules.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

const MOST_OUTCOMES_LISTED = 8;

/** A plan under every order. An order is written with one thread's name for each line, such as ABBA. */
interface Explored {
  plan: Plan;
  race: Race;
  /** An order for each text that the file can end with. */
  orders: Map<string, string>;
}

export function races(setting: Setting): Promise<Exercise> {
  const ask = pickReached(setting, [[0, possible], [0, impossible], [0.2, schedule], [0.6, schedule]]);
  return firstGood(setting, async () => {
    const explored = await explore(planOf(setting), setting.host);
    const texts = [...explored.orders.keys()];
    // A counter that outgrows its one digit is no longer a counter.
    if (texts.length < 2 || texts.some((text) => /^[-\d]{2}/.test(text))) return undefined;
    const { inherited, threads } = explored.plan;
    const exercise = await ask(explored, setting);
    return exercise &&
      { ...exercise, dependsOn: inherited || usesMode("r+", threads.flat()) ? ["keeps"] : [] };
  });
}

async function possible(explored: Explored, setting: Setting): Promise<Exercise | undefined> {
  const text = await interleavedText(explored, setting);
  if (text === undefined) return undefined;
  const order = explored.orders.get(text)!;
  const shown = await showing(order, explored, `The order ${order} gives it.`);
  return {
    ...whetherPossible(text, explored),
    answer: "yes",
    mistakes: [["no", "threadsRunWhole"]],
    ...shown,
  };
}

async function impossible(explored: Explored, { random, host }: Setting): Promise<Exercise | undefined> {
  const { plan, orders } = explored;
  const texts = [...orders.keys()].sort();
  const [mistakes, digits]: [Mistake[], number[]] = [[], texts.map(Number)];
  let candidates: string[];
  if (digits.every(Number.isInteger)) {
    candidates = range(Math.max(0, digits[0] - 1), Math.min(10, digits.at(-1)! + 2)).map(String);
  } else {
    const [belief, imagined] = random.pick(imaginedPlans(plan));
    candidates = [...(await explore(imagined, host)).orders.keys()];
    mistakes.push(["yes", belief]);
  }
  candidates = candidates.filter((text) => !orders.has(text));
  if (candidates.length === 0) return undefined;
  const all = texts.length > MOST_OUTCOMES_LISTED
    ? `They give ${texts.length} texts, and this is none of them.`
    : `They leave ${listed(texts, "or")}, and nothing else.`;
  const order = random.pick([...orders.values()]);
  const lead = sentences(ruleBehind(mistakes), "Every order was tried.", all, `Take the order ${order}.`);
  const asking = whetherPossible(random.pick(candidates), explored);
  return { ...asking, answer: "no", mistakes, ...await showing(order, explored, lead) };
}

function whetherPossible(
  text: string,
  { plan, race }: Explored,
): Pick<Exercise, "question" | "form" | "isRightElsewhere"> {
  return {
    question: [...introduce(plan), `Can ${FILE} hold ${text} at the end?`],
    form: YES_OR_NO,
    isRightElsewhere: async (given) =>
      (await explore(plan, race.host, otherThan(plan.rules))).orders.has(text) === (given === "yes"),
  };
}

async function schedule(explored: Explored, setting: Setting): Promise<Exercise | undefined> {
  const { plan, race, orders } = explored;
  const text = await interleavedText(explored, setting);
  if (text === undefined) return undefined;
  const [order, serial] = [orders.get(text)!, serialOrders(plan)];
  return {
    question: [
      ...introduce(plan),
      `Give an order after which ${FILE} holds ${text}. Write a thread's letter for each of its lines: ` +
      `${serial[0]} runs one thread after the other.`,
    ],
    form: orderForm(plan),
    answer: order,
    async objectionTo(given) {
      const reached = await textAfter(given, race);
      return reached === text ? undefined : `After ${given}, ${FILE} holds ${reached}.`;
    },
    isRightElsewhere: async (given) =>
      await textAfter(given, await raceOf(plan, race.host, otherThan(plan.rules))) === text,
    mistakes: serial.map((each) => [each, "threadsRunWhole"]),
    ...await showing(order, explored, `Take the order ${order}.`),
  };
}

function introduce(plan: Plan): Passage[] {
  return [
    `This program starts ${plan.threads.length} threads that run at the same time. Each line of a thread is one ` +
    "call, and between two calls any thread may go next. Every open returns 3.",
    scriptOf(plan),
  ];
}

function orderForm({ threads }: Plan): AnswerForm {
  const letters = threads.map((lines, i) => THREAD_NAMES[i].repeat(lines.length));
  return {
    wanted: `${listed(letters)}, mixed in the order that you choose`,
    read(text) {
      const order = text.toUpperCase().replace(/[\s,]/g, "");
      return [...order].sort().join("") === letters.join("") ? order : undefined;
    },
  };
}

/** Under other rules than its own, the plan keeps its spelling as far as those know it. */
async function raceOf(plan: Plan, host: Host, rules: RuleSet): Promise<Race> {
  const script = scriptOf(rules === "threados" ? { ...plan, rules } : plan);
  const scope = Scope.fresh(UNLIMITED, FIRST_TID).saved();
  // Only the file is asked about. What the threads print would add states, and so change which orders are found first.
  const line = `{ ${script.join("\n")}\n} > /dev/null 2>&1`;
  const { state } = new Bench({ rules });
  const race = await Race.prepare({ state, line, place: { line: 1 }, scope }, host);
  race.liftDeadline(); // it is small, and is run again when the student has answered
  return race;
}

async function explore(plan: Plan, host: Host, rules = plan.rules): Promise<Explored> {
  const race = await raceOf(plan, host, rules);
  const search = new Search(race);
  await search.run();
  const orders = new Map(search.outcomes.map((each) => [textIn(each), orderOf(each.schedule, plan)]));
  return { plan, race, orders };
}

/** A text that needs the threads to take turns, if there is one. */
async function interleavedText(explored: Explored, { random }: Setting): Promise<string | undefined> {
  const { plan, race, orders } = explored;
  const texts = new Set(orders.keys());
  for (const order of serialOrders(plan)) texts.delete(await textAfter(order, race));
  return texts.size > 0 ? random.pick([...texts]) : undefined;
}

/** Those in which no thread is interrupted. */
function serialOrders({ threads }: Plan): string[] {
  const ordersOf = (rest: string[]): string[] =>
    rest.length === 0
      ? [""]
      : rest.flatMap((first, i) => ordersOf(rest.toSpliced(i, 1)).map((tail) => first + tail));
  return ordersOf(threads.map((lines, i) => THREAD_NAMES[i].repeat(lines.length)));
}

async function textAfter(order: string, race: Race): Promise<string> {
  return textIn((await runOrder(race, scheduleOf(order))).found);
}

function textIn({ files }: Outcome): string {
  return files.find(([name]) => name === FILE)![1]!;
}

function scheduleOf(order: string): Schedule {
  return [...order].map((name) => FIRST_TID + 1 + THREAD_NAMES.indexOf(name));
}

/** A schedule also has the threads' exits and the parent's wait, which are no lines of theirs. */
function orderOf(schedule: Schedule, { threads }: Plan): string {
  const linesLeft = threads.map(({ length }) => length);
  const turns = schedule.map((tid) => tid - FIRST_TID - 1).filter((i) => linesLeft[i]-- > 0);
  return turns.map((i) => THREAD_NAMES[i]).join("");
}

/** Runs one order for the timeline, and tells what its calls did. */
async function showing(
  order: string,
  { race }: Explored,
  lead: string,
): Promise<Pick<Exercise, "explanation" | "timeline" | "decides">> {
  const run = await RecordedRun.begin(race);
  await follow(run, scheduleOf(order));
  // Only its steps: the page's own view of a race would crowd out the student's terminal.
  const { state, steps } = run.timeline("");
  const timeline = timelineOf(state, steps);
  nameThreads(timeline);
  const deeds = timeline.steps.flatMap((step) => deedOf(step) ?? []);
  return {
    explanation: `${lead} In it ${listed(deeds)}.`,
    timeline,
    decides: ({ call }) => call === "write",
  };
}

function deedOf(step: Step): string | undefined {
  const { tid, call, args, value } = step;
  const name = THREAD_NAMES[tid - FIRST_TID - 1];
  if (call === "read") return `${name} reads`;
  if (call === "seek") return `${name} seeks to ${value}`;
  if (call !== "write") return undefined;
  return `${name} writes ${textOf(args[1] as Uint8Array)} at ${startOf(step) ?? "the end"}`;
}

/** A child has its parent's name. The inspector should call each by its letter. */
function nameThreads({ state, steps }: Timeline): void {
  const nameOf = (tid: number, name: string) => THREAD_NAMES[tid - FIRST_TID - 1] ?? name;
  const named = (row: ThreadRow) => ({ ...row, name: nameOf(row.tid, row.name) });
  for (const row of Object.values(state.threads)) state.threads[row.tid] = named(row);
  for (const step of steps) {
    step.by = nameOf(step.tid, step.by);
    for (const change of step.tables) {
      if (change.table !== "threads") continue;
      change.before &&= named(change.before);
      change.after &&= named(change.after);
    }
  }
}
