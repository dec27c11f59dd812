export class UndoLog {
  #writes = [];
  add = ({ block, offset, before, after }) =>
    this.#writes.push({ block, offset, before: before.slice(), after: new Uint8Array(after) });
  writes = () => this.#writes;
  clear = () => this.#writes = [];
}
