// Plays an instructor's lesson on the server, and checks that each of its questions can be marked.

import type { RuleSet } from "../../fs/modes.ts";
import type { FeatureSet } from "../../room/feature.ts";
import { shared } from "../../room/pacing/clock.ts";
import type { Room } from "../../room/room.ts";
import { UsageError } from "../../shell/errors.ts";
import { mark, MAX_ANSWER_LENGTH } from "../../text/answers.ts";
import { quote, utf8 } from "../../text/mod.ts";
import { BYTES_KEPT } from "../../timeline/history.ts";
import type { Question } from "../../timeline/timeline.ts";
import { keyOf, type Posed, type Tally } from "../lecture/cards.ts";
import { playLesson } from "../lesson/play.ts";
import type { Host } from "../race/race.ts";
import { forHomework, isAsk } from "./lesson_lines.ts";
import { PlayedLesson } from "./lesson_questions.ts";

interface LessonRun {
  rules: RuleSet;
  room: Room;
  /** It pays for the time and the memory. */
  host: Host;
  lineMs?: number;
}

/** Throws a UsageError that names the cause, if the lesson cannot be homework. */
export async function runLesson(text: string, run: LessonRun): Promise<PlayedLesson> {
  const { rules, room, host, lineMs } = run;
  host.reserve().resize(BYTES_KEPT);
  const [{ clock, memory }, stop] = [room.pacer, new AbortController()];
  const takeTurn = async () =>
    stop.signal.aborted || await host.takeTurn().catch((error) => stop.abort(error));
  const nextRound = shared((done) => clock.nextRound().then(takeTurn).then(done));
  let asking: number[] = [];
  const timeline = await playLesson({ name: "", bytes: utf8(text), start: { rules } }, {
    features: room.equipment as FeatureSet,
    clock: { now: () => clock.now(), after: clock.after, nextRound, inputPolled: nextRound },
    memory,
    lineMs,
    signal: stop.signal,
    edit(parts) {
      asking = parts.filter(isAsk).map(({ line }) => line);
      return forHomework(parts);
    },
  });
  const questions = timeline.questions as Question<Posed, Tally>[];
  const slip = timeline.transcript!.find(({ style, text }) =>
    style === "error" && /^(ask|reveal): /.test(text)
  );
  if (slip) {
    const before = questions.filter(({ asked }) => asked < slip.step).length;
    const line = asking[slip.text.startsWith("ask") ? before : before - 1];
    const hint = slip.text.includes("(EPERM)") ? "; that is the lesson's first terminal" : "";
    const culprit = line ? `the question in line ${line}` : "the lesson";
    throw new UsageError(`${culprit} fails with ${slip.text.trim()}${hint}`);
  }
  if (questions.length < asking.length) {
    throw new UsageError("one of its ask lines fails; play the lesson to see which");
  }
  if (questions.length === 0) {
    throw new UsageError("the lesson asks nothing; a question is a line such as ada$ ask read 3 5");
  }
  questions.forEach(requireAnswer);
  return new PlayedLesson(timeline, rules);
}

function requireAnswer({ posed, revealed }: Question<Posed, Tally>): void {
  const refuse = (problem: string) => new UsageError(`the question ${quote(posed.text)} ${problem}`);
  if (!revealed) throw refuse("ends before it has an answer");
  const key = keyOf(posed, revealed.tally);
  if (key.answer === undefined) throw refuse("has no right choice; name it in the next line, as in reveal b");
  if (!mark(key.answer, key)?.isRight || revealed.tally.printed.endsWith("…")) {
    throw refuse(`prints too much to type; the limit for an answer is ${MAX_ANSWER_LENGTH} characters`);
  }
}
