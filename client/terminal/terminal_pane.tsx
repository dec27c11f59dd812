// One thread's terminal, as a component that fills its parent.

import type { JSX } from "preact";
import type { Action } from "../../core/protocol.ts";
import type { Connection } from "../connection.ts";

export interface TerminalPaneProps {
  connection: Connection;
  /** In CSS pixels. */
  fontSize: number;
  dark: boolean;
  /** Gets the `upload` and `download` actions. */
  onAction?: (action: Action) => void;
}

/** Prints a notice above the prompt of that connection's pane. */
export function announce(_connection: Connection, _text: string): void {}

/** Gives the keyboard to that connection's pane. */
export function focusTerminal(_connection: Connection): void {}

export function TerminalPane(_props: TerminalPaneProps): JSX.Element {
  return <div class="terminal-pane" />;
}
