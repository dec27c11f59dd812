// ThreadOS's rules or Linux's: what a question says about them, and how its programs are spelled under each.

import type { Mode, RuleSet } from "../../fs/modes.ts";
import { DEPARTURES } from "../../kernel/departures.ts";

export const RULES_OF: Record<RuleSet, string> = { threados: "ThreadOS's rules", linux: "Linux's rules" };

/** The differences that an answer can depend on. */
const DIFFERENCES = {
  keeps: { threados: "mode w+ keeps the file's bytes", linux: DEPARTURES.keeps },
  appender: {
    threados: "a pointer in mode a stays at the end of the file, whoever writes",
    linux: "a pointer in mode a starts at 0, and only its own writes move it, to the end",
  },
  deletes: { threados: "an open file cannot be deleted", linux: DEPARTURES.deletes },
  lowest: { threados: "open never returns 0, 1 or 2", linux: DEPARTURES.lowest },
} satisfies Record<string, Record<RuleSet, string>>;

export type Difference = keyof typeof DIFFERENCES;

export function otherThan(rules: RuleSet): RuleSet {
  return rules === "linux" ? "threados" : "linux";
}

/** Topics write r+ for the mode that reads, writes and keeps the bytes. ThreadOS calls that w+. */
export function modeUnder(rules: RuleSet, mode: Mode): Mode {
  return rules === "threados" && mode === "r+" ? "w+" : mode;
}

/** Such as `Linux's rules: mode w+ empties the file`. */
export function spelledOut(rules: RuleSet, differences: readonly Difference[] = []): string {
  const texts = Object.entries(DIFFERENCES).filter(([name]) => differences.includes(name as Difference))
    .map(([, text]) => text[rules]);
  return texts.length > 0 ? `${RULES_OF[rules]}: ${texts.join("; ")}` : RULES_OF[rules];
}
