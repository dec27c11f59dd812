// A room's keys and rules. A change of them holds only once it is stored.

import type { Kernel } from "../../core/kernel/kernel.ts";
import { asSystemError } from "../failures.ts";
import { Serial } from "../storage/serial.ts";
import type { Keys, Settings } from "../storage/settings.ts";

export interface RoomSettingsOptions {
  settings: Settings;
  /** Keys from the environment, which take the place of the stored ones. */
  fixedKeys?: Partial<Keys>;
  save(settings: Settings): Promise<void>;
}

export class RoomSettings {
  readonly #kernel: Kernel;
  readonly #options: RoomSettingsOptions;
  readonly #saves = new Serial();
  #settings: Settings;

  constructor(kernel: Kernel, options: RoomSettingsOptions) {
    this.#kernel = kernel;
    this.#options = options;
    this.#settings = options.settings;
    kernel.readOnlyForMembers = options.settings.readOnlyForMembers;
  }

  get keys(): Keys {
    return { ...this.#settings.keys, ...this.#options.fixedKeys };
  }

  /** `requireRight` runs just before the change, because an earlier change may have ended its author. */
  change(change: Partial<Settings>, requireRight: () => Promise<void>): Promise<void> {
    return this.#saves.run(async () => {
      await requireRight();
      const settings = { ...this.#settings, ...change };
      await this.#options.save(settings);
      this.#settings = settings;
      const { readOnlyForMembers } = settings;
      this.#kernel.setRules({ readOnlyForMembers, sharing: change.sharing ?? this.#kernel.sharing });
    });
  }

  /** For when their file has been deleted. */
  saveAgain(): void {
    this.#saves.run(() => this.#options.save(this.#settings)).catch(asSystemError);
  }

  /** Runs a task once the changes that were asked for so far are done. */
  afterSaves(task: () => Promise<void>): Promise<void> {
    return this.#saves.run(task);
  }
}
