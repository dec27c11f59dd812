// An event with one type of value. Listeners run at once, in the order in which they came.

export class Signal<T = void> {
  readonly #listeners = new Set<(value: T) => void>();

  get isHeard(): boolean {
    return this.#listeners.size > 0;
  }

  /** Returns the function that stops listening. */
  listen(listener: (value: T) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  next(): Promise<T> {
    return new Promise((resolve) => {
      const stop = this.listen((value) => (stop(), resolve(value)));
    });
  }

  emit(value: T): void {
    for (const listener of this.#listeners) listener(value);
  }
}
