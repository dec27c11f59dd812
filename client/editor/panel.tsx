// The editor on the page: a line with its file and its buttons, what it has to say, and the text.
// The page fetches this file, and with it the editor, on first use.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { escapeLine } from "../../core/text/mod.ts";
import { attempt } from "../ui/dialogs.tsx";
import { Button, Tool, Warning } from "../ui/widgets.tsx";
import { areDraftsSafe } from "./drafts.ts";
import { Editor } from "./editor.ts";
import { share } from "./share.tsx";

export { Editor };

const MODIFIER = /Mac|iP/.test(navigator.platform) ? "⌘" : "Ctrl";
const WHEN = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
});

interface PanelProps {
  editor: Editor;
  tools(): ComponentChildren;
  /** The address at which a shared program opens. */
  playground: string;
  onClose(): void;
}

export function EditorPanel({ editor, tools, playground, onClose }: PanelProps): JSX.Element {
  const { area, action, isReadOnly } = editor;
  const body = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => body.current!.replaceChildren(area.element), [area]);
  return (
    <section class="panel editor" aria-label="Editor" onKeyDown={(event) => area.pressInFrame(event)}>
      <div class="row pane-title">
        <h2 class="clip mono" title={escapeLine(action.file)}>{escapeLine(action.file)}</h2>
        <span class={editor.isUnsaved.value ? "tag warning" : "tag"} role="status">{statusOf(editor)}</span>
        <div class="row push">
          <Button
            label="Share"
            icon="link"
            look="quiet"
            hint="Copy a link that opens this text in the playground"
            onClick={() => attempt(() => share(editor, playground))}
          />
          <Button
            label="Save"
            hint={`Save (${MODIFIER}-S)`}
            disabled={isReadOnly}
            onClick={() => editor.save()}
          />
          {tools()}
          <Button
            label="Run"
            look="primary"
            hint={`Save, and type ${action.run} in the terminal (${MODIFIER}-Enter)`}
            onClick={() => editor.run()}
          />
          <Tool label="Close" icon="close" onClick={onClose} />
        </div>
      </div>
      <Banners editor={editor} />
      <div class="pane-body">
        <div ref={body} />
      </div>
    </section>
  );
}

function statusOf({ isReadOnly, saving, isUnsaved, isOnDisk }: Editor): string {
  if (isReadOnly) return "read-only";
  if (saving.value) return "saving";
  if (isUnsaved.value) return "unsaved";
  return isOnDisk ? "saved" : "new file";
}

function warningOf({ problem, fate, saving }: Editor): string | undefined {
  if (problem.value) return problem.value;
  if (!areDraftsSafe.value) return "This browser cannot store unsaved text, so save before you reload.";
  if (fate && !saving.value) {
    return `The file was ${fate === "deleted" ? "deleted or renamed" : fate} meanwhile.`;
  }
}

function Banners({ editor }: { editor: Editor }): JSX.Element {
  const draft = editor.offered.value;
  const warning = warningOf(editor);
  return (
    <div role="alert">
      {warning && <Warning icon="warning">{escapeLine(warning)}</Warning>}
      {draft && (
        <div class="banner">
          <p>You have other unsaved text, from {WHEN.format(draft.time)}.</p>
          <Button label="Restore" look="push" onClick={() => editor.restore(draft)} />
          <Button label="Discard it" onClick={() => editor.discard(draft)} />
        </div>
      )}
    </div>
  );
}
