// Who a thread is to the kernel, and the rules that hold for all threads.

import type { RuleSet } from "../fs/modes.ts";

/** From the most rights to the fewest. */
export const ROLES = ["operator", "member", "viewer"] as const;
export type Role = typeof ROLES[number];

export function outranks(role: Role, other: Role): boolean {
  return ROLES.indexOf(role) < ROLES.indexOf(other);
}

export const SHARINGS = ["unix", "exclusive"] as const;
export type Sharing = typeof SHARINGS[number];

export interface Rules {
  readonly ruleSet: RuleSet;
  readonly sharing: Sharing;
  /** The operator's switch. */
  readonly readOnlyForMembers: boolean;
  /** Why the store cannot save, if it cannot. */
  readonly failure: string | undefined;
}

export const USUAL_RULES: Rules = {
  ruleSet: "threados",
  sharing: "unix",
  readOnlyForMembers: false,
  failure: undefined,
};
