// The room's history in the shell: `calls` lists its steps, and `at` runs a command just after one of them.

import { inTurns } from "../../base/work.ts";
import { SystemError } from "../../fs/errors.ts";
import { examining } from "../../fsck/mod.ts";
import { callView, traceLine } from "../../inspect/call_view.ts";
import { explain } from "../../inspect/explain.ts";
import { kernelIn } from "../../kernel/kernel.ts";
import { withOwnScreen } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import type { SysLib } from "../../kernel/syslib.ts";
import type { TCB } from "../../kernel/tcb.ts";
import { isForAnyOne } from "../../kernel/wait.ts";
import type { Feature } from "../../room/feature.ts";
import { type Command, command } from "../../shell/command.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { count, flag, option, text } from "../../shell/params.ts";
import { PrivateRun } from "../../shell/private_run.ts";
import { fields } from "../../shell/tables.ts";
import type { ShellTerminal } from "../../shell/terminal.ts";
import { escapeLine, some } from "../../text/mod.ts";

const USUAL_COUNT = 20;

const calls: Command = command({
  name: "calls",
  summary: "list the room's latest steps, each with its number",
  details: "A step is a system call, or such as the start of a thread. at STEP COMMAND goes back to one.",
  params: {
    most: option("-n", { ...count("COUNT"), help: `list this many, and not ${USUAL_COUNT}` }),
    clears: flag("--clear", "for the operator: forget all the steps so far, and the deleted bytes in them"),
  },
  async *run({ most = USUAL_COUNT, clears }, invocation) {
    const { history } = invocation.room;
    if (clears) {
      invocation.view.requireOperator("clear the history");
      return invocation.room.clearHistory();
    }
    const width = String(history.last).length;
    for (const steps of history.stepsAfter(history.last - most)) {
      // The notes of a lesson are steps only so that they can be stopped at.
      const listed = steps.filter(([, { call }]) => call !== "caption");
      yield fields(
        listed.map(([number, step]) => [String(number).padEnd(width), lineFor(step)]),
        invocation.columns,
      );
    }
  },
});

function lineFor(step: Step): string {
  const { isSystemCall, by, tid } = step;
  return escapeLine(isSystemCall ? `${by} (thread ${tid}): ${traceLine(callView(step))}` : explain(step));
}

const at: Command = command({
  name: "at",
  summary: "run a command on a private copy of the room, as it was just after a step",
  details:
    "calls lists the steps. The copy has your descriptors of that time, and is thrown away afterwards.\n" +
    "Pipes and redirections belong to COMMAND; quote it to use ; or &&. " +
    "To bring a file back, type { at STEP cat NAME; } > NAME.",
  params: { step: count("STEP"), line: text("COMMAND") },
  takesPipeline: true,
  async run({ step, line }, invocation) {
    const privateRun = new PrivateRun(invocation, { images: 2 });
    const sys = await threadAfter(step, { invocation, terminal: privateRun.terminal });
    refuseEndlessWaits(sys);
    sys.kernel.steps.listen(({ writes }) => {
      if (writes.length > 0) {
        invocation.remark("only the copy was changed; { at STEP COMMAND; } > NAME writes to the room");
      }
    });
    await privateRun.run(line, sys, { kind: "work", command: "at" }, { isPrivate: true });
  },
});

export const past: Feature = { commands: () => ({ "The past": [calls, at] }) };

/** The caller's thread in a kernel of that moment. If it had not started yet, it has no files open. */
async function threadAfter(
  step: number,
  { invocation, terminal }: { invocation: Invocation; terminal: ShellTerminal },
): Promise<SysLib> {
  const pace = () => invocation.shell.pace();
  const state = await inTurns(invocation.room.history.stateAfter(step), pace);
  const examination = await inTurns(examining(state.image), pace);
  const { tid, name, role } = invocation.view.self;
  const then = state.threads[tid] ?? { tid, name, pid: -1, endsWithParent: false };
  state.threads[tid] = { ...then, role, away: false, wait: undefined };
  return kernelIn(withOwnScreen(state, tid), { examination, terminal }).enter(tid);
}

/** The other threads of the copy never run, so a call that waits for one of them fails instead. */
function refuseEndlessWaits({ kernel, tcb }: SysLib): void {
  const frozen = new Set(kernel.threads.all().filter((thread) => thread !== tcb));
  const refuseIfEndless = (thread: TCB) => {
    const awaited = kernel.awaited(thread).filter((other) => other !== thread);
    const never = awaited.filter((other) => frozen.has(other)).map(({ label }) => label);
    if (never.length === 0 || (isForAnyOne(thread.waiting) && never.length < awaited.length)) return;
    thread.failWait(
      new SystemError("EAGAIN", `it would wait for ${some(never)}, and nobody else runs in the copy`),
    );
  };
  // A wait begins, or the last of those who could have ended it lets go.
  kernel.steps.listen(({ call, isSystemCall }) => {
    if (isSystemCall ? !["close", "dup2", "exit", "kill"].includes(call) : call !== "wait") return;
    for (const thread of kernel.threads.all()) {
      if (thread.waiting && !frozen.has(thread)) refuseIfEndless(thread);
    }
  });
}
