// The hint for a user whose output no longer reaches the screen.

import type { KernelView } from "../inspect/kernel_view.ts";
import { isTerminal, TTY } from "../kernel/channels.ts";
import { CLOSED } from "../kernel/descriptor_table.ts";
import { STDERR, STDIN, STDOUT } from "../kernel/terminal.ts";
import { quote } from "../text/mod.ts";

/** Undefined while descriptors 1 and 2 lead to the terminal. */
export function lostTerminal(view: KernelView): string | undefined {
  const lost: number[] = [STDOUT, STDERR].filter((fd) =>
    !isTerminal(view.slot(fd)) || view.slot(fd).mode === "r"
  );
  if (lost.length === 0) return undefined;
  if (view.slot(STDIN).id === CLOSED) lost.unshift(STDIN);
  const fates = lost.map((fd) => {
    const { id, name } = view.slot(fd);
    if (id === CLOSED) return `descriptor ${fd} is closed`;
    const file = view.descriptor(fd)?.file;
    return `descriptor ${fd} leads to ${file ? quote(file) : name ?? "a deleted file"}`;
  });
  const redirections = lost.map((fd) => `${["<", ">", "2>"][fd]} ${TTY}`);
  return `${fates.join(", and ")}; to get the terminal back, type exec ${redirections.join(" ")}`;
}
