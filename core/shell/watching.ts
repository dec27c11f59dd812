// The files that a shell watches. A watch goes with its file when that is renamed, as a descriptor does.

import { renameIn } from "../kernel/step.ts";
import type { ShellContext } from "./context.ts";

/** Only a shell that has watched something listens to the kernel. */
const listening = new WeakSet<ShellContext>();

export function watch(shell: ShellContext, names: string[]): void {
  const { watched, view } = shell;
  for (const name of names) watched.add(name);
  if (listening.has(shell)) return;
  listening.add(shell);
  view.trace((step) => {
    const rename = renameIn(step);
    if (rename && watched.delete(rename.from)) watched.add(rename.to);
  });
}
