// Browser storage that never throws. Where it is blocked or full, values last as long as the page.

export class SafeStorage {
  #open: () => Storage;
  /** What the browser would not take; null stands for a removal. */
  #unsaved = new Map<string, string | null>();

  /** Takes a function, because even naming `localStorage` throws where it is blocked. */
  constructor(open: () => Storage) {
    this.#open = open;
  }

  get(key: string): string | undefined {
    if (this.#unsaved.has(key)) return this.#unsaved.get(key) ?? undefined;
    try {
      return this.#open().getItem(key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: string): void {
    this.#store(key, value);
  }

  remove(key: string): void {
    this.#store(key, null);
  }

  #store(key: string, value: string | null): void {
    try {
      if (value === null) this.#open().removeItem(key);
      else this.#open().setItem(key, value);
      this.#unsaved.delete(key);
    } catch {
      this.#unsaved.set(key, value);
    }
  }
}

export const local: SafeStorage = new SafeStorage(() => localStorage);
export const session: SafeStorage = new SafeStorage(() => sessionStorage);
