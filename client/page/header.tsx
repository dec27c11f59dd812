// The bar at the top: where you are, and what you can do.

import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import type { ConnectionState } from "../../core/protocol/client.ts";
import { attempt } from "../ui/dialogs.tsx";
import { Brand, TextSize, ThemeButton } from "../ui/looks.tsx";
import { showsInspector, textSize } from "../ui/preferences.ts";
import { Button, Icon, Toggle } from "../ui/widgets.tsx";
import type { Desk } from "./desk.ts";
import { MAX_PANES } from "./workspace.ts";

export const STATES: Record<ConnectionState, { label: string; look: string }> = {
  connecting: { label: "Connecting…", look: "warning" },
  online: { label: "Connected", look: "good" },
  reconnecting: { label: "Reconnecting…", look: "warning" },
  ended: { label: "Ended", look: "bad" },
  refused: { label: "Refused", look: "bad" },
};

export function Header({ desk: { workspace, place, menu, features } }: { desk: Desk }): JSX.Element {
  const isFull = workspace.panes.value.length >= MAX_PANES;
  const fullHint = isFull ? `A page holds ${MAX_PANES} terminals at most` : undefined;

  return (
    <header class="row top">
      <div class="row place">
        <Brand />
        {place}
      </div>
      {features.map(({ status }) => status?.())}
      <div class="row actions">
        <Button
          label="New thread"
          icon="plus"
          look="folds"
          hint={fullHint ?? "Another terminal, with no files open"}
          disabled={isFull}
          onClick={() => attempt(() => workspace.newThread())}
        />
        <Button
          label="Fork"
          icon="fork"
          look="fork"
          hint={fullHint ?? "A child of the terminal that you last used, with a copy of its descriptors"}
          disabled={!workspace.carrier.value || isFull}
          onClick={() => attempt(() => workspace.fork())}
        />
        <Toggle label="Inspector" icon="panel" look="quiet bare" isOn={showsInspector} />
      </div>
      <Menu>{menu}</Menu>
    </header>
  );
}

/** The browser gives a popover its keys and tells a screen reader of it. The looks leave it open, to be tried. */
function Menu({ children }: { children: ComponentChildren }): JSX.Element {
  const menu = useRef<HTMLElement>(null);
  return (
    <>
      <button type="button" class="button quiet folds" popovertarget="menu" aria-label="Menu">
        <Icon name="menu" />
        <span class="label">Menu</span>
      </button>
      <section id="menu" class="menu" popover="auto" aria-label="Menu" ref={menu}>
        {children && <div class="errands" onClick={() => menu.current!.hidePopover()}>{children}</div>}
        <div class="row sizes">
          <span role="status">Text size: {textSize.value} px</span>
          <TextSize />
        </div>
        <ThemeButton />
      </section>
    </>
  );
}
