// One file that is being edited: saving it, running it, and never losing its unsaved text.

import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { randomId } from "../../core/base/ids.ts";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { Change } from "../../core/protocol/frames.ts";
import type { EditAction } from "../../core/shell/actions.ts";
import { quote } from "../../core/text/mod.ts";
import { requestEdit } from "../connection/requests.ts";
import { focusTerminal, runInTerminal } from "../terminal/terminal_pane.tsx";
import { Drafts, type EditorDraft } from "./drafts.ts";
import { FileWatch, textOf } from "./file_watch.ts";
import { askAboutConflict, askAboutRename, askAboutUnsaved } from "./questions.ts";
import { RemoteFile, type Version } from "./remote_file.ts";
import { type Copy, TextArea } from "./text_area.ts";

interface EditorOptions {
  action: EditAction;
  /** Its rights are the editor's, and Run types there. */
  terminal(): ProtocolClient;
  /** That of its room. */
  storageName: string;
  /** After a reload, the `draftId` of the editor that was open, and what it showed. */
  former?: { draft: string; shown?: ShownText };
}

type ShownText = Pick<EditorDraft, "text" | "base">;

export class Editor {
  readonly area: TextArea;
  readonly draftId: string = randomId();
  readonly isReadOnly: boolean;
  /** The text would be lost with the editor, because it has been edited, or because the file no longer holds it. */
  readonly isUnsaved: ReadonlySignal<boolean> = computed(() => this.#isAtRisk(this.area.copy));
  /** A save that is under way. */
  readonly saving: Signal<Promise<boolean> | undefined> = signal();
  /** Why the latest Save or Run failed. */
  readonly problem: Signal<string | undefined> = signal();
  /** Other unsaved text for this file: from another tab, from a closed one, or set aside here. */
  readonly offered: Signal<EditorDraft | undefined> = signal();
  readonly terminal: () => ProtocolClient;

  readonly #storageName: string;
  readonly #action: Signal<EditAction>;
  readonly #open = new AbortController();
  readonly #watch: FileWatch;
  /** The text of a save that got no answer, and may have succeeded. */
  #unconfirmed: string | undefined;
  /** What others have renamed the file to. */
  #newName: string | undefined;

  static async open(options: EditorOptions): Promise<Editor> {
    const { action: { file }, terminal, former, storageName } = options;
    const drafts = new Drafts(storageName, file);
    const kept = former &&
      (drafts.get(former.draft) ?? (former.shown && { ...former.shown, id: former.draft }));
    const reading = new RemoteFile(file, terminal).read("edit");
    // What the editor showed comes back whatever has become of its file.
    const version = await (kept ? reading.catch(() => undefined) : reading);
    if (kept) return new Editor(options, version, kept);
    if (version?.text === undefined) throw new Error(`Cannot edit ${quote(file)}: it is a binary file.`);
    return new Editor(options, version);
  }

  private constructor(
    { action, terminal, storageName }: EditorOptions,
    version?: Version,
    draft?: Omit<EditorDraft, "time">,
  ) {
    this.#action = signal(action);
    this.isReadOnly = terminal().welcome.peek()?.role === "viewer";
    this.terminal = terminal;
    this.#storageName = storageName;
    this.#watch = new FileWatch({
      file: () => this.#action.peek().file,
      terminal,
      signal: this.#open.signal,
    });
    if (version) this.#watch.learn(version);
    this.area = new TextArea({
      file: action.file,
      copy: draft ? copyOf(draft, version) : { text: version!.text!, base: version! },
      isReadOnly: this.isReadOnly,
      shortcuts: { "Mod-s": () => this.save(), "Mod-Enter": () => this.run() },
      onSwap: (former) => this.#setAside(former),
    });
    if (draft) this.#drafts.remove(draft.id);
    this.#open.signal.onabort = effect(() => this.#keepDraft());
    this.#offerDraft();

    // Another tab may restore or discard this one's draft, for it cannot know that this one is still open.
    const keepAgain = () => this.isUnsaved.value && !this.#drafts.get(this.draftId) && this.#keepDraft();
    for (const type of ["storage", "pagehide"]) {
      addEventListener(type, keepAgain, { signal: this.#open.signal });
    }
  }

  get action(): EditAction {
    return this.#action.value;
  }

  /** For `EditorOptions.former`. Saved text is in it too, since the file may be overwritten during a reload. */
  get shown(): ShownText | undefined {
    const { text, base } = this.area.copy;
    return this.isReadOnly || text === "" ? undefined : { text, base: base.tag };
  }

  /** What has happened to the file since the text was made from it. */
  get fate(): "changed" | "deleted" | undefined {
    const [now, { text, base }] = [this.#watch.text.value, this.area.copy];
    if (now === text || (now !== undefined && now === textOf(base))) return undefined;
    return now === null ? "deleted" : "changed";
  }

  get isOnDisk(): boolean {
    return this.#watch.text.value !== null;
  }

  get #file(): RemoteFile {
    return new RemoteFile(this.action.file, this.terminal);
  }

  get #drafts(): Drafts {
    return new Drafts(this.#storageName, this.action.file);
  }

  /** Keeps track of where the file has gone. Save asks before it follows, since the rename may have made a backup. */
  hear(changes: Change[]): void {
    for (const { kind, file, rename } of changes) {
      if (kind === "format" || file === this.action.file) this.#watch.lookSoon();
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
    this.saving.value = this.#save(this.area.copy).catch(({ message }: Error) => {
      this.problem.value = `${message.replace(/\.$/, "")}. Your text is still here.`;
      return false;
    }).finally(() => {
      this.saving.value = undefined;
      this.#watch.lookSoon();
    });
    return await this.saving.value;
  }

  /** `prefix` goes before the line that runs the file. */
  async run(prefix = ""): Promise<void> {
    if (!this.isReadOnly && !await this.save()) return;
    this.problem.value = runInTerminal(this.terminal(), prefix + this.action.run)
      ? undefined
      : "Not run: the terminal is busy or not connected. Ctrl-C in the terminal ends its command.";
    focusTerminal(this.terminal());
  }

  /** For a second `edit` of the file: shows it as it is now, unless the text has been edited. */
  async reload(): Promise<void> {
    const now = await this.#read("edit");
    const { text, base } = this.area.copy;
    if (text !== base.text || now.tag === null || now.text === undefined || now.text === text) return;
    this.area.replace({ text: now.text, base: now });
  }

  /** Asks about text that the file does not hold, or may not. False if the editor must stay open. */
  async mayClose(): Promise<boolean> {
    let isInDoubt = !this.isUnsaved.value && this.shown !== undefined && !await this.#watch.look();
    while (this.isUnsaved.value || isInDoubt) {
      const choice = await askAboutUnsaved(this.action.file, isInDoubt ? "unknown" : this.fate);
      if (choice === "discard") break;
      if (choice === undefined || !await this.save()) return false;
      isInDoubt = false;
    }
    return true;
  }

  /** Drops any unsaved text. */
  dispose(): void {
    this.#open.abort();
    this.#drafts.remove(this.draftId);
    this.area.dispose();
  }

  restore(draft: EditorDraft): void {
    this.area.replace(copyOf(draft, this.area.base.value));
    this.area.focus();
  }

  discard(draft: EditorDraft): void {
    this.#drafts.remove(draft.id);
    this.#offerDraft();
    this.area.focus();
  }

  async #read(purpose: "edit" | "save"): Promise<Version> {
    const version = await this.#file.read(purpose);
    this.#watch.learn(version);
    return version;
  }

  async #save({ text, base }: Copy): Promise<boolean> {
    let expected = base;
    // Running a file again and again should not write it, and tell the room, each time.
    if (holds(expected, text) && holds(await this.#read("save"), text)) return true;
    while (true) {
      const saved = await this.#file.replace(expected, text).catch((error) => {
        this.#unconfirmed = text;
        throw error;
      });
      const now = saved ?? await this.#file.read("save");
      this.#watch.learn(now);
      if (holds(now, text)) {
        // Another copy may have taken the text's place meanwhile.
        if (this.area.base.value === base) this.area.base.value = now;
        this.#unconfirmed = this.#newName = undefined;
        return true;
      }
      const renamed = now.tag === null && this.#newName && await requestEdit(this.terminal(), this.#newName);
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
      if (choice === "theirs") {
        this.area.replace({ text: now.text!, base: now });
        this.area.focus();
      }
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

  /** Text that the file does not hold is offered. What has taken its place need not be offered any more. */
  #setAside(former: Copy): void {
    if (this.#isAtRisk(former)) this.#put(randomId(), former);
    for (const { id, text } of this.#drafts.all()) {
      if (id !== this.draftId && text === this.area.text.value) this.#drafts.remove(id);
    }
    this.#offerDraft();
  }

  #isAtRisk({ text, base }: Copy): boolean {
    const now = this.#watch.text.value;
    if (text === (now === null ? "" : now)) return false;
    return text !== base.text || (text !== "" && !this.isReadOnly);
  }

  #keepDraft(): void {
    if (this.isUnsaved.value) this.#put(this.draftId, this.area.copy);
    else this.#drafts.remove(this.draftId);
  }

  #put(id: string, { text, base }: Copy): void {
    this.#drafts.put({ id, text, base: base.tag });
  }

  #offerDraft(): void {
    const drafts = this.isReadOnly ? [] : this.#drafts.all();
    this.offered.value = drafts.find(({ id, text }) => id !== this.draftId && text !== this.area.text.value);
  }
}

function holds(version: Version, text: string | undefined): boolean {
  return version.tag !== null && text !== undefined && version.text === text;
}

/** A draft of an older version keeps that version's tag, so that saving it asks. */
function copyOf({ text, base: tag }: ShownText, known: Version | undefined): Copy {
  return {
    text,
    base: known && (known.tag === tag || holds(known, text)) ? known : { tag, text: undefined },
  };
}
