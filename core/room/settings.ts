// A room's keys and rules. A change of them holds only once it is stored.

import { randomId } from "../base/ids.ts";
import type { RuleSet } from "../fs/modes.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Role, Sharing } from "../kernel/rules.ts";
import { Serial } from "./serial.ts";

export type Keys = Record<Role, string>;

export interface Settings {
  keys: Keys;
  /** Absent until the room's operator chooses. */
  sharing?: Sharing;
  rules?: RuleSet;
  readOnlyForMembers: boolean;
}

export function newKeys(): Keys {
  return { operator: randomId(), member: randomId(), viewer: randomId() };
}

export function newSettings(): Settings {
  return { keys: newKeys(), readOnlyForMembers: false };
}

export interface RoomSettingsOptions {
  settings?: Settings;
  /** Keys from the environment, which take the place of the stored ones. */
  fixedKeys?: Partial<Keys>;
  save?(settings: Settings): Promise<void>;
}

export class RoomSettings {
  readonly #kernel: Kernel;
  readonly #options: RoomSettingsOptions;
  readonly #saves = new Serial();
  #settings: Settings;

  constructor(kernel: Kernel, options: RoomSettingsOptions) {
    this.#kernel = kernel;
    this.#options = options;
    this.#settings = options.settings ?? newSettings();
    const { readOnlyForMembers, rules: ruleSet = kernel.rules.ruleSet } = this.#settings;
    kernel.setRules({ readOnlyForMembers, ruleSet });
  }

  get keys(): Keys {
    return { ...this.#settings.keys, ...this.#options.fixedKeys };
  }

  /** `requireRight` runs just before the change. */
  change(change: Partial<Settings>, requireRight: () => Promise<void>): Promise<void> {
    return this.#saves.run(async () => {
      await requireRight();
      const settings = { ...this.#settings, ...change };
      await this.#options.save?.(settings);
      this.#settings = settings;
      const { readOnlyForMembers, rules: ruleSet = this.#kernel.rules.ruleSet } = settings;
      this.#kernel.setRules({ readOnlyForMembers, ruleSet, sharing: change.sharing ?? this.#kernel.sharing });
    });
  }

  /** For when their file has been deleted. */
  saveAgain(): Promise<void> {
    return this.#saves.run(async () => await this.#options.save?.(this.#settings));
  }

  /** Runs a task once the changes that were asked for so far are done. */
  afterSaves(task: () => Promise<void>): Promise<void> {
    return this.#saves.run(task);
  }
}
