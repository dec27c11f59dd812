// The rooms whose keys this browser remembers: the way back into them, and the way to forget them.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { escapeLine, quote, some } from "../../core/text/mod.ts";
import { addressOf, rememberedLinkTo, ROOM_NAME } from "../connection/address.ts";
import { request } from "../connection/server.ts";
import { CopyButton } from "../ui/copy_button.tsx";
import { ask } from "../ui/dialogs.tsx";
import { Button } from "../ui/widgets.tsx";
import type { RoomKey } from "./keyring.ts";
import type { ServerWorkspace } from "./server_workspace.ts";
import { draftsOf, removeTraces } from "./traces.ts";

const LINK_NAMES = { operator: "operator link", member: "join link", viewer: "viewer link" };

export async function showKnownRooms(workspace: ServerWorkspace): Promise<void> {
  await ask({ title: "Your rooms", body: <KnownRooms workspace={workspace} isInside />, dismiss: "Done" });
}

/** `isInside` means that this tab has threads, which it would lose by going to another room. */
export function KnownRooms(
  { workspace: { keyring }, isInside }: { workspace: ServerWorkspace; isInside?: boolean },
): JSX.Element {
  const [rooms, setRooms] = useState(keyring.rooms());
  const [doomed, setDoomed] = useState<string[]>([]);
  const forget = (names: string[]) => {
    keyring.forget(names);
    for (const name of names) removeTraces(name);
    setRooms(keyring.rooms());
    setDoomed([]);
  };
  const askToForget = (names: string[]) => lossesOf(names, rooms) ? setDoomed(names) : forget(names);
  // A room that needs no key is not listed, but it has drafts and commands too.
  const all = [...new Set([...rooms.map(({ room }) => room), ...keyring.isForgotten ? [] : [ROOM_NAME]])];
  const mayForgetAll = all.length > 1 || all.length > rooms.length;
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
          onForget={() => askToForget([entry.room])}
        />
      ))}
      {doomed.length > 0
        ? (
          <div class="row wrap doubt" role="alert">
            <p>{lossesOf(doomed, rooms)}</p>
            <Button label="Keep" look="push" onClick={() => setDoomed([])} />
            <Button label="Forget anyway" look="danger" onClick={() => forget(doomed)} />
          </div>
        )
        : mayForgetAll && (
          <Button
            label={rooms.length > 0 ? "Forget all" : "Forget my work here"}
            look="push"
            onClick={() => askToForget(all)}
          />
        )}
      <p class="muted">
        Anyone who uses this browser can open these rooms. On a shared computer, forget them and close the tab
        before you leave. That also removes your unsaved text, your commands and your name. A link that you
        opened also stays in the browser's history, with its key, so clear that too, or use a private window.
      </p>
    </section>
  );
}

/** Empty if nothing is at stake. An operator key may be the only one there is. */
function lossesOf(names: string[], rooms: RoomKey[]): string {
  const drafts = names.flatMap(draftsOf);
  return [
    drafts.length > 0 && `Your unsaved text of ${some(drafts.map((file) => quote(file)))} will be lost.`,
    rooms.some(({ room, role }) => names.includes(room) && role === "operator") &&
    "You will need your operator link to get back in. Copy it first if you have it nowhere else.",
  ].filter(Boolean).join(" ");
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
