// The disk file. It is only ever replaced whole, in two steps: a draft is written beside it, and renamed.

import { dirname } from "node:path";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import type { FileInfo } from "../../core/room/folder.ts";
import { type PatientFiles, patiently } from "./patient_files.ts";
import { nameOfImage, type StoredImage } from "./recovery.ts";
import { writeWhole } from "./safe_writes.ts";

/** A file is foreign if someone has copied another over ours. */
type Ownership = "ours" | "missing" | "foreign";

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

  async look(): Promise<Ownership> {
    const info = await this.#files.stat(this.path);
    // Over a network, a rename may happen and yet be reported as failed.
    if (info && info.identity === this.#draft?.identity) this.#notePublished();
    return await this.#judge(this.path, info);
  }

  /** Returns the image's name. */
  async writeDraft(image: Uint8Array): Promise<string> {
    const path = `${this.path}.tmp`;
    const [name] = await Promise.all([nameOfImage(image), writeWhole(path, image, { files: this.#files })]);
    this.#draft = { name, identity: (await this.#files.stat(path))?.identity };
    return name;
  }

  /**
   * `check` throws if the file is foreign. A copy may begin just after it, so the old file gets a second name, by which
   * it is looked at again after the rename, and put back if it is no longer ours.
   */
  async publishDraft(check?: () => Promise<unknown>): Promise<void> {
    const [files, old] = [this.#files, `${this.path}.replaced.tmp`];
    await patiently(async () => {
      await files.once.remove(old);
      await check?.();
      await files.once.link(this.path, old).catch(() => {}); // it may be missing, or its host have no links
      await files.once.rename(`${this.path}.tmp`, this.path);
    });
    if (await this.#judge(old, await files.stat(old)) === "foreign") {
      await files.rename(old, this.path);
      await files.flushFolder(dirname(this.path));
      await check?.();
      throw new SystemError("EBUSY", "another file was copied over the disk file");
    }
    this.#notePublished();
    await files.flushFolder(dirname(this.path));
    this.#replaced = [];
    await files.once.remove(old).catch(() => {});
  }

  async #judge(path: string, info: FileInfo | undefined): Promise<Ownership> {
    if (!info) return "missing";
    if (info.identity === this.#stored.identity) return "ours";
    const bytes = info.size <= MAX_IMAGE_SIZE ? await this.#files.read(path) : undefined;
    if (!bytes || await nameOfImage(bytes) !== this.#stored.name) return "foreign";
    this.#stored.identity = info.identity;
    return "ours";
  }

  #notePublished(): void {
    this.#replaced.push(this.#stored.name);
    this.#stored = this.#draft!;
    this.#draft = undefined;
  }
}
