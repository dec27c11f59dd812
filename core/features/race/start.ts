// What a race starts from: a disk, one thread with its descriptors and variables, and a command line. It is plain
// data, so a page can be given it, and then runs the same race as the server.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import type { KernelView } from "../../inspect/kernel_view.ts";
import type { Sharing } from "../../kernel/rules.ts";
import type { SavedScope } from "../../shell/language/scope.ts";
import type { Place } from "../../shell/language/syntax.ts";
import { publicBytes } from "../../timeline/rights.ts";
import { idleState, type State } from "../../timeline/state.ts";

/** Threads and entries are numbered afresh, so that a schedule means the same for everyone, and at any time. */
export const FIRST_TID = 1;

export interface Start {
  state: State;
  line: string;
  place: Place;
  scope: SavedScope;
}

/** The copy is nobody's, so a viewer may write to it, and no other thread stands in the way. */
export function privateStateOf(view: KernelView, sharing: Sharing = view.sharing): State {
  const [tid, { name, role }, image] = [FIRST_TID, view.self, view.copyOfImage()];
  if (role !== "operator") image.set(publicBytes(image.subarray(0, BLOCK_SIZE)));
  const state = idleState(image, { sharing, readOnlyForMembers: false, failure: undefined });
  const rights = role === "viewer" ? "member" : role;
  state.threads[tid] = { tid, pid: -1, name, role: rights, away: false };
  const descriptors = view.descriptors();
  const entries = [...new Set(descriptors.map(({ entry }) => entry))];
  for (const { fd, entry, inode, mode, seekPtr, length } of descriptors) {
    const id = entries.indexOf(entry) + 1;
    state.entries[id] = { id, inode, mode, position: mode === "a" && seekPtr === length ? "end" : seekPtr };
    state.descriptors[`${tid} ${fd}`] = { tid, fd, entry: id };
  }
  return state;
}
