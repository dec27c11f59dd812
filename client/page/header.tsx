// The bar at the top: where you are, and what you can do.

import type { ComponentChildren, JSX } from "preact";
import type { ConnectionState } from "../../core/protocol/client.ts";
import { attempt } from "../ui/dialogs.tsx";
import { Brand, Looks } from "../ui/looks.tsx";
import { showsInspector } from "../ui/preferences.ts";
import { Button, Toggle } from "../ui/widgets.tsx";
import { MAX_PANES, type Workspace } from "./workspace.ts";

export const STATES: Record<ConnectionState, { label: string; look: string }> = {
  connecting: { label: "Connecting…", look: "warning" },
  online: { label: "Connected", look: "good" },
  reconnecting: { label: "Reconnecting…", look: "warning" },
  ended: { label: "Ended", look: "bad" },
  refused: { label: "Refused", look: "bad" },
};

interface HeaderProps {
  workspace: Workspace;
  /** What kind of room it is, and its state. */
  place: ComponentChildren;
  /** The buttons that only this kind of room has. */
  children?: ComponentChildren;
}

export function Header({ workspace, place, children }: HeaderProps): JSX.Element {
  const isFull = workspace.panes.value.length >= MAX_PANES;
  const fullHint = isFull ? `A page holds ${MAX_PANES} terminals at most` : undefined;

  return (
    <header class="row top">
      <div class="row place">
        <Brand />
        {place}
      </div>
      <div class="row actions">
        <Button
          label="New thread"
          icon="plus"
          look="folds last"
          hint={fullHint ?? "Another terminal, with no files open"}
          disabled={isFull}
          onClick={() => attempt(() => workspace.newThread())}
        />
        <Button
          label="Fork"
          icon="fork"
          hint={fullHint ?? "A child of the terminal that you last used, with a copy of its descriptors"}
          disabled={!workspace.carrier.value || isFull}
          onClick={() => attempt(() => workspace.fork())}
        />
        <span class="divider" />
        {children}
        {children && <span class="divider" />}
        <Looks />
        <Toggle label="Inspector" icon="panel" look="quiet folds first" isOn={showsInspector} />
      </div>
    </header>
  );
}
