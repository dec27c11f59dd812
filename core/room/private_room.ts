// What stands around a room that runs in one user's page or program, as those of a lesson and a playground do.

import type { ServerBudget } from "./pacing/budget.ts";
import type { Clock } from "./pacing/clock.ts";
import { Pacer } from "./pacing/pacer.ts";
import type { RoomOptions } from "./room.ts";
import { newKeys } from "./settings.ts";

const MIB = 1024 * 1024;

/** After each turn a page gets to draw and to hear its user. Nobody else waits, so there is no rest. */
const RHYTHM = { workMs: 12, restMs: 0 };

/** Its links have no address, since they lead nowhere but into the same page. */
export function privately(
  clock: Clock,
  memory: ServerBudget | number = 512 * MIB,
): Pick<RoomOptions, "pacer" | "site"> {
  return {
    pacer: new Pacer(clock, { memory, memoryOfUser: 64 * MIB, rhythm: RHYTHM }),
    site: { urlOf: () => "", needsKey: () => true, createRoom: () => Promise.resolve(newKeys()) },
  };
}
