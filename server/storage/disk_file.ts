// The disk file. It is only ever replaced whole, in two steps: a draft is written beside it, and renamed.

import { dirname } from "node:path";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { type PatientFiles, patiently } from "./patient_files.ts";
import { nameOfImage, type StoredImage } from "./recovery.ts";
import { writeWhole } from "./safe_writes.ts";

export class DiskFile {
  readonly #files: PatientFiles;
  #stored: StoredImage;
  #draft: StoredImage | undefined;
  /** Images that were replaced by a rename which is not flushed yet. */
  #replaced: string[] = [];

  constructor(readonly path: string, { files, stored }: { files: PatientFiles; stored: StoredImage }) {
    this.#files = files;
    this.#stored = stored;
  }

  /** The images that the file may hold after a power cut. A journal must extend them all. */
  get possibleImages(): string[] {
    return [...this.#replaced, this.#stored.name, ...this.#draft ? [this.#draft.name] : []];
  }

  /** A file is foreign if someone has copied another over ours. */
  async look(): Promise<"ours" | "missing" | "foreign"> {
    const info = await this.#files.stat(this.path);
    if (!info) return "missing";
    // Over a network, a rename may happen and yet be reported as failed.
    if (info.identity === this.#draft?.identity) this.#notePublished();
    if (info.identity === this.#stored.identity) return "ours";
    const bytes = info.size <= MAX_IMAGE_SIZE ? await this.#files.read(this.path) : undefined;
    if (!bytes || await nameOfImage(bytes) !== this.#stored.name) return "foreign";
    this.#stored.identity = info.identity;
    return "ours";
  }

  /** Returns the image's name. */
  async writeDraft(image: Uint8Array): Promise<string> {
    const path = `${this.path}.tmp`;
    const [name] = await Promise.all([nameOfImage(image), writeWhole(path, image, { files: this.#files })]);
    this.#draft = { name, identity: (await this.#files.stat(path))?.identity };
    return name;
  }

  /** `check` runs before each try, since whoever holds the file may be copying another over it. */
  async publishDraft(check?: () => Promise<unknown>): Promise<void> {
    await patiently(async () => {
      await check?.();
      await this.#files.once.rename(`${this.path}.tmp`, this.path);
    });
    this.#notePublished();
    await this.#files.flushFolder(dirname(this.path));
    this.#replaced = [];
  }

  #notePublished(): void {
    this.#replaced.push(this.#stored.name);
    this.#stored = this.#draft!;
    this.#draft = undefined;
  }
}
