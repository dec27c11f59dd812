// What a race starts from: a disk, one thread with its descriptors and variables, and a command line. It is plain
// data, so a page can be given it, and then runs the same race as the server.

import type { RuleSet } from "../../fs/modes.ts";
import type { KernelView } from "../../inspect/kernel_view.ts";
import type { Sharing } from "../../kernel/rules.ts";
import { idleState, type State } from "../../kernel/state.ts";
import type { SavedScope } from "../../shell/language/scope.ts";
import type { Place } from "../../shell/language/syntax.ts";
import { withholdSuperblock } from "../../timeline/rights.ts";

/** Threads and entries are numbered afresh, so that a schedule means the same for everyone, and at any time. */
export const FIRST_TID = 1;

export interface Start {
  state: State;
  line: string;
  place: Place;
  scope: SavedScope;
}

export interface OtherRules {
  sharing?: Sharing;
  rules?: RuleSet;
}

export function privateStateOf(
  view: KernelView,
  { sharing = view.sharing, rules: ruleSet = view.ruleSet }: OtherRules = {},
): State {
  const alone = view.stateAlone();
  const [tid, [thread], descriptors] = [
    FIRST_TID,
    Object.values(alone.threads),
    Object.values(alone.descriptors),
  ];
  // A pipe has the id of its read end, even if that is closed.
  const held = descriptors.flatMap(({ entry }) =>
    entry > 0 ? [alone.channels[entry]?.pipe ?? entry, entry] : []
  );
  const ids = [...new Set(held)];
  const renumbered = (id: number) => id > 0 ? ids.indexOf(id) + 1 : id;
  const state = idleState(alone.image, { ...alone.rules, sharing, ruleSet });
  if (thread.role !== "operator") withholdSuperblock(state);
  state.threads[tid] = { ...thread, tid };
  state.counters = { lastTid: tid, lastId: ids.length };
  for (const { fd, entry } of descriptors) {
    state.descriptors[`${tid} ${fd}`] = { tid, fd, entry: renumbered(entry) };
  }
  for (const row of Object.values(alone.entries)) {
    state.entries[renumbered(row.id)] = { ...row, id: renumbered(row.id) };
  }
  for (const row of Object.values(alone.channels)) {
    const [id, pipe] = [renumbered(row.id), row.pipe && renumbered(row.pipe)];
    state.channels[id] = { ...row, id, pipe };
  }
  for (const row of Object.values(alone.unread)) {
    state.unread[`${renumbered(row.pipe)} ${row.place}`] = { ...row, pipe: renumbered(row.pipe) };
  }
  return state;
}
