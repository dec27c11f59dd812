// Runs tasks one at a time, in the order given.

import { SystemError } from "../fs/errors.ts";

export class Serial {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}

/** For the files of a room. Once the room is closed, nothing may be saved, since its folder may be deleted. */
export class ClosableSerial extends Serial {
  #isClosed = false;

  /** Waits for the tasks that were given so far. */
  close(): Promise<void> {
    return this.run(() => {
      this.#isClosed = true;
      return Promise.resolve();
    });
  }

  /** A task calls this before it writes. */
  requireOpen(): void {
    if (this.#isClosed) throw new SystemError("EAGAIN", "the room is closed");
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
