// One block, decoded and in hex.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useAnswer } from "../hooks.ts";
import type { Model } from "../model.ts";
import { type BlockMap, blockOfInode } from "./block_map.ts";

export function BlockCard(
  { model, map, block }: { model: Model; map: BlockMap; block: number },
): JSX.Element {
  const writes = useSignal(0);
  useEffect(() =>
    model.touches.subscribe(({ written }) => {
      if (written.includes(block)) writes.value = writes.peek() + 1;
    }), [model, block]);
  // The card also tells of files, which change without a write to this block. A new disk changes the directory.
  const revisions = [...model.files.value.values()]
    .filter(({ inode }) => inode === 0 || inode === map.ownerOf(block) || blockOfInode(inode) === block)
    .map(({ revision }) => revision);
  const view = useAnswer(() => model.probe.block(block), {
    probe: model.probe,
    subject: block,
    version: `${model.epoch.value} ${writes.value} ${revisions} ${map.describe(block)}`,
  });
  return (
    <section class="sheet block-detail" aria-label="Block" tabIndex={0} key={block}>
      <h2>
        Block {block} {view && <span class="muted">· {view.title}</span>}
      </h2>
      {view && view.fields.length > 0 && (
        <dl class="mono">
          {view.fields.map(([name, value], i) => [<dt key={`t${i}`}>{name}</dt>, <dd key={i}>{value}</dd>])}
        </dl>
      )}
      {view?.hex && <pre class="dump" tabIndex={0}>{view.hex.join("\n")}</pre>}
      {view && !view.hex && <p class="muted">Only the operator may see the bytes of this block.</p>}
    </section>
  );
}
