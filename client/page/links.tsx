// Handing out links: the join link, and those of a new room. A key is on screen only if asked for.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { quote } from "../../core/text.ts";
import { Button } from "../widgets.tsx";
import { ask, tell } from "./dialogs.tsx";
import { requestLink } from "./requests.ts";
import type { Workspace } from "./workspace.ts";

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
  if (!await ask({ title: "New room", body, choices: ["Make the room"] })) return;

  const output = await workspace.runUnseen(`room new ${name}`);
  const links = [...output.matchAll(/^(\w+ link): +(\S+)/gm)];
  await ask({
    title: `The room ${quote(name)} is ready`,
    body: (
      <>
        <p>
          Give the join link to your team. This browser remembers the operator link, under Your rooms; copy it
          to get in from another.
        </p>
        {links.map(([, label, url]) => <Link key={label} label={label} url={url} opens />)}
      </>
    ),
    dismiss: "Done",
  });
}

function Link({ label, url, opens }: { label: string; url: string; opens?: boolean }): JSX.Element {
  const [isShown, setShown] = useState(false);
  return (
    <div class="row wrap" role="group" aria-label={label}>
      <b>{label}</b>
      <span class="push" />
      <CopyButton label="Copy" url={url} />
      {opens && <Button label="Open" onClick={() => open(url, "_blank", "noopener")} />}
      <Button label="Show" look="quiet" pressed={isShown} onClick={() => setShown(!isShown)} />
      {isShown && <code class="secret">{url}</code>}
    </div>
  );
}

/** Where the browser will not copy, it shows the link. */
export function CopyButton({ label, url }: { label: string; url: string }): JSX.Element {
  const [isCopied, setCopied] = useState<boolean>();
  if (isCopied === false) return <code class="secret">{url}</code>;
  return (
    <Button
      label={isCopied ? "Copied" : label}
      icon={isCopied ? "check" : "link"}
      onClick={async () => setCopied(await copy(url))}
    />
  );
}

/** Over plain HTTP there is no clipboard API, and the older way, by selection, still works. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const focused = document.activeElement as HTMLElement | null;
    const field = Object.assign(document.createElement("textarea"), {
      value: text,
      readOnly: true,
      className: "unseen",
    });
    (document.querySelector("dialog[open]") ?? document.body).append(field);
    field.select();
    const isCopied = document.execCommand("copy");
    field.remove();
    focused?.focus();
    return isCopied;
  }
}
