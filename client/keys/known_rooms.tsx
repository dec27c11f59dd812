// The rooms whose keys this browser remembers: the way back into them, and the way to forget them.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { escapeLine } from "../../core/text/mod.ts";
import { addressOf, rememberedLinkTo, ROOM_NAME } from "../connection/address.ts";
import { request } from "../connection/server.ts";
import { CopyButton } from "../ui/copy_button.tsx";
import { ask } from "../ui/dialogs.tsx";
import { Button } from "../ui/widgets.tsx";
import type { RoomKey } from "./keyring.ts";
import type { ServerWorkspace } from "./server_workspace.ts";

const LINK_NAMES = { operator: "operator link", member: "join link", viewer: "viewer link" };

export async function showKnownRooms(workspace: ServerWorkspace): Promise<void> {
  await ask({ title: "Your rooms", body: <KnownRooms workspace={workspace} isInside />, dismiss: "Done" });
}

/** `isInside` means that this tab has threads, which it would lose by going to another room. */
export function KnownRooms(
  { workspace: { keyring }, isInside }: { workspace: ServerWorkspace; isInside?: boolean },
): JSX.Element {
  const [rooms, setRooms] = useState(keyring.rooms());
  const [doomed, setDoomed] = useState<RoomKey[]>([]);
  const forget = (entries: RoomKey[]) => {
    keyring.forget(entries.map(({ room }) => room));
    setRooms(keyring.rooms());
    setDoomed([]);
  };
  // An operator key may be the only one there is.
  const askToForget = (entries: RoomKey[]) =>
    entries.some(({ role }) => role === "operator") ? setDoomed(entries) : forget(entries);
  const isHere = ({ key, room }: RoomKey) => isInside && room === ROOM_NAME && key === keyring.key;

  return (
    <section class="known-rooms" aria-label="Rooms that this browser remembers">
      {rooms.length === 0 && (
        <p>This browser remembers no room. Those that you make, or open with a key, come here.</p>
      )}
      {rooms.map((entry) => (
        <Row
          key={entry.room}
          entry={entry}
          opens={isHere(entry) ? undefined : isInside ? "_blank" : "_self"}
          onForget={() => askToForget([entry])}
        />
      ))}
      {doomed.length > 0
        ? (
          <div class="row wrap doubt" role="alert">
            <p>You will need your operator link to get back in. Copy it first if you have it nowhere else.</p>
            <Button label="Keep" look="push" onClick={() => setDoomed([])} />
            <Button label="Forget anyway" look="danger" onClick={() => forget(doomed)} />
          </div>
        )
        : rooms.length > 1 && <Button label="Forget all" look="push" onClick={() => askToForget(rooms)} />}
      <p class="muted">
        Anyone who uses this browser can open these rooms. On a shared computer, forget them and close the tab
        before you leave. A link that you opened also stays in the browser's history, with its key, so clear
        that too, or use a private window.
      </p>
    </section>
  );
}

function Row(
  { entry, opens, onForget }: { entry: RoomKey; opens?: string; onForget(): void },
): JSX.Element {
  const { room, url, key, role, isServerKey } = entry;
  const copyLabel = `Copy ${
    isServerKey && room !== "main" ? "link with the server's key" : LINK_NAMES[role]
  }`;
  const [isDeleted, setDeleted] = useState(false);
  useEffect(() => {
    // This does not make the server load the room.
    request(addressOf(room).href, { method: "HEAD" })
      .then(({ status }) => setDeleted(status === 404), () => {});
  }, [room]);
  return (
    <div class="row wrap" role="group" aria-label={`Room ${escapeLine(room)}`}>
      <b class="clip">{escapeLine(room)}</b>
      <span class={isDeleted ? "tag bad" : "tag"}>
        {isDeleted ? "deleted" : isServerKey ? "server's operator" : role}
      </span>
      <div class="row wrap push">
        {!isDeleted && opens && (
          <a class="button" href={rememberedLinkTo(room)} target={opens} rel="noopener">Open</a>
        )}
        {!isDeleted && <CopyButton label={copyLabel} url={`${url}#key=${encodeURIComponent(key)}`} />}
        <Button label="Forget" look="quiet" onClick={onForget} />
      </div>
    </div>
  );
}
