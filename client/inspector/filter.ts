// The inspector's filter: one text that picks files by name, and threads by name or number.

import type { Model } from "./model.ts";

export interface Filter {
  isOn: boolean;
  file(name: string): boolean;
  thread(thread: { tid: number; name: string }): boolean;
}

/** A whole name picks only its bearers, so that `log1` does not bring `log10` along. */
export function makeFilter(model: Model, text: string): Filter {
  const wanted = text.trim().toLowerCase();
  if (wanted === "") return { isOn: false, file: () => true, thread: () => true };

  const equals = (name: string) => name.toLowerCase() === wanted;
  const isWhole = [...model.files.value.values()].some(({ name }) => equals(name)) ||
    [...model.threads.value.values()].some(({ tid, name }) => equals(name) || equals(String(tid)));
  const matches = isWhole ? equals : (name: string) => name.toLowerCase().includes(wanted);
  return { isOn: true, file: matches, thread: ({ tid, name }) => matches(name) || equals(String(tid)) };
}
