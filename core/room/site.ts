// What a room needs from around it. A disk that is opened by itself has neither a site nor a server.

import type { HistoryView } from "../inspect/views.ts";
import type { Session } from "./session.ts";
import type { Keys } from "./settings.ts";

export const MAIN_ROOM = "main";

export interface Links {
  operator?: string;
  join?: string;
  viewer?: string;
}

/** Where rooms have addresses, and so links. */
export interface Site {
  /** The address of a room's page. */
  urlOf(room: string): string;
  needsKey(room: string): boolean;
  createRoom(name: string, by: Session): Promise<Keys>;
}

/** By these a person is known again: their browser's cookie, and the seat in its storage. Either may be blocked. */
export interface PersonMarks {
  browser?: string;
  seat?: string | null;
}

/** What keeps many rooms, for people who come and go. */
export interface RoomServer {
  /** The main room's keys that come from the environment, and so cannot be renewed. */
  readonly fixedKeys: Partial<Keys>;
  /** The size of a new room's disk. */
  readonly blocks: number;
  /** `note` returns the moment at which that person first came. */
  readonly arrivals: { note(history: HistoryView, marks: PersonMarks): number };
  /** The server's operator key has changed, so whoever came in by the old one must go. */
  dismissServerOperators(newKey: string, except: Session): void;
  /** Ends the session if it came in by a server key that another server has renewed. A promise only if that can be. */
  checkServerKey(session: Session): Promise<void> | undefined;
  listRooms(): Promise<{ name: string; connections: number }[]>;
  requireRoom(name: string): Promise<void>;
  deleteRoom(name: string, by: Session): Promise<void>;
}

export function linksOf(site: Site, { name, keys }: { name: string; keys: Keys }): Required<Links> {
  const link = (key: string) => `${site.urlOf(name)}#key=${encodeURIComponent(key)}`;
  const join = site.needsKey(name) ? link(keys.member) : site.urlOf(name);
  return { operator: link(keys.operator), join, viewer: link(keys.viewer) };
}
