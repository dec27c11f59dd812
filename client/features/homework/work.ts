// What a student's page shows, and how it gets from one question to the next. The server keeps their place.

import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { StudentView } from "../../../core/features/homework/frames.ts";
import { Refusal } from "../../connection/routes.ts";
import { messageOf } from "../../ui/dialogs.tsx";
import type { StudentLink } from "./student_link.ts";

const NO_SERVER = "The server did not answer. Check your connection, and try again.";

export class StudentWork {
  readonly view: Signal<StudentView | undefined> = signal();
  /** The name of the lab, while the student has given none of their own. */
  readonly needsName: Signal<string | undefined> = signal();
  readonly isBusy: Signal<boolean> = signal(false);
  readonly failure: Signal<string | undefined> = signal();
  /** By the server's clock. */
  readonly #now = signal(0);
  #lead = 0;

  readonly isLate: ReadonlySignal<boolean> = computed(() => {
    const due = this.view.value?.progress.due;
    return due !== undefined && this.#now.value > Date.parse(due);
  });

  constructor(readonly link: StudentLink) {
    setInterval(() => this.#now.value = Date.now() + this.#lead, 1000);
    // The deadline may have been moved, or the question answered on another device.
    document.addEventListener("visibilitychange", () => {
      if (!document.hidden && !this.view.value?.review) this.goOn();
    });
  }

  goOn(): Promise<void> {
    return this.#show(() => this.link.question());
  }

  giveName(name: string): Promise<void> {
    return this.#show(() => this.link.giveName(name).then(() => this.link.question()));
  }

  answer(text: string): Promise<void> {
    return this.#show(() => this.link.answer(this.view.value!.progress.attempts + 1, text));
  }

  review(attempt: number): Promise<void> {
    return this.#show(() => this.link.review(attempt));
  }

  async #show(ask: () => Promise<StudentView | { needsName: string }>): Promise<void> {
    if (this.isBusy.value) return;
    [this.isBusy.value, this.failure.value] = [true, undefined];
    try {
      const reply = await ask();
      batch(() => {
        this.needsName.value = "needsName" in reply ? reply.needsName : undefined;
        this.view.value = "needsName" in reply ? undefined : reply;
        if ("needsName" in reply) return;
        this.#lead = (this.#now.value = Date.parse(reply.progress.now)) - Date.now();
      });
    } catch (error) {
      const text = messageOf(error);
      this.failure.value = error instanceof Refusal && error.code
        ? `${text[0].toUpperCase()}${text.slice(1)}.`
        : NO_SERVER;
    }
    this.isBusy.value = false;
  }
}
