// Browser storage that never throws. Where it is blocked or full, values last as long as the page.

export class SafeStorage {
  /** Items that must not be stored. They too last as long as the page. */
  isWithheld: (key: string) => boolean = () => false;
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

  /** An item in JSON, unless it is missing or `schema` refuses it. */
  read<T>(key: string, schema: { parse(value: unknown): T }): T | undefined {
    try {
      return schema.parse(JSON.parse(this.get(key) ?? ""));
    } catch {
      return undefined;
    }
  }

  keys(): string[] {
    const keys = new Set(this.#unsaved.keys());
    try {
      for (const key of Object.keys(this.#open())) keys.add(key);
    } catch { /* It is blocked, so it has none. */ }
    return [...keys].filter((key) => this.#unsaved.get(key) !== null);
  }

  /** False if the value will last only as long as the page. */
  set(key: string, value: string): boolean {
    this.#store(key, value);
    return !this.#unsaved.has(key);
  }

  remove(key: string): void {
    this.#store(key, null);
  }

  #store(key: string, value: string | null): void {
    this.#unsaved.set(key, value);
    try {
      if (value === null) this.#open().removeItem(key);
      else if (this.isWithheld(key)) return;
      else this.#open().setItem(key, value);
      this.#unsaved.delete(key);
    } catch { /* It is blocked or full. */ }
  }
}

export const local: SafeStorage = new SafeStorage(() => localStorage);
export const session: SafeStorage = new SafeStorage(() => sessionStorage);
