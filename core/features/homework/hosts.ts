// Lends a user's turns and memory to the private kernels on which questions run.

import type { Exchange } from "../../room/routes/exchange.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { makeRoomForCopy } from "../../shell/private_run.ts";
import { Shell } from "../../shell/shell.ts";
import type { Reservation } from "../../shell/terminal.ts";
import type { Host } from "../race/race.ts";

interface LentHost extends Host {
  releaseMemory(): void;
}

export function hostFor(invocation: Invocation): LentHost {
  makeRoomForCopy(invocation, { images: 0 }); // the room's disk is not copied
  const { shell } = invocation;
  return lent({
    runLine: shell.runPrivately,
    takeTurn: () => shell.pace(),
    reserve: () => shell.budget.reserve(),
  });
}

export function hostForRequest(exchange: Exchange): LentHost {
  const { room, account } = exchange.sender;
  return lent({
    runLine: Shell.runnerWith(room.equipment.commands),
    takeTurn: () => exchange.takeTurn(),
    reserve: () => account.memory.reserve(),
  });
}

function lent(host: Host): LentHost {
  const reservations: Reservation[] = [];
  return {
    ...host,
    reserve: () => reservations[reservations.push(host.reserve()) - 1],
    releaseMemory: () => reservations.splice(0).forEach((each) => each.resize(0)),
  };
}
