// The inspector's filter: one text that picks files, pipes and devices by name, and threads by name or number.

import type { CallView } from "../../core/inspect/views.ts";
import { followerOf } from "./followed_files.ts";
import type { Model } from "./model.ts";

export interface Filter {
  isOn: boolean;
  /** Whether it picks the file that had this name at a step. By default that is the moment on show. */
  file(name: string, step?: number): boolean;
  thread(thread: { tid: number; name: string }): boolean;
}

/** A whole name picks only its bearers, so that `log1` does not bring `log10` along. */
export function makeFilter(model: Model, text: string): Filter {
  const wanted = text.trim().toLowerCase();
  if (wanted === "") return { isOn: false, file: () => true, thread: () => true };

  const { namings, position } = model.namings.value;
  const equals = (name: string) => name.toLowerCase() === wanted;
  const isWhole = /^pipe:\d+$/.test(wanted) ||
    [...model.files.value.values()].some(({ name }) => equals(name)) ||
    namings.some(({ step, to }) => step > position && to !== undefined && equals(to)) ||
    [...model.threads.value.values()].some(({ tid, name }) => equals(name) || equals(String(tid)));
  const matches = isWhole ? equals : (name: string) => name.toLowerCase().includes(wanted);
  const isFollowed = followerOf(namings, matches);
  return {
    isOn: true,
    file: (name, step = position) => matches(name) || isFollowed(name, step),
    thread: ({ tid, name }) => matches(name) || equals(String(tid)),
  };
}

/** A call is picked for its thread, for its file, pipe or device, and for the file that it replaces. */
export function picksCall(filter: Filter, { tid, by, file, channel, naming, step }: CallView): boolean {
  return filter.thread({ tid, name: by }) ||
    [file, channel, naming?.to].some((name) => name !== undefined && filter.file(name, step));
}
