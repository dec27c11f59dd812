// What a room needs from the server around it. A disk that is opened without a server has none.

import type { Links } from "../../core/shell/room.ts";
import type { Keys } from "../storage/settings.ts";
import type { Arrivals } from "./arrivals.ts";
import type { Session } from "./session.ts";

export const MAIN_ROOM = "main";

export interface RoomRegistry {
  /** The main room's keys that come from the environment, and so cannot be renewed. */
  readonly fixedKeys: Partial<Keys>;
  readonly arrivals: Arrivals;
  /** The address of a room's page. */
  urlOf(room: string): string;
  linksOf(room: string, keys: Keys): Required<Links>;
  needsKey(room: string): boolean;
  /** The server's operator key has changed, so whoever came in by the old one must go. */
  dismissServerOperators(newKey: string, except: Session): void;
  /** Ends the session if it came in by a server key that another server has renewed. A promise only if that can be. */
  checkServerKey(session: Session): Promise<void> | undefined;
  createRoom(name: string, by: Session): Promise<Required<Links>>;
  listRooms(): Promise<{ name: string; connections: number }[]>;
  requireRoom(name: string): Promise<void>;
  deleteRoom(name: string, by: Session): Promise<void>;
}
