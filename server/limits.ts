// The server's limits and times. docs/limits.md lists them; tests pass shorter times.

import { getHeapStatistics } from "node:v8";

const HEAP = getHeapStatistics().heap_size_limit;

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

export type Limits = typeof LIMITS;
