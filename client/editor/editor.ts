// One file that is being edited: saving it, running it, and never losing its unsaved text.

import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { randomId } from "../../core/random_id.ts";
import type { Change, EditAction } from "../../core/protocol.ts";
import type { ProtocolClient } from "../../core/protocol_client/client.ts";
import { quote } from "../../core/text.ts";
import { requestEdit } from "../page/requests.ts";
import { runInTerminal } from "../terminal/terminal_pane.tsx";
import { type Draft, Drafts } from "./drafts.ts";
import { askAboutConflict, askAboutRename, askAboutUnsaved } from "./questions.tsx";
import { RemoteFile, type Version } from "./remote_file.ts";
import { TextArea } from "./text_area.ts";

export interface EditorOptions {
  action: EditAction;
  /** Its rights are the editor's, and Run types there. */
  terminal(): ProtocolClient;
  /** After a reload, the `draftId` of the editor that was open. */
  formerDraftId?: string;
}

type Use = "run" | "race";

export class Editor {
  readonly area: TextArea;
  readonly draftId: string = randomId();
  readonly isReadOnly: boolean;
  /** The version that the text was made from. */
  readonly base: Signal<Version>;
  readonly isDirty: ReadonlySignal<boolean> = computed(() => this.area.text.value !== this.base.value.text);
  /** A save that is under way. */
  readonly saving: Signal<Promise<boolean> | undefined> = signal();
  /** Why the latest Save or Run failed. */
  readonly problem: Signal<string | undefined> = signal();
  /** False while there is unsaved text that the browser will not store. */
  readonly isDraftSafe: Signal<boolean> = signal(true);
  /** Other unsaved text for this file: from another tab, from a closed one, or set aside here. */
  readonly offered: Signal<Draft | undefined> = signal();

  readonly #terminal: () => ProtocolClient;
  readonly #action: Signal<EditAction>;
  readonly #open = new AbortController();
  /** The text of a save that got no answer, and may have succeeded. */
  #unconfirmed: string | undefined;
  /** What others have renamed the file to. */
  #newName: string | undefined;

  static async open(options: EditorOptions): Promise<Editor> {
    const { action: { file }, terminal, formerDraftId } = options;
    const draft = formerDraftId ? new Drafts(file).get(formerDraftId) : undefined;
    const reading = new RemoteFile(file, terminal).read("edit");
    // A draft comes back whatever has become of its file.
    if (draft) return new Editor(options, baseOf(draft, await reading.catch(() => undefined)), draft);
    const version = await reading;
    if (version.text === undefined) throw new Error(`Cannot edit ${quote(file)}: it is a binary file.`);
    return new Editor(options, version);
  }

  private constructor({ action, terminal }: EditorOptions, base: Version, draft?: Draft) {
    this.#action = signal(action);
    this.base = signal(base);
    this.isReadOnly = terminal().welcome.peek()?.role === "viewer";
    this.#terminal = terminal;
    this.area = new TextArea({
      file: action.file,
      text: draft?.text ?? base.text!,
      isReadOnly: this.isReadOnly,
      shortcuts: { "Mod-s": () => this.save(), "Mod-Enter": () => this.run() },
    });
    if (draft) this.#drafts.remove(draft.id);
    this.#open.signal.onabort = effect(() => this.#keepDraft());
    this.#offerDraft();

    // Another tab may restore or discard this one's draft, for it cannot know that this one is still open.
    const keepAgain = () => this.isDirty.value && !this.#drafts.get(this.draftId) && this.#keepDraft();
    for (const type of ["storage", "pagehide"]) {
      addEventListener(type, keepAgain, { signal: this.#open.signal });
    }
  }

  get action(): EditAction {
    return this.#action.value;
  }

  get #file(): RemoteFile {
    return new RemoteFile(this.action.file, this.#terminal);
  }

  get #drafts(): Drafts {
    return new Drafts(this.action.file);
  }

  /** Keeps track of where the file has gone. Save asks before it follows, since the rename may have made a backup. */
  hear(changes: Change[]): void {
    for (const { kind, file, rename } of changes) {
      const name = this.#newName ?? this.action.file;
      if (kind === "create" && rename?.from === name) this.#newName = rename.to;
      else if (kind === "format" || (kind === "delete" && file === name && rename?.from !== name)) {
        this.#newName = undefined;
      }
    }
  }

  /** Whether the file now holds the text. If that is not the user's own choice, `problem` says why not. */
  async save(): Promise<boolean> {
    if (this.isReadOnly) return false;
    // Whoever comes during a save may have typed more since.
    while (this.saving.value) if (!await this.saving.value) return false;
    this.problem.value = undefined;
    this.saving.value = this.#save(this.area.text.value).catch(({ message }: Error) => {
      this.problem.value = `${message.replace(/\.$/, "")}. Your text is still here.`;
      return false;
    }).finally(() => this.saving.value = undefined);
    return await this.saving.value;
  }

  /** The line that runs the file, or races it. */
  lineTo(use: Use): string {
    return use === "race" ? `race ${this.action.run}` : this.action.run;
  }

  async run(use: Use = "run"): Promise<void> {
    if (!this.isReadOnly && !await this.save()) return;
    this.problem.value = runInTerminal(this.#terminal(), this.lineTo(use))
      ? undefined
      : "Not run: the terminal is busy or not connected. Ctrl-C in the terminal ends its command.";
  }

  /** Asks about unsaved text. False if the editor must stay open. */
  async mayClose(): Promise<boolean> {
    while (this.isDirty.value) {
      const choice = await askAboutUnsaved(this.action.file);
      if (choice === "discard") break;
      if (choice === undefined || !await this.save()) return false;
    }
    return true;
  }

  /** Drops any unsaved text. */
  dispose(): void {
    this.#open.abort();
    this.#drafts.remove(this.draftId);
    this.area.dispose();
  }

  restore(draft: Draft): void {
    this.#drafts.remove(draft.id);
    this.#switchTo(draft.text, baseOf(draft, this.base.value));
  }

  discard(draft: Draft): void {
    this.#drafts.remove(draft.id);
    this.#offerDraft();
    this.area.focus();
  }

  async #save(text: string): Promise<boolean> {
    let expected = this.base.value;
    // Running a file again and again should not write it, and tell the room, each time.
    if (holds(expected, text) && holds(await this.#file.read("save"), text)) return true;
    while (true) {
      const saved = await this.#file.replace(expected, text).catch((error) => {
        this.#unconfirmed = text;
        throw error;
      });
      const now = saved ?? await this.#file.read("save");
      if (holds(now, text)) {
        this.base.value = now;
        this.#unconfirmed = this.#newName = undefined;
        return true;
      }
      const renamed = now.tag === null && this.#newName && await requestEdit(this.#terminal(), this.#newName);
      if (renamed) {
        const choice = await askAboutRename(this.action.file, renamed.file);
        if (choice === undefined) return false;
        this.#newName = undefined;
        if (choice === "new") this.#moveTo(renamed);
        else expected = now;
        continue;
      }
      const choice = holds(now, this.#unconfirmed)
        ? "mine"
        : await askAboutConflict(this.action.file, { base: expected, theirs: now });
      if (choice === "theirs") this.#switchTo(now.text!, now);
      if (choice !== "mine") return false;
      expected = now;
    }
  }

  /** The draft is kept under the file's name, so it moves too. */
  #moveTo(action: EditAction): void {
    this.#drafts.remove(this.draftId);
    this.#action.value = action;
    this.#offerDraft();
  }

  /** Unsaved text is set aside, and offered. */
  #switchTo(text: string, base: Version): void {
    if (this.isDirty.value) this.#drafts.put(this.#asDraft(randomId()));
    batch(() => {
      this.area.replace(text);
      this.base.value = base;
    });
    this.#offerDraft();
    this.area.focus();
  }

  #keepDraft(): void {
    if (!this.isDirty.value) this.#drafts.remove(this.draftId);
    this.isDraftSafe.value = !this.isDirty.value || this.#drafts.put(this.#asDraft(this.draftId));
  }

  #asDraft(id: string): Omit<Draft, "time"> {
    return { id, text: this.area.text.value, base: this.base.value.tag };
  }

  #offerDraft(): void {
    const drafts = this.isReadOnly ? [] : this.#drafts.all();
    this.offered.value = drafts.find(({ text }) => text !== this.area.text.value);
  }
}

function holds(version: Version, text: string | undefined): boolean {
  return version.tag !== null && text !== undefined && version.text === text;
}

/** A draft of an older version keeps that version's tag, so that saving it asks. */
function baseOf(draft: Draft, known: Version | undefined): Version {
  return known && (known.tag === draft.base || holds(known, draft.text))
    ? known
    : { tag: draft.base, text: undefined };
}
