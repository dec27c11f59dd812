// The files that a shell watches. A watch goes with its file when that is renamed, as a descriptor does.

import { renameIn } from "../kernel/step.ts";
import type { ShellContext } from "./context.ts";
import { BYTES_PER_WATCH } from "./limits.ts";
import type { Reservation } from "./terminal.ts";

/** Only a shell that has watched something has one, and listens to the kernel. */
const reservations = new WeakMap<ShellContext, Reservation>();

export function watch(shell: ShellContext, names: string[]): void {
  const { watched } = shell;
  const memory = reservations.get(shell) ?? listen(shell);
  memory.resize(new Set([...watched, ...names]).size * BYTES_PER_WATCH);
  for (const name of names) watched.add(name);
}

export function unwatch(shell: ShellContext, names: string[]): void {
  for (const name of names) shell.watched.delete(name);
  reservations.get(shell)?.resize(shell.watched.size * BYTES_PER_WATCH);
}

function listen(shell: ShellContext): Reservation {
  const { watched, view, terminal } = shell;
  const memory = terminal.reserve();
  reservations.set(shell, memory);
  const stop = view.steps.listen((step) => {
    const rename = renameIn(step);
    if (rename && watched.delete(rename.from)) watched.add(rename.to);
    if (!view.hasEnded) return;
    stop();
    unwatch(shell, [...watched]);
  });
  return memory;
}
