// The header of a room on a server: its name, who else is there, and its links.

import type { JSX } from "preact";
import { escapeLine, grouped } from "../../core/text/mod.ts";
import { perform } from "../page/actions.ts";
import { Header, STATES } from "../page/header.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { Avatar, Button } from "../ui/widgets.tsx";
import { showKnownRooms } from "./known_rooms.tsx";
import { copyJoinLink, makeRoom } from "./links.tsx";
import type { ServerWorkspace } from "./server_workspace.ts";

const MOST_FACES = 4;

export function RoomHeader({ workspace }: { workspace: ServerWorkspace }): JSX.Element {
  const welcome = workspace.welcome.value;
  const state = (workspace.carrier.value ?? workspace.connections[0]).state.value;
  const isOffline = state !== "online";
  const place = (
    <>
      {welcome && <b class="clip room" title="The room">{escapeLine(welcome.room)}</b>}
      {welcome && <span class="tag role" title="Your role">{welcome.role}</span>}
      <span class={`tag state ${STATES[state].look}`} role="status">{STATES[state].label}</span>
      {!isOffline && <Presence workspace={workspace} />}
    </>
  );
  return (
    <Header workspace={workspace} place={place}>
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
    </Header>
  );
}

function Presence({ workspace }: { workspace: ServerWorkspace }): JSX.Element | null {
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
