// What the parts of the classroom share.

import type { ReadonlySignal } from "@preact/signals";
import type { Card, ClassMessage } from "../../../core/features/lecture/cards.ts";
import type { LookFrame, Show } from "../../../core/features/lecture/show.ts";
import type { Rewind } from "../../page/rewind.ts";
import type { Workspace } from "../../page/workspace.ts";
import { focusTerminal, runInTerminal } from "../../terminal/terminal_pane.tsx";
import type { OwnAnswer } from "./own_answer.ts";

export interface Hall {
  card: ReadonlySignal<Card | undefined>;
  show: ReadonlySignal<Show | undefined>;
  ownAnswer: OwnAnswer;
  workspace: Workspace;
  rewind: Rewind;
}

export function isLecturer({ workspace }: Hall): boolean {
  return workspace.welcome.value?.role === "operator";
}

/** Of all the operator's pages, the class follows this one. */
export function isLeader(hall: Hall): boolean {
  // Just after a restart, a student's new thread may have the number of the old leader.
  return isLecturer(hall) && hall.workspace.ownTids.value.includes(hall.show.value?.leader ?? -1);
}

export function send({ workspace }: Hall, message: ClassMessage | LookFrame): void {
  const connection = workspace.carrier.peek();
  if (!connection) throw new Error("There is no connection to the server. Try again in a moment.");
  connection.send(message);
}

/** Types an operator's command into a terminal that is at its prompt: that of thread `tid`, if this page has it. */
export function typeCommand({ workspace }: Hall, line: string, tid?: number): void {
  const connections = workspace.connections.filter(({ welcome }) => welcome.peek()?.role === "operator");
  const preferred = connections.filter(({ welcome }) => welcome.peek()!.tid === tid);
  const used = (preferred.length > 0 ? preferred : connections).find((each) => runInTerminal(each, line));
  if (used) return focusTerminal(used);
  throw new Error(`Cannot type ${line}: the terminal is busy. Ctrl-C there ends its command.`);
}
