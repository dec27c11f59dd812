// The page's threads in a room that runs in the page itself. Its one user is its operator.

import { localTransport } from "../../core/room/local_transport.ts";
import type { Room } from "../../core/room/room.ts";
import { type Venue, Workspace } from "../page/workspace.ts";
import { attempt } from "../ui/dialogs.tsx";

export function localWorkspace(room: Room, venue: Pick<Venue, "storageName" | "source">): Workspace {
  const key = room.settings.keys.operator;
  room.isAlone = true;
  const workspace = new Workspace({
    ...venue,
    keys: { key },
    newTransport: () => localTransport(room, key),
    isAlone: true,
  });
  workspace.listen((message, connection) => {
    if (message.type !== "output" || message.action?.kind !== "forkLink") return;
    attempt(() => workspace.fork(connection));
  });
  return workspace;
}
