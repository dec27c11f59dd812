// The links that a thread may hand on, and the ways to new ones. Each throws a SystemError if it cannot be done.

import { SystemError } from "../fs/errors.ts";
import type { Participant } from "./room.ts";
import { newKeys } from "./settings.ts";
import { type Links, linksOf, MAIN_ROOM } from "./site.ts";

export function needsServer(): never {
  throw new SystemError("EINVAL", "this needs a server, and here there is only a disk");
}

export function forkLink({ room: { site = needsServer(), name, access }, session }: Participant): string {
  return `${site.urlOf(name)}#parent=${access.forkTokenOf(session)}`;
}

/** A fork link lasts only as long as its parent, so its holder gets no key that would last longer. */
export function linksToHandOn(
  { room: { site = needsServer(), name, settings }, session }: Participant,
): Links {
  if (session.admission === "fork link" && site.needsKey(name)) return {};
  const { join, viewer } = linksOf(site, { name, keys: settings.keys });
  return session.tcb.role === "viewer" ? { viewer } : { join, viewer };
}

export async function renewLinks({ room, session }: Participant): Promise<Required<Links>> {
  const { site = needsServer(), server, name, access, kernel: { threads } } = room;
  const fixed = name === MAIN_ROOM ? server?.fixedKeys : undefined;
  if (fixed?.operator) {
    session.outbox.notify("THREADOS_OPERATOR_KEY sets the operator's key, so that one stays as it is");
  }
  if (fixed?.member) session.outbox.notify("THREADOS_JOIN_KEY sets the join key, so that one stays as it is");
  await room.changeSettings({ keys: newKeys() }, session);

  const { keys } = room.settings;
  // Transfers are threads too.
  for (const thread of threads.all().filter(({ owner }) => owner !== session.tcb)) {
    threads.end(thread, "the operator renewed this room's links; ask for a new one");
  }
  if (name === MAIN_ROOM) server?.dismissServerOperators(keys.operator, session);
  const revokeOldToken = session.tcb.terminated ? undefined : access.renewTokens(session);
  const resume = access.resumeTokenOf(session);
  session.outbox.sendUntilReceived({ type: "credentials", key: keys.operator, resume }).then(revokeOldToken);
  return linksOf(site, { name, keys });
}

export async function createRoom(name: string, { room, session }: Participant): Promise<Required<Links>> {
  if (room.name !== MAIN_ROOM || session.tcb.role === "viewer") {
    throw new SystemError("EPERM", "only members of the main room may make a room");
  }
  const { site = needsServer() } = room;
  const links = linksOf(site, { name, keys: await site.createRoom(name, session) });
  if (session.terminal.interactive) {
    session.outbox.sendUntilReceived({ type: "room", name, url: links.operator });
  }
  return links;
}
