// The link by which a student has come, and what its key lets the page ask of the server.

import * as z from "zod/mini";
import { randomId } from "../../../core/base/ids.ts";
import type { StudentView } from "../../../core/features/homework/frames.ts";
import { AUTHORIZATION } from "../../../core/protocol/frames.ts";
import { utf8 } from "../../../core/text/mod.ts";
import { ROOM_URL } from "../../connection/address.ts";
import { granted, Refusal } from "../../connection/routes.ts";
import { request } from "../../connection/server.ts";
import { local } from "../../ui/storage.ts";

const PATIENCE_MS = 90_000;

/** A mail program may have put a full stop behind it. */
const KEY = /key=([\w-]+\.\w+\.[\da-f]+)/;

/** The `ticket` lets a browser ask again for its `key`, if the reply was lost. */
const Remembered = z.object({ ticket: z.string(), key: z.optional(z.string()) });

export class StudentLink {
  /** The key in the address. It is the student's own, or the class's, at which they give a name. */
  readonly #given: string;
  readonly #item: string;

  constructor(fragment: string) {
    this.#given = fragment.match(KEY)?.[1] ?? "";
    this.#item = `threados.homework.v1 ${ROOM_URL.pathname} ${this.#given}`;
  }

  /** It came by the class's link, and this browser has the student's own. */
  get isRemembered(): boolean {
    return this.#key !== this.#given;
  }

  get url(): string {
    return `${ROOM_URL}homework#key=${this.#key}`;
  }

  get #key(): string {
    return local.read(this.#item, Remembered)?.key ?? this.#given;
  }

  forget(): void {
    local.remove(this.#item);
  }

  async giveName(name: string): Promise<void> {
    const ticket = local.read(this.#item, Remembered)?.ticket ?? randomId();
    local.set(this.#item, JSON.stringify({ ticket }));
    const { key } = await (await this.#ask("name", utf8(JSON.stringify({ name, ticket })))).json();
    local.set(this.#item, JSON.stringify({ ticket, key }));
  }

  async question(): Promise<StudentView | { needsName: string }> {
    try {
      return await (await this.#ask("question")).json();
    } catch (error) {
      // Their record may have been deleted, so that they can start again.
      if (!(this.isRemembered && error instanceof Refusal && error.code === "EACCES")) throw error;
      this.forget();
      return await this.question();
    }
  }

  async answer(attempt: number, text: string): Promise<StudentView> {
    const query = new URLSearchParams({ attempt: String(attempt), text });
    return await (await this.#ask(`answer?${query}`, new Uint8Array())).json();
  }

  async review(attempt: number): Promise<StudentView> {
    return await (await this.#ask(`answer?attempt=${attempt}`)).json();
  }

  async picture(attempt: number): Promise<Uint8Array> {
    return new Uint8Array(await (await this.#ask(`picture?attempt=${attempt}`)).arrayBuffer());
  }

  #ask(path: string, body?: Uint8Array): Promise<Response> {
    const headers = new Headers({ [AUTHORIZATION]: `Bearer ${this.#key}` });
    return granted(request(`homework/${path}`, { headers, body, signal: AbortSignal.timeout(PATIENCE_MS) }));
  }
}
