// What the shell needs from the room around its kernel.

import type { Card, Revelation } from "../features/lecture/cards.ts";
import type { Sharing } from "../kernel/rules.ts";
import type { Person } from "../protocol/frames.ts";
import type { History } from "../timeline/history.ts";
import type { Homework } from "./homework.ts";

export interface Links {
  operator?: string;
  join?: string;
  viewer?: string;
}

export interface SnapshotInfo {
  name: string;
  automatic: boolean;
  savedAt: Date;
  size: number;
  /** What is on it, in a few words. */
  holds: string;
}

export interface Snapshots {
  list(): Promise<SnapshotInfo[]>;
  save(name: string, image: Uint8Array): Promise<void>;
  read(name: string): Promise<Uint8Array>;
  delete(name: string): Promise<void>;
}

export interface RoomRules {
  sharing?: Sharing;
  readOnlyForMembers?: boolean;
}

/** The room's question, from one terminal's seat. */
export interface Questions {
  card(): Card | undefined;
  /** It takes the place of any earlier question. */
  ask(command: string, options?: { isOfLesson?: boolean }): void;
  answer(text: string): void;
  /** `run` is called only in the terminal that asked. Another one has `reveal` typed there. */
  reveal(run: (command: string) => Promise<Revelation>): Promise<void>;
  /** For a command that has been run elsewhere. */
  settle(revelation: Revelation): void;
  hide(bar: number): void;
  end(): void;
}

export interface Lecture extends Questions {
  present(isOn: boolean): void;
}

/** Every method throws a SystemError if it cannot be done. */
export interface RoomServices {
  readonly snapshots: Snapshots;
  /** As much of it as this thread's user may see. */
  readonly history: Pick<History, "last" | "stepsAfter" | "stateAfter">;
  readonly lecture?: Lecture;
  /** Only a server keeps records. */
  readonly homework?: Homework;
  /** Ends the thread if its key has been renewed on another server. It is a promise only if that can be. */
  checkKey?(): Promise<void> | undefined;
  clearHistory(): void;
  people(): Person[];
  /** Changes the rules, and then tells everyone else the `notice`. */
  configure(settings: RoomRules, notice: string): Promise<void>;
  forkLink(): string;
  /** The links that this thread may hand on. */
  links(): Links;
  renewLinks(): Promise<Required<Links>>;
  createRoom(name: string): Promise<Required<Links>>;
  listRooms(): Promise<{ name: string; connections: number }[]>;
  /** `confirm` runs once it is known that the room exists and may be deleted. */
  deleteRoom(name: string, confirm: () => Promise<void>): Promise<void>;
}
