// The screen for someone whom the server did not let in.

import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { credentialsIn } from "../../core/protocol.ts";
import { escapeLine } from "../../core/text.ts";
import { Button } from "../widgets.tsx";
import { ROOM_URL } from "./credentials.ts";
import { Brand } from "./header.tsx";
import type { Workspace } from "./workspace.ts";

export function Gate({ workspace, reason }: { workspace: Workspace; reason: string }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current!.focus(), []);
  const enter = (event: Event) => {
    event.preventDefault();
    const typed = field.current!.value.trim();
    const link = /^https?:\/\//i.test(typed) && URL.canParse(typed) ? new URL(typed) : undefined;
    const isElsewhere = link && link.pathname.replace(/\/?$/, "/") !== ROOM_URL.pathname;
    if (isElsewhere) location.assign(link);
    else workspace.enter(link || typed.startsWith("#") ? credentialsIn(link?.hash ?? typed) : { key: typed });
  };
  return (
    <main class="gate">
      <form class="panel" onSubmit={enter}>
        <Brand />
        <h2>The server did not let you in</h2>
        <p class="reason" role="alert">{escapeLine(reason)}</p>
        <label>
          Paste the link that you were given, or its key
          <input
            class="field"
            type="password"
            autocomplete="off"
            ref={field}
            required
          />
        </label>
        <div class="row choices">
          <Button label="Try again" onClick={() => workspace.enter({})} />
          <button type="submit" class="button primary">Enter</button>
        </div>
      </form>
    </main>
  );
}
