// A host's disk that loses power. What was not flushed is then dropped, torn or kept, as chance has it.

import { concat } from "../../core/base/bytes.ts";

export class FailingFiles {
  /** Creates, writes, flushes, renames and removals so far. */
  operations = 0;
  isCut = false;
  #cutAt;
  #names;
  #flushedNames;
  /** Changes of names since the folder was last flushed. Each is a list of [name, file or undefined]. */
  #renamings = [];
  #identities = 0;

  /** The power fails during operation number `cutAt`. */
  constructor(contents = new Map(), cutAt = Infinity) {
    this.#cutAt = cutAt;
    this.#names = new Map([...contents].map(([name, bytes]) => [name, this.#file(bytes)]));
    this.#flushedNames = new Map(this.#names);
  }

  /** What the files hold when the power is back. `random(n)` is a whole number below n. */
  afterCut(random) {
    const names = new Map<string, any>(this.#flushedNames);
    for (const renaming of this.#renamings) if (random(2)) apply(names, renaming);
    return new Map([...names].map(([name, { bytes, flushed }]) => {
      const unflushed = bytes.length - flushed;
      const kept = bytes.slice(0, flushed + [0, unflushed, random(unflushed + 1)][random(3)]);
      // Sectors reach the platter in any order, so there may be a hole.
      const hole = flushed + random(unflushed + 1);
      if (random(3) === 0) kept.fill(random(2) * 0xa5, hole, hole + 512);
      return [name, kept];
    }));
  }

  read(path) {
    return Promise.resolve(this.#names.get(path)?.bytes.slice());
  }

  stat(path) {
    const file = this.#names.get(path);
    return Promise.resolve(
      file && { size: file.bytes.length, identity: `${file.identity} ${file.bytes.length}` },
    );
  }

  async create(path) {
    const file = this.#file(new Uint8Array());
    await this.#operate(() => this.#rename([[path, file]]));
    return this.#opened(file);
  }

  reopen(path) {
    return Promise.resolve(this.#names.has(path) ? this.#opened(this.#names.get(path)) : undefined);
  }

  #opened(file) {
    return {
      append: (bytes) => this.#operate(() => file.bytes = concat([file.bytes, bytes])),
      flush: () => this.#operate(() => {}).then(() => void (file.flushed = file.bytes.length)),
      truncate: (size) => this.#operate(() => file.bytes = file.bytes.slice(0, size)),
      close() {},
    };
  }

  rename(from, to) {
    return this.#operate(() => this.#rename([[to, this.#names.get(from)], [from]]));
  }

  link(from, to) {
    return this.#operate(() => this.#rename([[to, this.#names.get(from)]]));
  }

  remove(path) {
    return this.#operate(() => this.#rename([[path]]));
  }

  async flushFolder() {
    await this.#operate(() => {});
    this.#flushedNames = new Map(this.#names);
    this.#renamings = [];
  }

  #file(bytes) {
    return { bytes, flushed: bytes.length, identity: this.#identities++ };
  }

  #rename(renaming) {
    apply(this.#names, renaming);
    this.#renamings.push(renaming);
  }

  /** The operation that meets the cut reaches the cache, and never returns. */
  async #operate(change) {
    await new Promise((resolve) => setImmediate(resolve));
    if (!this.isCut) change();
    this.isCut ||= ++this.operations === this.#cutAt;
    if (this.isCut) throw new Error("the power is off");
  }
}

function apply(names, renaming) {
  for (const [name, file] of renaming) file ? names.set(name, file) : names.delete(name);
}
