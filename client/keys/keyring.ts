// All that the page knows of keys: the one that this tab uses, and the best one that this browser has had
// for each room. A key gives way only to one that is at least as good, or when the user says to forget it.

import { type Signal, signal } from "@preact/signals";
import * as z from "zod/mini";
import { outranks } from "../../core/kernel/rules.ts";
import type { KeySource } from "../../core/protocol/client.ts";
import { Access } from "../../core/protocol/frames.ts";
import { Refusal } from "../connection/routes.ts";
import type { SafeStorage } from "../ui/storage.ts";

const RoomKey = z.extend(Access, { key: z.string() });
export type RoomKey = z.infer<typeof RoomKey>;

type TabItem = "key" | "role" | "forgotten";

export interface KeyringOptions {
  room: string;
  /** The paths of this room's page, and of the main room's. */
  paths: { room: string; site: string };
  storage: { tab: SafeStorage; browser: SafeStorage };
  /** Rejects with a Refusal if the key does not open this room. */
  askAccess(key: string | undefined): Promise<Access>;
}

export class Keyring implements KeySource {
  /** This tab's key with its rights, once the server has told them. */
  readonly confirmed: Signal<RoomKey | undefined> = signal();
  readonly #options: KeyringOptions;
  /** The room was forgotten since this tab last had a page of it. */
  readonly wasForgotten: boolean;
  readonly #refused = new Set<string | undefined>();
  #key: string | undefined;

  constructor(options: KeyringOptions) {
    this.#options = options;
    this.wasForgotten = this.isForgotten;
    if (this.wasForgotten) this.#setInTab("key", undefined);
    this.#setInTab("forgotten", this.#timesForgotten(options.room));
    this.#key = this.#inTab("key");
  }

  get key(): string | undefined {
    return this.#key;
  }

  /** The user has said to forget this room, in any tab, so nothing that opens it may be stored. */
  get isForgotten(): boolean {
    return (this.#inTab("forgotten") ?? "0") !== this.#timesForgotten(this.#options.room);
  }

  /** This room's entry among `rooms`. */
  get remembered(): RoomKey | undefined {
    return this.rooms().find(({ room }) => room === this.#options.room);
  }

  /** Read each time, since other tabs add to them. */
  rooms(): RoomKey[] {
    const stored = this.#options.storage.browser.read(this.#roomsItem, z.array(z.unknown())) ?? [];
    return stored.flatMap((entry) => RoomKey.safeParse(entry).data ?? []);
  }

  /** Uses a key unseen. That is for a tab which has nothing to lose. */
  take(key: string): void {
    this.#setInTab("forgotten", this.#timesForgotten(this.#options.room));
    this.#setInTab("role", undefined);
    this.#use(key);
    this.confirmed.value = undefined;
  }

  /** Uses a key only if it gives more than the tab has. It rejects if the server does not take the key. */
  async offer(key: string): Promise<{ offered: Access; held: Access | undefined; isTaken: boolean }> {
    const [offered, held] = await Promise.all([this.#options.askAccess(key), this.#accessOf(this.#key)]);
    const isTaken = !held || isBetter(offered, held);
    if (isTaken) {
      this.take(key);
      await this.#confirmAs({ ...offered, key });
    }
    return { offered, held, isTaken };
  }

  /** Learns what the tab's key gives, and remembers it. Call this when the server has let the tab in. */
  async confirm(): Promise<void> {
    const key = this.#key;
    if (!key || key === this.confirmed.peek()?.key) return;
    const access = await this.#accessOf(key);
    if (access && key === this.#key) await this.#confirmAs({ ...access, key });
  }

  /** This tab has renewed the room's links, and `key` is the new operator key. */
  renewed(key: string): void {
    const old = this.confirmed.peek();
    // The server's key is the main room's, so a renewal elsewhere leaves it good.
    if (old?.isServerKey && old.room !== "main") return;
    this.#use(key);
    if (!old) return;
    this.confirmed.value = { ...old, key };
    this.#store(this.rooms().map((entry) => entry.key === old.key ? { ...entry, key } : entry));
  }

  refused(key: string | undefined): boolean {
    this.#refused.add(key);
    if (key !== this.#key) return !this.#refused.has(this.#key);
    // A reload should not meet the same refusal.
    this.#setInTab("key", undefined);
    // The address was typed without a key, or another tab has renewed this one. A wrong link gets no help.
    const { remembered } = this;
    const isHeir = key === undefined || remembered?.role === this.#inTab("role");
    if (!remembered || !isHeir || this.#refused.has(remembered.key)) return false;
    this.take(remembered.key);
    return true;
  }

  remember(entry: RoomKey): void {
    const others = this.rooms().filter(({ room }) => room !== entry.room);
    this.#store([...others, entry].sort((a, b) => a.room.localeCompare(b.room)));
  }

  /** An open page goes on working, but no tab finds a key when it loads one of these rooms again. */
  forget(rooms: string[]): void {
    this.#store(this.rooms().filter(({ room }) => !rooms.includes(room)));
    for (const room of rooms) {
      this.#options.storage.browser.set(
        this.#forgottenItem(room),
        `${Number(this.#timesForgotten(room)) + 1}`,
      );
    }
    if (this.isForgotten) this.#setInTab("key", undefined);
  }

  #use(key: string): void {
    this.#key = key;
    if (!this.isForgotten) this.#setInTab("key", key);
  }

  async #confirmAs(entry: RoomKey): Promise<void> {
    this.confirmed.value = entry;
    this.#setInTab("role", entry.role);
    const { remembered } = this;
    // The server's key has its place with the main room. A room's own link is the one to hand to its team.
    const isBorrowed = entry.isServerKey && entry.room !== "main" && remembered?.role === "operator";
    const keepsOld = remembered && (isBorrowed || isBetter(remembered, entry)) &&
      await this.#accessOf(remembered.key);
    if (!keepsOld && !this.isForgotten) this.remember(entry);
  }

  /** Undefined for a key that does not open the room. A server that does not answer is no such verdict. */
  #accessOf(key: string | undefined): Promise<Access | undefined> {
    return this.#options.askAccess(key)
      .catch((error) =>
        error instanceof Refusal && error.code === "EACCES" ? undefined : Promise.reject(error)
      );
  }

  #inTab(item: TabItem): string | undefined {
    return this.#options.storage.tab.get(this.#tabItem(item));
  }

  #setInTab(item: TabItem, value: string | undefined): void {
    const { tab } = this.#options.storage;
    if (value === undefined) tab.remove(this.#tabItem(item));
    else tab.set(this.#tabItem(item), value);
  }

  #tabItem(item: TabItem): string {
    return `threados.${item} ${this.#options.paths.room}`;
  }

  /** A tab that knows a smaller count has its key from before the room was forgotten. */
  #timesForgotten(room: string): string {
    return this.#options.storage.browser.get(this.#forgottenItem(room)) ?? "0";
  }

  #forgottenItem(room: string): string {
    return `threados.forgotten ${this.#options.paths.site} ${room}`;
  }

  get #roomsItem(): string {
    return `threados.rooms.v1 ${this.#options.paths.site}`;
  }

  #store(rooms: RoomKey[]): void {
    const { browser } = this.#options.storage;
    if (rooms.length > 0) browser.set(this.#roomsItem, JSON.stringify(rooms));
    else browser.remove(this.#roomsItem);
  }
}

function isBetter(access: Access, other: Access): boolean {
  return outranks(access.role, other.role) || (access.isServerKey && !other.isServerKey);
}
