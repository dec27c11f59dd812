// Unsaved text, kept in the browser. Each opening of a file has an item of its own, so tabs never share one.

import * as z from "zod/mini";
import { ROOM_URL } from "../page/address.ts";
import { local } from "../storage.ts";

/** `base` is the ETag of the version that was edited, or null for a new file. */
const Stored = z.object({ text: z.string(), base: z.nullable(z.string()), time: z.number() });

export type Draft = z.infer<typeof Stored> & { id: string };

/** The drafts of one file in this room. */
export class Drafts {
  readonly #prefix: string;

  constructor(file: string) {
    this.#prefix = `threados.draft.v1 ${ROOM_URL.pathname} ${encodeURIComponent(file)} `;
  }

  get(id: string): Draft | undefined {
    const stored = local.read(this.#prefix + id, Stored);
    return stored && { ...stored, id };
  }

  /** The newest first. */
  all(): Draft[] {
    return local.keys().filter((key) => key.startsWith(this.#prefix))
      .flatMap((key) => this.get(key.slice(this.#prefix.length)) ?? [])
      .sort((a, b) => b.time - a.time);
  }

  /** False if the browser will not keep it beyond this page. */
  put({ id, text, base }: Omit<Draft, "time">): boolean {
    return local.set(this.#prefix + id, JSON.stringify({ text, base, time: Date.now() }));
  }

  remove(id: string): void {
    local.remove(this.#prefix + id);
  }
}
