// Which file this page is editing, and for which terminal. The editor itself is fetched on first use.

import { effect, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import * as z from "zod/mini";
import { randomId } from "../../core/base/ids.ts";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { EditAction } from "../../core/shell/actions.ts";
import type { Editor } from "../editor/editor.ts";
import { focusTerminal } from "../terminal/terminal_pane.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { fetched } from "../ui/fetched.ts";
import { session } from "../ui/storage.ts";
import type { PageParts } from "./feature.ts";
import type { Workspace } from "./workspace.ts";

/** What a reload needs. `pane` counts the terminals from 0. */
const Stored = z.object({
  action: EditAction,
  draft: z.string(),
  pane: z.int(),
  shown: z.optional(z.object({ text: z.string(), base: z.nullable(z.string()) })),
});
type Stored = z.infer<typeof Stored>;

interface OpenEditor {
  editor: Editor;
  panel: JSX.Element;
  /** The terminal that last asked for this file. */
  opener: Signal<ProtocolClient | undefined>;
}

export class Editing {
  readonly current: Signal<OpenEditor | undefined> = signal();
  readonly #workspace: Workspace;
  readonly #features: PageParts[];
  readonly #item: string;
  #errands: Promise<void> = Promise.resolve();

  constructor(workspace: Workspace, features: PageParts[]) {
    this.#workspace = workspace;
    this.#features = features;
    this.#item = `threados.editor.v1 ${workspace.venue.storageName}`;
    this.#inTurn(() => this.#reopen());
    workspace.listen((message, connection) => {
      const current = this.current.peek();
      if (message.type === "changes" && current && connection === this.#terminal(current.opener.peek())) {
        current.editor.hear(message.changes);
      }
    });
    effect(() => {
      if (!this.current.value) return;
      const { editor, opener } = this.current.value;
      const pane = workspace.panes.value.findIndex(({ connection }) => connection === opener.value);
      const { action, draftId: draft, shown } = editor;
      session.set(this.#item, JSON.stringify({ action, draft, pane, shown }));
    });
  }

  get hasUnsavedText(): boolean {
    return this.current.value?.editor.isUnsaved.value ?? false;
  }

  /** What this tab was editing. It is known even if the server does not let the page in. */
  get lastText(): { file: string; text: string } | undefined {
    const stored = session.read(this.#item, Stored);
    return stored?.shown && { file: stored.action.file, text: stored.shown.text };
  }

  open(action: EditAction, terminal: ProtocolClient | undefined): Promise<void> {
    return this.#inTurn(async () => {
      const current = this.current.value;
      const isOpen = current?.editor.action.file === action.file;
      if (isOpen && !current.editor.isReadOnly) {
        current.opener.value = terminal;
        await current.editor.reload();
      } else await this.#show(action, { terminal });
      // Once it has been drawn.
      setTimeout(() => this.current.value?.editor.area.focus());
    });
  }

  /** Shows the text as that of a new file, which is made only when the user saves it. False if they keep another. */
  async openUnsaved(action: EditAction, text: string): Promise<boolean> {
    const former = { draft: randomId(), shown: { text, base: null } };
    const before = this.current.peek();
    await this.#inTurn(() => this.#show(action, { terminal: this.#workspace.focused.value, former }));
    return this.current.peek() !== before;
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      const current = this.current.value;
      if (!current || !await current.editor.mayClose()) return;
      this.discard();
      focusTerminal(this.#terminal(current.opener.value));
    });
  }

  /** Closes it without asking. */
  discard(): void {
    this.current.value?.editor.dispose();
    this.current.value = undefined;
    session.remove(this.#item);
  }

  /** One thing at a time, since each may wait for the server or for an answer. */
  #inTurn(errand: () => Promise<void>): Promise<void> {
    return this.#errands = this.#errands.then(() => attempt(errand));
  }

  async #reopen(): Promise<void> {
    const stored = session.read(this.#item, Stored);
    if (!stored) return;
    const terminal = this.#terminal(this.#workspace.panes.value[stored.pane]?.connection);
    if (!terminal.welcome.value && !await terminal.next(({ type }) => type === "welcome")) return;
    await this.#show(stored.action, { terminal, former: stored }).catch((error) => {
      session.remove(this.#item); // or every reload would complain
      throw error;
    });
  }

  /** The file that is open stays if the new one cannot be read, or if the user would rather keep it. */
  async #show(
    action: EditAction,
    { terminal, former }: { terminal: ProtocolClient | undefined; former?: Pick<Stored, "draft" | "shown"> },
  ): Promise<void> {
    const { Editor, EditorPanel } = await fetched(import("../editor/panel.tsx"), "the editor");
    const opener = signal(terminal);
    const { storageName, source } = this.#workspace.venue;
    const editor = await Editor.open({
      action,
      former,
      storageName,
      terminal: () => this.#terminal(opener.value),
    });
    const other = this.current.value?.editor;
    if (other && !await other.mayClose()) return editor.dispose();
    other?.dispose();
    const tools = () => this.#features.map(({ editorTool }) => editorTool?.(editor));
    const panel = (
      <EditorPanel
        editor={editor}
        tools={tools}
        playground={source.playground}
        onClose={() => this.close()}
      />
    );
    this.current.value = { editor, opener, panel };
  }

  /** That one, or another if it has been closed. */
  #terminal(wanted: ProtocolClient | undefined): ProtocolClient {
    const { connections } = this.#workspace;
    return connections.find((each) => each === wanted) ?? this.#workspace.carrier.value ?? connections[0];
  }
}
