// The bar at the top: where you are, who else is, and what you can do.

import type { JSX } from "preact";
import type { ConnectionState } from "../../core/protocol/client.ts";
import { escapeLine, grouped } from "../../core/text/mod.ts";
import { showKnownRooms } from "../keys/known_rooms.tsx";
import { copyJoinLink, makeRoom } from "../keys/links.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { Brand, Looks } from "../ui/looks.tsx";
import { showsInspector } from "../ui/preferences.ts";
import { Avatar, Button, Toggle } from "../ui/widgets.tsx";
import { perform } from "./actions.ts";
import { MAX_PANES, type Workspace } from "./workspace.ts";

const MOST_FACES = 4;

export const STATES: Record<ConnectionState, { label: string; look: string }> = {
  connecting: { label: "Connecting…", look: "warning" },
  online: { label: "Connected", look: "good" },
  reconnecting: { label: "Reconnecting…", look: "warning" },
  ended: { label: "Ended", look: "bad" },
  refused: { label: "Refused", look: "bad" },
};

export function Header({ workspace }: { workspace: Workspace }): JSX.Element {
  const welcome = workspace.welcome.value;
  const panes = workspace.panes.value;
  const state = (workspace.carrier.value ?? panes[0].connection).state.value;
  const isOffline = state !== "online";
  const isFull = panes.length >= MAX_PANES;
  const fullHint = isFull ? `A page holds ${MAX_PANES} terminals at most` : undefined;

  return (
    <header class="row top">
      <div class="row place">
        <Brand />
        {welcome && <b class="clip room" title="The room">{escapeLine(welcome.room)}</b>}
        {welcome && <span class="tag role" title="Your role">{welcome.role}</span>}
        <span class={`tag state ${STATES[state].look}`} role="status">{STATES[state].label}</span>
        {!isOffline && <Presence workspace={workspace} />}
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
          disabled={isOffline || isFull}
          onClick={() => attempt(() => workspace.fork())}
        />
        <span class="divider" />
        <Button
          label="Copy join link"
          icon="link"
          look="quiet folds"
          disabled={isOffline}
          onClick={() => attempt(() => copyJoinLink(workspace))}
        />
        {welcome?.room === "main" && welcome.role !== "viewer" && (
          <Button
            label="New room"
            icon="room"
            look="quiet folds first"
            disabled={isOffline}
            onClick={() => attempt(() => makeRoom(workspace))}
          />
        )}
        <Button
          label="Your rooms"
          icon="key"
          look="quiet folds first"
          hint="Your rooms: open one, copy your own link, or forget them"
          onClick={() => showKnownRooms(workspace)}
        />
        <span class="divider" />
        <Looks />
        <Toggle label="Inspector" icon="panel" look="quiet folds first" isOn={showsInspector} />
      </div>
    </header>
  );
}

function Presence({ workspace }: { workspace: Workspace }): JSX.Element | null {
  const { people, count } = workspace.presence.value;
  if (count === 0) return null;
  return (
    <>
      <button type="button" class="button quiet presence" popovertarget="people" title="Who is here">
        <span class="faces" aria-hidden="true">
          {people.slice(0, MOST_FACES).map(({ tid, away }) => <Avatar key={tid} tid={tid} away={away} />)}
        </span>
        {grouped(count)} here
      </button>
      <section id="people" class="people" popover="auto" aria-label="Who is here" tabIndex={0}>
        <ul>
          {people.map(({ tid, name, role, away }) => (
            <li key={tid} class="row">
              <Avatar tid={tid} away={away} />
              <span class="clip">{escapeLine(name)}</span>
              {workspace.ownTids.value.includes(tid) && <span class="tag">you</span>}
              {away && <span class="tag warning">away</span>}
              <span class="muted push">{role}</span>
            </li>
          ))}
          {count > people.length && <li class="muted">and {grouped(count - people.length)} more</li>}
        </ul>
        <Button
          label="Invite with a QR code"
          icon="code"
          onClick={() => attempt(() => perform({ kind: "qr" }, workspace.carrier.value))}
        />
      </section>
    </>
  );
}
