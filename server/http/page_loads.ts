// Tells a reload from a goodbye, which a page that is being left cannot do itself. A browser asks for the
// new page before it drops the old, so while it is loading one, its threads are worth keeping.

import type { Context } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { randomId } from "../../core/base/ids.ts";

/** It names a browser, and gives no rights. */
const COOKIE = "threados-browser";

const MOST_REMEMBERED = 10_000;

/** Undefined for a program, and where cookies are blocked. */
export function browserOf(c: Context): string | undefined {
  return getCookie(c, COOKIE)?.match(/^[\da-f]{32}$/)?.[0];
}

interface Load {
  room: string;
  browser?: string;
}

export class PageLoads {
  readonly #longestMs: number;
  /** When each began, oldest first. */
  readonly #begun = new Map<string, number>();

  constructor(longestMs: number) {
    this.#longestMs = longestMs;
  }

  /** `c` is a request for a room's page. */
  begin(c: Context, room: string): void {
    const browser = browserOf(c);
    if (!browser) return setCookie(c, COOKIE, randomId(), { httpOnly: true, sameSite: "Lax" });
    this.end({ room, browser });
    this.#begun.set(keyOf({ room, browser }), Date.now());
    if (this.#begun.size > MOST_REMEMBERED) this.#begun.delete(this.#begun.keys().next().value!);
  }

  end(load: Load): void {
    this.#begun.delete(keyOf(load));
  }

  isUnderWay(load: Load): boolean {
    return Date.now() - (this.#begun.get(keyOf(load)) ?? 0) < this.#longestMs;
  }
}

function keyOf({ room, browser }: Load): string {
  return `${room} ${browser}`;
}
