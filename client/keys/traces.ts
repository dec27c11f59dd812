// What working in a room leaves in the browser beside its key. Whoever forgets the room must leave none of it.

import { addressOf } from "../connection/address.ts";
import { local, session } from "../ui/storage.ts";

/** All rooms share these. */
const OF_ANY_ROOM = ["threados.history", "threados.name"];

export function isTraceOf(room: string, item: string): boolean {
  // The copy of a lesson stores under the room's path too, with a fragment.
  const [name, path] = item.split(/[ #]/);
  return OF_ANY_ROOM.includes(item) ||
    (/^threados\.(draft|editor|answer)\./.test(name) && path === addressOf(room).pathname);
}

/** The names of the room's files that have unsaved text. */
export function draftsOf(room: string): string[] {
  const items = local.keys().filter((item) => item.startsWith("threados.draft.") && isTraceOf(room, item));
  return [...new Set(items.map((item) => decodeURIComponent(item.split(" ")[2])))];
}

export function removeTraces(room: string, from = [local, session]): void {
  for (const storage of from) {
    for (const item of storage.keys()) if (isTraceOf(room, item)) storage.remove(item);
  }
}
