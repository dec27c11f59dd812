// `race`

import { inTurns } from "../../base/work.ts";
import { SHARINGS } from "../../kernel/rules.ts";
import { STDERR } from "../../kernel/terminal.ts";
import type { Feature } from "../../room/feature.ts";
import { type Command, command } from "../../shell/command.ts";
import { writeTo } from "../../shell/io.ts";
import { choice, flag, one, option, rulesOption, text } from "../../shell/params.ts";
import { makeRoomForCopy } from "../../shell/private_run.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { findingsOf, outcomesIn } from "./findings.ts";
import { packOffer } from "./offer.ts";
import { IMAGES_KEPT } from "./race.ts";
import { reportOf } from "./report.ts";
import { parseSchedule } from "./schedule.ts";
import { type OtherRules, privateStateOf } from "./start.ts";

const LONGEST_TITLE = 60;
const FLAG_AT_END = / (--json|--schedule|--sharing|--rules)(?:[ =][\w,]{1,999})?$/;

const raceCommand: Command = command({
  name: "race",
  summary: "run a command under every order of its threads' calls, and list the outcomes",
  inHelp: ["Run threads", "race COMMAND"],
  details:
    "It runs on a private copy of the room, with your descriptors. An outcome is what the command prints, " +
    "with its errors and return values, its exit status, and the files that it leaves. Try race l counter.\n" +
    "Pipes and redirections belong to COMMAND; quote it to use ; or &.\n" +
    "In the page you can then step through each outcome, or be the scheduler yourself.",
  params: {
    json: flag("--json", "print the outcomes as JSON"),
    schedule: option("--schedule", {
      ...one("SCHEDULE", parseSchedule),
      help: "run one order; 3x2,4 is two calls of thread 3, and then one of thread 4",
    }),
    sharing: option("--sharing", { ...choice(SHARINGS), help: "in place of the room's rule" }),
    rules: rulesOption("in place of the room's rules"),
    line: text("COMMAND"),
  },
  takesPipeline: true,
  async *run({ json, schedule, line, ...rules }, invocation) {
    const { shell, shell: { audience }, view, columns, frame, place } = invocation;
    makeRoomForCopy(invocation, { images: IMAGES_KEPT });
    const title = titleOf(line, rules);
    audience?.offer({ kind: "race begun", title });
    const state = privateStateOf(view, rules);
    const start = { state, line, place: { ...place, source: undefined }, scope: frame.scope.saved() };
    const takeTurn = () => shell.pace();
    const findings = await findingsOf(start, {
      runLine: shell.runPrivately,
      takeTurn,
      reserve: () => invocation.reserve(),
      showProgress: (text) => audience?.remark(text),
    }, schedule);
    const { stdout, stderr, status } = reportOf(findings, { json, columns });
    if (findings.wasInterrupted) {
      // The interrupt strikes again after the first piece.
      yield [...stdout].join("");
      return await takeTurn();
    }
    if (audience && outcomesIn(findings).some(({ schedule }) => schedule.length > 0)) {
      audience.offer(
        { kind: "race", title },
        await inTurns(packOffer(title, { start, findings }), takeTurn),
      );
    }
    yield* stdout;
    if (stderr) await writeTo(frame, STDERR, stderr);
    const [, stray] = line.match(FLAG_AT_END) ?? [];
    if (stray) await invocation.warn(`${stray} went to the command; to give it to race, put it first`);
    invocation.status = status;
  },
});

export const race: Feature = { commands: () => ({ Threads: [raceCommand] }) };

function titleOf(line: string, rules: OtherRules): string {
  const flags = Object.entries(rules).map(([name, value]) => value ? `--${name} ${value} ` : "").join("");
  const quote = /[;&\n]/.test(line) ? "'" : "";
  return `race ${flags}${quote}${excerpt(line, LONGEST_TITLE)}${quote}`;
}
