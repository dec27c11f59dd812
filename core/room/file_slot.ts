// A file from the user's own computer, on its way to the command that asked for it. It never touches the disk.

import { concat } from "../base/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import type { FilePiece } from "../protocol/frames.ts";
import type { WantedFile } from "../shell/actions.ts";
import { BYTES_PER_CHUNK } from "../shell/limits.ts";
import type { Reservation } from "../shell/terminal.ts";
import { grouped } from "../text/mod.ts";

export class FileSlot {
  readonly #whole = Promise.withResolvers<Uint8Array>();
  readonly #pieces: Uint8Array[] = [];
  #size = 0;

  constructor(readonly wanted: WantedFile, readonly memory: Reservation) {}

  get bytes(): Promise<Uint8Array> {
    return this.#whole.promise;
  }

  add({ size, data }: FilePiece): void {
    const { what, most } = this.wanted;
    try {
      if (size === undefined) throw new SystemError("EINTR", "no file was chosen, and nothing was changed");
      const piece = Uint8Array.fromBase64(data ?? "");
      if (Math.max(size, this.#size += piece.length) > most) {
        throw new SystemError("EFBIG", `that is too large: the limit for ${what} is ${grouped(most)} bytes`);
      }
      this.memory.resize(2 * this.#size + this.#pieces.length * BYTES_PER_CHUNK);
      this.#pieces.push(piece);
      if (this.#size >= size) this.#whole.resolve(concat(this.#pieces));
    } catch (error) {
      this.#whole.reject(error);
    }
  }
}
