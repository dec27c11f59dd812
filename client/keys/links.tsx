// Handing out links: the join link, and those of a new room. A key is on screen only if asked for.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Links } from "../../core/room/site.ts";
import { quote } from "../../core/text/mod.ts";
import { requestLink } from "../connection/requests.ts";
import { Transfers } from "../page/transfers.tsx";
import type { Workspace } from "../page/workspace.ts";
import { copy, CopyButton } from "../ui/copy_button.tsx";
import { ask, tell } from "../ui/dialogs.tsx";
import { Button, Toggle } from "../ui/widgets.tsx";

export async function copyJoinLink(workspace: Workspace): Promise<void> {
  const url = await requestLink(workspace.carrier.value, "join");
  if (await copy(url)) return tell("Copied the join link.");
  // Some browsers copy only in the very click, and this one had to wait for the server.
  await ask({ title: "Invite others", body: <Link label="Join link" url={url} />, dismiss: "Done" });
}

export async function makeRoom(workspace: Workspace): Promise<void> {
  let name = "";
  const body = (
    <>
      <p>A room has its own disk, threads and links. You will be its operator.</p>
      <label>
        Name, in small letters, digits and hyphens
        <input
          class="field"
          required
          pattern="[a-z0-9][a-z0-9\-]*"
          placeholder="team-4"
          autocapitalize="none"
          onInput={({ currentTarget }) => name = currentTarget.value}
        />
      </label>
    </>
  );
  if (!await ask({ title: "New room", body, choices: { make: "Make the room" } })) return;

  const { operator, join, viewer } = await new Transfers(workspace.carrier.value)
    .json<Required<Links>>(`rooms?name=${encodeURIComponent(name)}`, {
      action: ["make", "the room"],
      body: new Uint8Array(),
    });
  const links = Object.entries({ "Operator link": operator, "Join link": join, "Viewer link": viewer });
  await ask({
    title: `The room ${quote(name)} is ready`,
    body: (
      <>
        <p>
          Give the join link to your team. This browser remembers the operator link, under Your rooms; copy it
          to get in from another.
        </p>
        {links.map(([label, url]) => <Link key={label} label={label} url={url} opens />)}
      </>
    ),
    dismiss: "Done",
  });
}

function Link({ label, url, opens }: { label: string; url: string; opens?: boolean }): JSX.Element {
  const isShown = useSignal(false);
  return (
    <div class="row wrap" role="group" aria-label={label}>
      <b>{label}</b>
      <span class="push" />
      <CopyButton label="Copy" url={url} />
      {opens && <Button label="Open" onClick={() => open(url, "_blank", "noopener")} />}
      <Toggle label="Show" look="quiet" isOn={isShown} />
      {isShown.value && <code class="secret">{url}</code>}
    </div>
  );
}
