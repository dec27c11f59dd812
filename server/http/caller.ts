// Who has sent a request, with what rights, and who pays for it.

import type { Context } from "hono";
import type { Account } from "../pacing/pacer.ts";
import type { Identity } from "../rooms/access.ts";
import type { Room } from "../rooms/room.ts";
import type { Authenticator } from "./authenticator.ts";
import { accountOf } from "./pacing.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

export interface Caller extends Identity {
  room: Room;
  account: Account;
}

export function callerOf(c: Context, authenticator: Authenticator): Promise<Caller> {
  return authenticator.check(visitorOf(c), (room, serverKey) => {
    const identity = room.access.identifyBearer(bearerOf(c), serverKey);
    return { ...identity, room, account: identity.session?.account ?? accountOf(c) };
  });
}
