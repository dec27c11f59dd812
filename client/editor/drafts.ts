// Unsaved text, kept in the browser. Each opening of a file has an item of its own, so tabs never share one.

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import * as z from "zod/mini";
import { local } from "../ui/storage.ts";

/** `base` is the ETag of the version that was edited, or null for a new file. */
const Stored = z.object({ text: z.string(), base: z.nullable(z.string()), time: z.number() });

export type EditorDraft = z.infer<typeof Stored> & { id: string };

/** The items that the browser would not take. They last only as long as the page, even if their editor is closed. */
const unstored = signal<string[]>([]);

export const areDraftsSafe: ReadonlySignal<boolean> = computed(() => unstored.value.length === 0);

addEventListener("beforeunload", (event) => areDraftsSafe.value || event.preventDefault());

/** The drafts of one file in one room. */
export class Drafts {
  readonly #prefix: string;

  constructor(storageName: string, file: string) {
    this.#prefix = `threados.draft.v1 ${storageName} ${encodeURIComponent(file)} `;
  }

  get(id: string): EditorDraft | undefined {
    const stored = local.read(this.#prefix + id, Stored);
    return stored && { ...stored, id };
  }

  /** The newest first. */
  all(): EditorDraft[] {
    return local.keys().filter((key) => key.startsWith(this.#prefix))
      .flatMap((key) => this.get(key.slice(this.#prefix.length)) ?? [])
      .sort((a, b) => b.time - a.time);
  }

  put({ id, text, base }: Omit<EditorDraft, "time">): void {
    const key = this.#prefix + id;
    note(key, { isLacking: !local.set(key, JSON.stringify({ text, base, time: Date.now() })) });
  }

  remove(id: string): void {
    local.remove(this.#prefix + id);
    note(this.#prefix + id, { isLacking: false });
  }
}

function note(key: string, { isLacking }: { isLacking: boolean }): void {
  unstored.value = unstored.peek().filter((other) => other !== key).concat(isLacking ? key : []);
}
