// The system calls as a shell makes them. Under a scheduler each waits for its turn: a program learns of the kernel
// only by its calls, so whoever gives the turns decides all that it does.

import type { Call } from "../kernel/call.ts";
import { type Departure, departuresOf } from "../kernel/departures.ts";
import { perform, type ResultOf } from "../kernel/perform.ts";
import { SysLib } from "../kernel/syslib.ts";
import type { ShellTerminal } from "./terminal.ts";

export class ShellCalls extends SysLib {
  /** `onDeparture` hears of the calls that Linux would answer differently, if a person is there to be told. */
  constructor(
    { kernel, tcb }: SysLib,
    readonly terminal: ShellTerminal,
    readonly onDeparture: (departure: Departure) => void,
  ) {
    super(kernel, tcb);
  }

  /** Any call may return a promise, as `SystemCalls` allows. */
  protected override make<Made extends Call>(call: Made): ResultOf<Made["call"]> {
    const { scheduler, audience } = this.terminal;
    if (scheduler) {
      return scheduler.beforeCall(call).then(() => perform(this, call)) as ResultOf<Made["call"]>;
    }
    const isTold = audience && this.kernel.rules.ruleSet === "threados";
    if (isTold) departuresOf(this, call).forEach(this.onDeparture);
    return perform(this, call);
  }
}
