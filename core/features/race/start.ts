// What a race starts from: a disk, one thread with its descriptors and variables, and a command line. It is plain
// data, so a page can be given it, and then runs the same race as the server.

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

export function privateStateOf(view: KernelView, sharing: Sharing = view.sharing): State {
  const alone = view.stateAlone();
  const [tid, [thread], descriptors] = [
    FIRST_TID,
    Object.values(alone.threads),
    Object.values(alone.descriptors),
  ];
  const ids = [...new Set(descriptors.map(({ entry }) => entry))];
  const state = idleState(alone.image, { ...alone.rules, sharing });
  if (thread.role !== "operator") withholdSuperblock(state);
  state.threads[tid] = { ...thread, tid };
  state.counters = { lastTid: tid, lastId: ids.length };
  for (const { fd, entry } of descriptors) {
    const id = ids.indexOf(entry) + 1;
    state.entries[id] = { ...alone.entries[entry], id };
    state.descriptors[`${tid} ${fd}`] = { tid, fd, entry: id };
  }
  return state;
}
