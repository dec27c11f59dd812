// Runs tasks one at a time, in the order given.

export class Serial {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}

/** A queue for each name. It lasts exactly as long as it has tasks, so a name never has two. */
export class SerialByName {
  readonly #queues = new Map<string, { serial: Serial; tasks: number }>();

  /** Those with a task that runs or waits. */
  names(): string[] {
    return [...this.#queues.keys()];
  }

  run<T>(name: string, task: () => Promise<T>): Promise<T> {
    const queue = this.#queues.get(name) ?? { serial: new Serial(), tasks: 0 };
    this.#queues.set(name, queue);
    queue.tasks++;
    return queue.serial.run(task).finally(() => {
      if (--queue.tasks === 0) this.#queues.delete(name);
    });
  }
}
