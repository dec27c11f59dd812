// What `open` does in each mode: as the assignment has it, and as Linux has it for the same letters in `fopen`.

export const RULE_SETS = ["threados", "linux"] as const;
export type RuleSet = typeof RULE_SETS[number];

export type Mode = "r" | "r+" | "w" | "w+" | "a" | "a+" | "wx";

/** O_CREAT, O_EXCL, O_TRUNC and O_APPEND. */
export interface OpenFlags {
  creates?: boolean;
  mustBeNew?: boolean;
  empties?: boolean;
  appends?: boolean;
}

export const MODES: Record<RuleSet, Partial<Record<Mode, OpenFlags>>> = {
  threados: {
    "r": {},
    "w": { creates: true, empties: true },
    "w+": { creates: true },
    "a": { creates: true },
  },
  linux: {
    "r": {},
    "r+": {},
    "w": { creates: true, empties: true },
    "w+": { creates: true, empties: true },
    "a": { creates: true, appends: true },
    "a+": { creates: true, appends: true },
    "wx": { creates: true, mustBeNew: true },
  },
};

export function allows(mode: Mode, use: "reading" | "writing"): boolean {
  return mode.endsWith("+") || (mode === "r") === (use === "reading");
}
