// Services that are fetched by a typed key, so that whoever holds them need not know them.

export class Key<T> {
  /** It is never set. It only tells the compiler what the key stands for. */
  declare readonly type: T;
}

export class Services {
  readonly #outer: Services | undefined;
  readonly #byKey = new Map<Key<unknown>, unknown>();

  /** What is not provided here is looked for in `outer`. */
  constructor(outer?: Services) {
    this.#outer = outer;
  }

  provide<T>(key: Key<T>, service: T): this {
    this.#byKey.set(key, service);
    return this;
  }

  find<T>(key: Key<T>): T | undefined {
    return this.#byKey.get(key) as T | undefined ?? this.#outer?.find(key);
  }
}
