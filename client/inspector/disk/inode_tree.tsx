// A file as the tree of the textbook: its inode, its index block, and an arrow from each pointer to a block.
// Every pointer is drawn with the value that it has, whether that makes sense or not.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { type FileView, pointersOf } from "../../../core/inspect/views.ts";
import { grouped, quote } from "../../../core/text/mod.ts";
import { classes, Toggle } from "../../ui/widgets.tsx";
import { DIRECT_POINTERS, INDEX_POINTERS } from "../geometry.ts";
import { type BlockMap, blockOfInode } from "./block_map.ts";
import { colourOf } from "./painter.ts";

const NO_BLOCK = -1;

/** The index block has as many entries in a row as the inode has pointers. */
const ROW = DIRECT_POINTERS + 1;

/** Of more entries than a row holds, these are shown at first. */
const FOLDED = { first: 7, last: 2 };

interface TreeProps {
  file: FileView;
  map: BlockMap;
  block: number | undefined;
  onPick: (block: number) => void;
}

export function InodeTree(tree: TreeProps): JSX.Element {
  const { file: { inode, name, length, indirect, isDeleted }, map } = tree;
  const pointers = pointersOf(tree.file);
  const direct = Array.from({ length: DIRECT_POINTERS }, (_, slot) => pointers[slot] ?? NO_BLOCK);
  const entries = pointers.slice(DIRECT_POINTERS);
  const hasIndex = entries.length > 0 || map.canHoldData(indirect);
  const digits = Math.max(2, ...[...pointers, indirect].map((pointer) => String(pointer).length));
  return (
    <section class="inode-tree" aria-label="Inode and blocks" tabIndex={0}>
      <div style={`--digits:${digits}`}>
        <div class="row wrap node-head">
          <h2>Inode {inode}, {isDeleted ? "deleted but still open" : quote(name)}</h2>
          <span class="length">
            length <b>{grouped(length)}</b>
          </span>
          <span class="push">
            in block <Block {...tree} target={blockOfInode(inode)} label="The inode's block" />
          </span>
        </div>
        <div class="slot-kinds muted" aria-hidden="true">
          <span>direct</span>
          <span>indirect</span>
        </div>
        <ol class="slots of-inode" aria-label="Pointers of the inode">
          {direct.map((target, slot) => (
            <Pointer key={slot} slot={slot} target={target}>
              <Block {...tree} target={target} label={`Direct pointer ${slot}`} />
            </Pointer>
          ))}
          <Pointer target={indirect}>
            {!hasIndex && <Block {...tree} target={indirect} label="Indirect pointer" />}
          </Pointer>
        </ol>
        {hasIndex && <IndexBlock key={inode} {...tree} entries={entries} />}
      </div>
    </section>
  );
}

function IndexBlock({ entries, ...tree }: TreeProps & { entries: number[] }): JSX.Element {
  const showsAll = useSignal(false);
  const pointers = entries.map((target, slot) => (
    <Pointer key={slot} slot={slot} target={target}>
      <Block {...tree} target={target} label={`Index entry ${slot}`} />
    </Pointer>
  ));
  // A fold must not hide what is wrong.
  const isSound = (target: number) => tree.map.canHoldData(target) && !tree.map.isFaulty(target);
  const middle = entries.slice(FOLDED.first, -FOLDED.last);
  const canFold = entries.length > ROW && middle.every(isSound);
  if (canFold && !showsAll.value) {
    const span = ROW - FOLDED.first - FOLDED.last;
    pointers.splice(FOLDED.first, middle.length, <Gap key="gap" span={span}>{middle.length} more</Gap>);
  } else if (entries.length % ROW > 0 || entries.length === 0) {
    pointers.push(<Gap key="rest" span={ROW - entries.length % ROW} />);
  }
  return (
    <>
      <div class="row wrap node-head">
        <h3>Index block</h3>
        <span class="muted">{entries.length} of {INDEX_POINTERS} entries</span>
        {canFold && <Toggle label="Show all" look="quiet" isOn={showsAll} />}
        <span class="push">
          <Block {...tree} target={tree.file.indirect} label="Indirect pointer" />
        </span>
      </div>
      <ol class="slots" aria-label="Entries of the index block">{pointers}</ol>
    </>
  );
}

/** A slot with its value, and the arrow from it to `children`. */
function Pointer(
  { slot, target, children }: { slot?: number; target: number; children: ComponentChildren },
): JSX.Element {
  return (
    <li class={classes(target === NO_BLOCK && "muted")}>
      <span class="slot">
        <small class="muted" aria-hidden="true">{slot}</small>
        <span class="value">{target}</span>
      </span>
      {target !== NO_BLOCK && <i class="arrow" />}
      {target !== NO_BLOCK && children}
    </li>
  );
}

function Gap({ span, children }: { span: number; children?: ComponentChildren }): JSX.Element {
  return (
    <li class="gap muted" style={`grid-column:span ${span}`} aria-hidden={!children}>
      <span class="slot">{children && <>… {children} …</>}</span>
    </li>
  );
}

/** It has the colour that it has on the map. */
function Block(
  { map, block, onPick, target, label }: TreeProps & { target: number; label: string },
): JSX.Element {
  if (target < 0 || target >= map.length) {
    const problem = `${label}: the disk has no block ${target}`;
    return <span class="pointer missing" role="img" aria-label={problem} title={problem}>?</span>;
  }
  const look = { role: map.roleOf(target), owner: map.ownerOf(target) };
  return (
    <button
      type="button"
      class={classes("pointer", look.role === "index" && "index", map.isFaulty(target) && "faulty")}
      style={`--colour:light-dark(${colourOf(look, false)},${colourOf(look, true)})`}
      aria-label={`${label}: block ${target}`}
      aria-pressed={target === block}
      title={map.describe(target)}
      onClick={() => onPick(target)}
    >
      {target}
    </button>
  );
}
