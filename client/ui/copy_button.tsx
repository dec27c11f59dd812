// A button that copies a link, so that its key need not be on the screen.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "./widgets.tsx";

/** Where the browser will not copy, it offers to show the link. It never does so unasked, as it may be on a projector. */
export function CopyButton({ label, url }: { label: string; url: string }): JSX.Element {
  const [isCopied, setCopied] = useState<boolean>();
  const [isShown, setShown] = useState(false);
  if (isShown) return <code class="secret">{url}</code>;
  if (isCopied === false) return <Button label="Cannot copy. Show the link" onClick={() => setShown(true)} />;
  return (
    <Button
      label={isCopied ? "Copied" : label}
      icon={isCopied ? "check" : "link"}
      onClick={async () => setCopied(await copy(url))}
    />
  );
}

/** Over plain HTTP there is no clipboard API, and the older way, by selection, still works. */
export async function copy(text: string): Promise<boolean> {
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
