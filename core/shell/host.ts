// What the shell needs from whoever runs it.

import type { Terminal } from "../kernel/tcb.ts";
import type { Action, Person } from "../protocol.ts";
import type { Sharing } from "../views.ts";

export interface Screen extends Terminal {
  /** A person is there, who can answer questions. */
  readonly interactive: boolean;
  /** A dim line that only a person gets. */
  remark(text: string): void;
  act(action: Action): void;
  /** Returns a promise when this thread has had its turn, or its user is behind with reading. */
  pace(): Promise<void> | undefined;
  /** A screen for a background job. Its `end` is called when the job is done. */
  forJob(): Screen & { end(): void };
}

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

/** The room around the kernel. Every method throws a SystemError if it cannot be done. */
export interface Host {
  readonly snapshots: Snapshots;
  people(): Person[];
  configure(settings: { sharing?: Sharing; readOnlyForMembers?: boolean }): Promise<void>;
  forkLink(): string;
  /** The links that this thread may hand on. */
  links(): Links;
  renewLinks(): Promise<Links>;
  createRoom(name: string): Promise<Links>;
  listRooms(): Promise<{ name: string; connections: number }[]>;
  /** `confirm` runs once it is known that the room exists and may be deleted. */
  deleteRoom(name: string, confirm: () => Promise<void>): Promise<void>;
}

/** A screen with nobody at it. Its jobs print on it too. */
export function unattended(parts: Pick<Screen, "write" | "pace">): Screen {
  const nothing = () => {};
  const screen: Screen = {
    interactive: false,
    remark: nothing,
    act: nothing,
    forJob: () => ({ ...screen, end: nothing }),
    ...parts,
  };
  return screen;
}
