// System calls that each wait for their turn. A program learns of the kernel only by its calls, so whoever gives
// the turns decides all that it does.

import { isSystemCall, type SysLib, type SystemCalls } from "../kernel/syslib.ts";
import type { ShellTerminal } from "./terminal.ts";

export function callsInTurn(sys: SysLib, terminal: ShellTerminal): SystemCalls {
  if (!terminal.beforeCall) return sys;
  return new Proxy(sys, {
    get(_, name: keyof SysLib) {
      const member = sys[name];
      if (typeof member !== "function") return member;
      if (!isSystemCall(name)) return member.bind(sys);
      return async (...args: unknown[]) => {
        await terminal.beforeCall!(name, args);
        return Reflect.apply(member, sys, args);
      };
    },
  });
}
