// The three kinds of box in the Open files view.

import type { ComponentChildren, JSX } from "preact";
import { escapeLine, some } from "../../../core/text/mod.ts";
import { Avatar, classes, Icon, tinted } from "../../ui/widgets.tsx";
import type { Model } from "../model.ts";
import { factsOf, kindOf, numeral, roleOf } from "./labels.ts";
import { type Box, type Metrics, waitingHeight } from "./layout.ts";
import { isTerminal, keyOf, type SceneEntry, type SceneTarget, type SceneThread } from "./scene.ts";
import { SeekBar } from "./seek_bar.tsx";

/** What every box needs to know of the view around it. */
export interface Backdrop {
  model: Model;
  metrics: Metrics;
  own: number[];
  lit?: Set<string>;
  pinned?: string;
}

const MODES: Record<string, string> = {
  "r": "read",
  "r+": "read and write",
  "w": "write",
  "w+": "read and write",
  "wx": "write a new file",
  "a": "append",
  "a+": "read and append",
};

function placed({ top, height }: Box<unknown>): string {
  return `top:${top.toFixed(2)}em;height:${height.toFixed(2)}em;`;
}

/** Something to point at. The view listens for all of them, by their `data-part`. */
function Part(
  props: { part: string; backdrop: Backdrop; look: string; style?: string; children: ComponentChildren },
): JSX.Element {
  const { part, backdrop, look, style, children } = props;
  const isChanged = backdrop.model.marks.value?.parts.has(part);
  const looks = classes(look, backdrop.lit?.has(part) && "lit", isChanged && "changed");
  return (
    <button
      type="button"
      class={looks}
      style={style}
      data-part={part}
      aria-pressed={backdrop.pinned === part}
    >
      {children}
    </button>
  );
}

export function ThreadCard({ box, backdrop }: { box: Box<SceneThread>; backdrop: Backdrop }): JSX.Element {
  const { thread, descriptors } = box.item;
  const { tid, pid, away, waiting } = thread;
  const isLit = backdrop.lit?.has(keyOf.thread(tid));
  return (
    <div class={classes("card thread", isLit && "lit", away && "away")} style={placed(box) + tinted(tid)}>
      <Part part={keyOf.thread(tid)} backdrop={backdrop} look="row thread-head">
        <Avatar tid={tid} away={away} />
        <span class="thread-title">
          <span class="thread-name">
            <b class="clip">{escapeLine(thread.name)}</b>
            {away
              ? <span class="tag warning">away</span>
              : backdrop.own.includes(tid) && <span class="tag own">you</span>}
          </span>
          <small class="clip">{pid >= 0 ? `child of ${pid}` : `thread ${tid}`}</small>
        </span>
      </Part>
      <div>
        {descriptors.map(({ fd, entry }) => {
          const kind = kindOf({ fd, entry });
          const look = classes("row descriptor", !entry && "closed", kind !== "fd" && "muted");
          return (
            <Part key={fd} part={keyOf.descriptor(tid, fd)} backdrop={backdrop} look={look}>
              <span class="clip muted file-name">{escapeLine(entry?.target.name ?? "")}</span>
              <span class="fd">
                <small>{kind}</small> {fd}
              </span>
            </Part>
          );
        })}
        {descriptors.length === 0 && <small class="row descriptor none clip">no open files</small>}
      </div>
      {waiting && (
        <div class="waiting warning" style={`height:${waitingHeight(thread)}em`}>
          <Icon name="wait" />
          <code class="clip">{escapeLine(waiting.what)}</code>
          {waiting.on.length > 0 && <span class="clip">waits for {briefly(waiting, backdrop.model)}</span>}
        </div>
      )}
    </div>
  );
}

/** A card has room for one name, or for a few numbers. On a phone the name is hidden. */
function briefly({ on: tids, count }: { on: number[]; count: number }, model: Model): ComponentChildren {
  if (count > 1) return some(tids.map(String), 3, count);
  const name = escapeLine(model.threads.value.get(tids[0])?.name ?? "thread");
  return [<span key="name" class="awaited">{name}</span>, ` (${tids[0]})`];
}

export function EntryCard({ box, backdrop }: { box: Box<SceneEntry>; backdrop: Backdrop }): JSX.Element {
  const { id, mode, seekPtr, count, holders } = box.item;
  const isCounted = !isTerminal(box.item);
  const tids = [...new Set(holders.map(({ thread }) => thread.tid))];
  return (
    <Part
      part={keyOf.entry(id)}
      backdrop={backdrop}
      look={classes("card entry", isCounted && count > 1 && "shared")}
      style={placed(box) + tinted(tids[0])}
    >
      <span class="stripe">{tids.slice(0, 6).map((tid) => <i key={tid} style={tinted(tid)} />)}</span>
      {isCounted && <span class="clip entry-id">#{id}</span>}
      {isCounted && <span class="mode" title={`Mode ${mode}: ${MODES[mode]}`}>{mode}</span>}
      {seekPtr === undefined ? <span class="clip role">{roleOf(box.item)}</span> : (
        <span class="seek">
          <small>seek</small> <b>{numeral(seekPtr)}</b>
        </span>
      )}
      {isCounted && (
        <span class="count">
          <small>count</small> {numeral(count)}
        </span>
      )}
    </Part>
  );
}

export function TargetCard({ box, backdrop }: { box: Box<SceneTarget>; backdrop: Backdrop }): JSX.Element {
  const { key, name, file, pipe } = box.item;
  const { kind, size, count } = factsOf(box.item);
  const look = classes("card inode", !file && (pipe ? "pipe" : "device"), file?.isDeleted && "deleted");
  return (
    <Part part={key} backdrop={backdrop} look={look} style={placed(box)}>
      <span class="inode-title">
        <b class="clip">{escapeLine(name)}</b>
        <small class="number">{kind}</small>
        <small class="length">{size}</small>
        {count && (
          <small class="count">
            <span>count</span> {count}
          </small>
        )}
      </span>
      {file && <SeekBar item={box.item} file={file} {...backdrop} />}
      {pipe && <span class={classes("bar unread", pipe.unread === 0 && "hollow")}>{pipe.start}</span>}
    </Part>
  );
}
