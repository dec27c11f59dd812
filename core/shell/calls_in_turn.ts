// System calls that each wait for their turn. A program learns of the kernel only by its calls, so whoever gives
// the turns decides all that it does.

import type { Call } from "../kernel/call.ts";
import { perform } from "../kernel/perform.ts";
import { SysLib, type SystemCalls } from "../kernel/syslib.ts";
import type { CallScheduler } from "./terminal.ts";

export function callsInTurn(sys: SysLib, scheduler: CallScheduler | undefined): SystemCalls {
  if (!scheduler) return sys;
  const inTurn = new SysLib(sys.kernel, sys.tcb);
  // Every call now returns a promise, as `SystemCalls` allows.
  return Object.assign(inTurn, {
    async make(call: Call) {
      await scheduler.beforeCall(call);
      return perform(inTurn, call);
    },
  });
}
