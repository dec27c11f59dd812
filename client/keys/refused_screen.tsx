// The screen for someone whom the server did not let in.

import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { credentialsIn } from "../../core/protocol/frames.ts";
import { linkIn } from "../../core/text/links.ts";
import { escapeLine, quote } from "../../core/text/mod.ts";
import { ROOM_NAME, ROOM_URL, SITE_URL } from "../connection/address.ts";
import type { Editing } from "../page/editing.tsx";
import { Dialogs } from "../ui/dialogs.tsx";
import { Brand } from "../ui/looks.tsx";
import { save } from "../ui/save.ts";
import { Button, VERBATIM } from "../ui/widgets.tsx";
import { KnownRooms } from "./known_rooms.tsx";
import type { ServerWorkspace } from "./server_workspace.ts";

export function RefusedScreen(
  { workspace, editing, reason }: { workspace: ServerWorkspace; editing: Editing; reason: string },
): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current!.focus(), []);
  const enter = (event: Event) => {
    event.preventDefault();
    const typed = field.current!.value.replace(/\p{Cf}/gu, "").trim().replace(/^key=/, "#key=");
    const found = linkIn(typed)?.replace(/^ws/i, "http");
    const link = found && URL.canParse(found, ROOM_URL) ? new URL(found, ROOM_URL) : undefined;
    const isElsewhere = link && link.pathname.replace(/\/?$/, "/") !== ROOM_URL.pathname;
    if (isElsewhere) location.assign(link);
    else workspace.follow(link ? credentialsIn(link.hash) : { key: typed });
  };
  const { lastText } = editing;
  return (
    <main class="refused-screen">
      <form class="panel" onSubmit={enter}>
        <Brand />
        <h2>The server did not let you in</h2>
        <p class="reason capital" role="alert">{escapeLine(reason)}</p>
        <label>
          Paste the link that you were given, or its key
          <input class="field" type="password" {...VERBATIM} ref={field} required />
        </label>
        <div class="row choices">
          {ROOM_NAME !== "main" && <a class="button quiet" href={SITE_URL.href}>Main room</a>}
          <Button label="Try again" onClick={() => workspace.follow({})} />
          <button type="submit" class="button primary">Enter</button>
        </div>
        {lastText && (
          <div class="row wrap">
            <p>You were editing {quote(lastText.file)}.</p>
            <Button
              label="Download your text"
              icon="download"
              look="push"
              onClick={() => save(lastText.text, lastText.file)}
            />
          </div>
        )}
        {workspace.keyring.rooms().length > 0 && <KnownRooms workspace={workspace} />}
      </form>
      <Dialogs />
    </main>
  );
}
