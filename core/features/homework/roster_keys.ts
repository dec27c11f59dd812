// What a roster's students are compared by.

import { nameKey } from "./names.ts";

/** The kinds of identifier, the most lasting first. */
export const ID_KINDS = ["canvas", "number", "integration", "login", "email"] as const;

/** Excel drops leading zeros, and may add ".0". Spaces stay, since "Pat Example" need not have the login "patexample". */
export function idKey(id: string): string {
  return id.trim().split(/\s+/).map(nameKey).join(" ").replace(/^0*(\d+?)(\.0+)?$/, "$1");
}

/** One key for "Example, Pat" and "Pat Example". Without a comma the order counts: Lee Kim is not Kim Lee. */
export function fullNameKey(name: string): string {
  const [last, first = "", ...suffixes] = nameKey(name).split(",");
  return first + last + suffixes.join("");
}
