export class UndoLog {
  #blocks = [];
  push = (block) => this.#blocks.push(block.slice());
  pop = () => this.#blocks.pop();
  clear = () => this.#blocks = [];
}
