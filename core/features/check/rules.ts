// What a file system must do, from the plainest rule to the most special. A shortest failing script holds nothing
// that the failure does not need, so the last rule that any of its moves touches is the one that is broken.

import type { PlannedMove } from "./plan.ts";
import type { CheckRule } from "./rule.ts";
import { RULES_OF_CALLS } from "./rules_of_calls.ts";
import { RULES_OF_FILES } from "./rules_of_files.ts";
import { RULES_OF_LIMITS } from "./rules_of_limits.ts";

export const RULES: CheckRule[] = [...RULES_OF_CALLS, ...RULES_OF_FILES, ...RULES_OF_LIMITS];

export const BOOT_RULE: CheckRule = RULES[0];

export function rulesOf(moves: readonly PlannedMove[]): CheckRule[] {
  return RULES.filter((rule) => moves.some(({ move, facts }) => rule.touches(move, facts)));
}
