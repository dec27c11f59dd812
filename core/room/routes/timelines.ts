// Timelines for the page, which steps through them by itself.

import { inTurns } from "../../base/work.ts";
import { SystemError } from "../../fs/errors.ts";
import type { Answer, Exchange, Route } from "./exchange.ts";

export const TIMELINE_ROUTES: Route[] = [
  { method: "GET", path: "history", answer: history },
  { method: "GET", path: "timeline", answer: offered },
];

async function history(exchange: Exchange): Promise<Answer> {
  const { sender: { room: { name, history, kernel }, role, account, session }, request: { query } } =
    exchange;
  const after = query.id === history.view.id ? Number(query.after) : undefined;
  // A key tells nothing of when its holder came, so it gives the present, and what was presented.
  const sight = history.sightFrom(role === "operator" ? 0 : session?.arrival ?? history.last);
  const memory = account.memory.reserve();
  memory.resize(kernel.image.length + history.size);
  try {
    const packing = history.packed({ title: name, role }, { after, sight });
    await exchange.durable();
    return { name: "history", bytes: await inTurns(packing, () => exchange.takeTurn()) };
  } finally {
    memory.resize(0);
  }
}

function offered({ sender: { session } }: Exchange): Answer {
  const bytes = session?.terminal.offered;
  if (bytes) return { name: "timeline", bytes };
  throw new SystemError("ENOENT", "this thread has no run to step through; run the command again");
}
