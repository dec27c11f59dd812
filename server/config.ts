// How a server is set up.

import { getHeapStatistics } from "node:v8";
import type { Sharing } from "../core/kernel/rules.ts";
import type { Keys } from "../core/room/settings.ts";
import type { HostFiles } from "./storage/host_files.ts";

const HEAP = getHeapStatistics().heap_size_limit;

/** docs/limits.md has the main ones. Tests pass shorter times. */
export const LIMITS = {
  /** The bytes that are held for all users, for one, and for the loaded rooms. The rest is for garbage. */
  memory: Math.floor(HEAP / 4),
  memoryOfUser: 64 * 1024 * 1024,
  memoryOfRooms: Math.floor(HEAP / 8),
  /** The bytes that the histories of all rooms take together. They are not on the heap. */
  histories: 256 * 1024 * 1024,
  connections: 4096,
  rooms: 1000,
  /** New rooms in a minute, from all members together and from one thread. */
  roomsPerMinute: 60,
  roomsPerMinuteOfThread: 10,
  helloMs: 10_000,
  pingMs: 15_000,
  /** How long a thread is kept after its connection dropped, and after its page was left. */
  awayMs: 60_000,
  leftMs: 5000,
  /** How long a peer may stay behind with reading. */
  stallMs: 10_000,
  /** The first delay of the answer to a wrong key. It doubles with each further one. */
  wrongKeyMs: 100,
  idleRoomMs: 30_000,
};

export type ServerLimits = typeof LIMITS;

export interface Config {
  port: number;
  host: string;
  disk: string;
  /** The size of new disks. */
  blocks?: number;
  inodes?: number;
  /** The address that users see behind a proxy, with a last slash. */
  publicUrl?: URL;
  sharing?: Sharing;
  /** Other servers use the same data folder. */
  shared: boolean;
  fixedKeys: Partial<Keys>;
  needsJoinKey: boolean;
  limits: ServerLimits;
  files?: HostFiles;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}
