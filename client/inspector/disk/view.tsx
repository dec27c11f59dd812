// Disk: the map of all blocks, one file's tree, and one block decoded.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { escapeLine, grouped, plural } from "../../../core/text/mod.ts";
import { textSize, zoomsMap } from "../../ui/preferences.ts";
import { bringIntoView } from "../../ui/scrolling.ts";
import { clamp, classes, Empty, Toggle } from "../../ui/widgets.tsx";
import type { Choices } from "../choices.ts";
import { Findings } from "../findings.tsx";
import { useSize } from "../hooks.ts";
import type { Model } from "../model.ts";
import { BlockCard } from "./block_card.tsx";
import { BlockMap } from "./block_map.ts";
import { InodeTree } from "./inode_tree.tsx";
import { MapView } from "./map_view.tsx";

/** In rem: the width from which the cards stand beside the map, and the height of what is under the map. */
const WIDE = 78;
const LEGEND_HEIGHT = 7;

/** Of the height, where all stands in one column. */
const MAP_SHARE = { alone: 0.45, withTree: 0.25 };

/** What the user has asked for last, as the selector of what must be in sight. */
const ASKED = {
  file: ".inode-tree",
  blockOfMap: ".map-cursor",
  blockOfTree: ".inode-tree [aria-pressed=true].pointer",
};

export function DiskPanel(
  { model, choices, tools }: { model: Model; choices: Choices; tools?: ComponentChildren },
): JSX.Element {
  const disk = model.disk.value!;
  const files = model.files.value;
  const map = useMemo(() => new BlockMap(disk, files), [disk, files]);
  const findings = model.marks.value ? disk.findings : [];
  const file = choices.fileIn(model);
  const block = (choices.block.value ?? Infinity) < map.length ? choices.block.value : undefined;
  // The names change far less often than the files do.
  const names = JSON.stringify([...files.values()].map((file) => [file.inode, file.name]));
  const options = useMemo(() =>
    [...files.values()].sort((a, b) => a.inode - b.inode)
      .map((file) => <option key={file.inode} value={file.inode}>{escapeLine(file.name)}</option>), [names]);

  const body = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(body);
  const isWide = width >= WIDE * textSize.value;
  const mapHeight = isWide
    ? height - LEGEND_HEIGHT * textSize.value
    : height * (file ? MAP_SHARE.withTree : MAP_SHARE.alone);

  const [asked, setAsked] = useState({ selector: file ? ASKED.file : ASKED.blockOfMap });
  useEffect(() => {
    if (body.current!.closest("[inert]")) return; // the unseen copy for a figure must not scroll the page
    // The card has a pane of its own, so only a page that scrolls, as on a phone, moves for it.
    for (const selector of [".block-detail", asked.selector]) {
      bringIntoView(body.current!.querySelector(selector));
    }
  }, [asked, width, textSize.value, zoomsMap.value, model]);
  const pickIn = (selector: string) => (picked: number) => {
    choices.block.value = clamp(picked, [0, map.length - 1]);
    setAsked({ selector });
  };
  const pick = pickIn(ASKED.blockOfMap);
  const pickFile = (inode: number | undefined) => {
    choices.pickFile(inode);
    setAsked({ selector: ASKED.file });
  };

  return (
    <div class={classes("disk", isWide && "wide")}>
      <div class="row wrap">
        <p>
          <b>{plural(disk.totalBlocks, "block")}</b>
          <span class="muted">, {grouped(disk.freeBlocks)} free · {plural(disk.totalInodes, "inode")}</span>
        </p>
        <div class="row disk-tools">
          <select
            class="field"
            aria-label="File on the map"
            value={file?.inode ?? ""}
            onChange={({ currentTarget: { value } }) => pickFile(value === "" ? undefined : Number(value))}
          >
            <option value="">All files</option>
            {options}
          </select>
          <input
            class="field block-number"
            type="number"
            aria-label="Block number"
            placeholder="Block"
            min={0}
            max={map.length - 1}
            value={block ?? ""}
            onInput={({ currentTarget: { valueAsNumber } }) =>
              Number.isInteger(valueAsNumber) ? pick(valueAsNumber) : choices.block.value = undefined}
          />
          <Toggle label="Zoom" icon="zoom" look="bare" hint="Zoom to the blocks in use" isOn={zoomsMap} />
          {tools}
        </div>
      </div>
      <div class="disk-body" ref={body}>
        <div class="pictures">
          <div class="map-column">
            <MapView
              model={model}
              map={map}
              height={mapHeight}
              file={file?.inode}
              block={block}
              onPick={pick}
            />
          </div>
          {(file || findings.length > 0) && (
            <div class="file-column">
              {file && <InodeTree file={file} map={map} block={block} onPick={pickIn(ASKED.blockOfTree)} />}
              {findings.length > 0 && <Findings findings={findings} onShow={pick} />}
            </div>
          )}
        </div>
        {block !== undefined && <BlockCard model={model} map={map} block={block} />}
        {isWide && !file && block === undefined && findings.length === 0 && (
          <Empty title="Choose a file or a block">Its pointers or its contents appear here.</Empty>
        )}
      </div>
    </div>
  );
}
