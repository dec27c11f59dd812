// Who has sent a request that starts no thread, and so leaves no step.

import type { Context } from "hono";
import type { Role } from "../../core/views.ts";
import type { Account } from "../pacing/pacer.ts";
import type { Room } from "../rooms/room.ts";
import type { Authenticator } from "./authenticator.ts";
import { accountOf } from "./pacing.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

export interface Caller {
  room: Room;
  role: Role;
  account: Account;
}

export function callerOf(c: Context, authenticator: Authenticator): Promise<Caller> {
  return authenticator.check(visitorOf(c), (room, serverKey) => {
    const { role, account = accountOf(c) } = room.access.identifyBearer(bearerOf(c), serverKey);
    return { room, role, account };
  });
}
