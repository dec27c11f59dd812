// What a room on a server has in the header: its name, who else is there, and its links in the menu.

import type { JSX } from "preact";
import { escapeLine, grouped } from "../../core/text/mod.ts";
import { perform } from "../page/actions.ts";
import { STATES } from "../page/header.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { Avatar, Button } from "../ui/widgets.tsx";
import { showKnownRooms } from "./known_rooms.tsx";
import { copyJoinLink, makeRoom } from "./links.tsx";
import type { ServerWorkspace } from "./server_workspace.ts";

const MOST_FACES = 4;

export function RoomPlace({ workspace }: { workspace: ServerWorkspace }): JSX.Element {
  const welcome = workspace.welcome.value;
  const state = (workspace.carrier.value ?? workspace.connections[0]).state.value;
  return (
    <>
      {welcome && <b class="clip room" title="The room">{escapeLine(welcome.room)}</b>}
      {welcome && <span class="tag role" title="Your role">{welcome.role}</span>}
      <span class={`tag state ${STATES[state].look}`} role="status">{STATES[state].label}</span>
      {state === "online" && <Presence workspace={workspace} />}
    </>
  );
}

export function RoomMenu({ workspace }: { workspace: ServerWorkspace }): JSX.Element {
  const [welcome, carrier] = [workspace.welcome.value, workspace.carrier.value];
  const online = (errand: () => unknown) => ({ disabled: !carrier, onClick: () => attempt(errand) });
  return (
    <>
      <Button label="Copy join link" icon="link" {...online(() => copyJoinLink(workspace))} />
      <Button label="Invite with a QR code" icon="code" {...online(() => perform({ kind: "qr" }, carrier))} />
      {welcome?.room === "main" && welcome.role !== "viewer" && (
        <Button
          label="New room"
          icon="room"
          {...online(() => makeRoom(workspace))}
        />
      )}
      <Button
        label="Your rooms"
        icon="key"
        hint="Open one, copy your own link, or forget them"
        onClick={() => showKnownRooms(workspace)}
      />
    </>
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
      </section>
    </>
  );
}
