// Disk: the map of all blocks, one file's pointers, and one block decoded.

import { type Signal, useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { escapeLine, grouped, plural, quote } from "../../../core/text.ts";
import type { FileView } from "../../../core/views.ts";
import { DIRECT_POINTERS, INODES_PER_BLOCK } from "../../geometry.ts";
import { textSize } from "../../preferences.ts";
import { clamp, classes, Empty } from "../../widgets.tsx";
import { Findings } from "../findings.tsx";
import { useAnswer, useSize } from "../hooks.ts";
import type { Model } from "../model.ts";
import { BlockMap } from "./block_map.ts";
import { MapView } from "./map_view.tsx";

/** In rem: the width from which the cards stand beside the map, and the height of what is under the map. */
const WIDE = 78;
const LEGEND_HEIGHT = 7;

/** What the views have picked. It lasts from one view to the next. */
export interface Selection {
  inode: Signal<number | undefined>;
  block: Signal<number | undefined>;
}

export function DiskPanel(
  { model, selection, tools }: { model: Model; selection: Selection; tools?: ComponentChildren },
): JSX.Element {
  const disk = model.disk.value!;
  const files = model.files.value;
  const map = useMemo(() => new BlockMap(disk, files), [disk, files]);
  const file = files.get(selection.inode.value ?? -1);
  const block = (selection.block.value ?? Infinity) < map.length ? selection.block.value : undefined;
  const pick = (picked: number) => selection.block.value = clamp(picked, [0, map.length - 1]);

  const findings = model.marks.value ? disk.findings : [];

  const body = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(body);
  const isWide = width >= WIDE * textSize.value;
  const mapHeight = isWide ? height - LEGEND_HEIGHT * textSize.value : height * 0.45;

  return (
    <div class={classes("disk", isWide && "wide")}>
      <div class="row wrap">
        <p>
          <b>{plural(disk.totalBlocks, "block")}</b>
          <span class="muted">, {grouped(disk.freeBlocks)} free · {plural(disk.totalInodes, "inode")}</span>
        </p>
        <FilePicker files={files} inode={selection.inode} />
        <input
          class="field block-number"
          type="number"
          aria-label="Block number"
          placeholder="Block"
          min={0}
          max={map.length - 1}
          value={block ?? ""}
          onInput={({ currentTarget: { valueAsNumber } }) =>
            Number.isInteger(valueAsNumber) ? pick(valueAsNumber) : selection.block.value = undefined}
        />
        {tools}
      </div>
      <div class="disk-body" ref={body}>
        <div>
          <MapView
            model={model}
            map={map}
            height={mapHeight}
            file={file?.inode}
            block={block}
            onPick={pick}
          />
        </div>
        <div>
          {file && <Pointers file={file} block={block} onPick={pick} />}
          {block !== undefined && <BlockDetail model={model} block={block} />}
          {findings.length > 0 && <Findings findings={findings} onShow={pick} />}
          {isWide && !file && block === undefined && findings.length === 0 && (
            <Empty title="Choose a file or a block">Its pointers or its contents appear here.</Empty>
          )}
        </div>
      </div>
    </div>
  );
}

function FilePicker(
  { files, inode }: { files: ReadonlyMap<number, FileView>; inode: Selection["inode"] },
): JSX.Element {
  // The names change far less often than the files do.
  const names = JSON.stringify([...files.values()].map((file) => [file.inode, file.name]));
  const options = useMemo(() =>
    [...files.values()].sort((a, b) => a.inode - b.inode)
      .map((file) => <option key={file.inode} value={file.inode}>{escapeLine(file.name)}</option>), [names]);
  return (
    <select
      class="field push"
      aria-label="File on the map"
      value={files.has(inode.value ?? -1) ? inode.value : ""}
      onChange={({ currentTarget: { value } }) => inode.value = value === "" ? undefined : Number(value)}
    >
      <option value="">All files</option>
      {options}
    </select>
  );
}

function Pointers(
  { file, block, onPick }: { file: FileView; block: number | undefined; onPick: (block: number) => void },
): JSX.Element {
  const pointer = (target: number, slot: number) => (
    <button
      type="button"
      key={slot}
      class="pointer"
      disabled={target < 0}
      aria-pressed={target === block}
      onClick={() => onPick(target)}
    >
      {target}
    </button>
  );
  const card = useRef<HTMLElement>(null);
  useEffect(() => void card.current!.scrollIntoView({ block: "nearest" }), [file.inode]);
  const direct = Array.from({ length: DIRECT_POINTERS }, (_, i) => file.blocks[i] ?? -1);
  return (
    <section class="sheet pointers" aria-label="Pointers" ref={card}>
      <h2>
        Inode {file.inode}, {quote(file.name)} <span class="muted">· {plural(file.length, "byte")}</span>
      </h2>
      <dl>
        <dt>stored in</dt>
        <dd>{pointer(1 + Math.floor(file.inode / INODES_PER_BLOCK), 0)}</dd>
        <dt>direct</dt>
        <dd>{direct.map(pointer)}</dd>
        <dt>indirect</dt>
        <dd>
          {pointer(file.indirect, -1)}
          {file.blocks.length > DIRECT_POINTERS && <span class="muted">lists</span>}
          {file.blocks.slice(DIRECT_POINTERS).map(pointer)}
        </dd>
      </dl>
    </section>
  );
}

function BlockDetail({ model, block }: { model: Model; block: number }): JSX.Element | null {
  const writes = useSignal(0);
  useEffect(() =>
    model.touches.subscribe(({ written }) => {
      if (written.includes(block)) writes.value = writes.peek() + 1;
    }), [model, block]);
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    // Whoever walks the map with the keys needs to see the map.
    if (!document.querySelector(".map:focus-visible")) heading.current!.scrollIntoView({ block: "nearest" });
  }, [block]);
  const view = useAnswer(() => model.probe.block(block), {
    probe: model.probe,
    subject: block,
    version: `${model.epoch.value} ${writes.value}`,
  });
  return (
    <section class="sheet block-detail" aria-label="Block">
      <h2 ref={heading}>
        Block {block} {view && <span class="muted">· {view.title}</span>}
      </h2>
      {view && view.fields.length > 0 && (
        <dl class="mono">
          {view.fields.flatMap((
            [label, value],
            i,
          ) => [<dt key={`t${i}`}>{label}</dt>, <dd key={i}>{value}</dd>])}
        </dl>
      )}
      {view?.hex && <pre class="dump" tabIndex={0}>{view.hex.join("\n")}</pre>}
      {view && !view.hex && <p class="muted">Only the operator may see the bytes of this block.</p>}
    </section>
  );
}
