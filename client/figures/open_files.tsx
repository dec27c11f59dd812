// The Open files drawing as a figure. It has the boxes of the view in the same places, and arrows between them.

import type { JSX } from "preact";
import type { Model } from "../inspector/model.ts";
import { layOutToFit, middleOf } from "../inspector/open_files/layout.ts";
import type { Scene } from "../inspector/open_files/scene.ts";
import { MOST_BYTES_SHOWN } from "../inspector/open_files/seek_bar.tsx";
import {
  type Column,
  EM,
  ENTRIES,
  entryCard,
  fileCard,
  FILES,
  inkOf,
  SMALL,
  threadCard,
  THREADS,
  WAITING,
  yOf,
} from "./open_files_cards.tsx";
import { COLOURS, type Figure, Label } from "./svg.tsx";

const WIDTH = 54 * EM;

export async function openFilesFigure(scene: Scene, model: Model): Promise<Figure> {
  const { metrics, threads, entries, files, links, height } = layOutToFit(scene);
  const contents = await Promise.all(
    files.map(({ item: { file } }) =>
      file.length <= MOST_BYTES_SHOWN ? model.probe.peek(file.name) : undefined
    ),
  );
  const middleOfFile = new Map(files.map((box) => [box.item.file.inode, middleOf(box)]));
  const headOf = new Map(
    threads.map(({ item, top }) => [item.thread.tid, top + (metrics.head || metrics.row) / 2]),
  );
  const headings = [
    [THREADS, "Threads", "descriptor tables"],
    [ENTRIES, "File table", "one entry for each open"],
    [FILES, "Inodes", "one for each file"],
  ] as const;
  const content = [
    ...headings.flatMap(([{ left }, title, note]) => [
      <Label key={title} x={left} y={1.3 * EM} size={EM} text={title} isBold />,
      <Label key={note} x={left} y={2.5 * EM} size={SMALL} text={note} colour={COLOURS.muted} />,
    ]),
    ...links.map(({ tid, from, to }) => arrow([THREADS, from], [ENTRIES, to], inkOf(tid))),
    ...entries.map((box) =>
      arrow(
        [ENTRIES, middleOf(box)],
        [FILES, middleOfFile.get(box.item.inode)!],
        inkOf(box.item.holders[0].thread.tid),
      )
    ),
    ...threads.flatMap(({ item: { thread }, top, height }) =>
      (thread.waiting?.on ?? []).flatMap((tid) => headOf.get(tid) ?? []).map((to) =>
        waitArrow(top + height - 1, to)
      )
    ),
    ...threads.map((box) => threadCard(box, metrics)),
    ...entries.map((box) => entryCard(box, metrics)),
    ...files.map((box, i) => fileCard(box, { metrics, bytes: contents[i] })),
  ];
  return { width: WIDTH, height: Math.ceil(yOf(height + 1)), title: "Open files", content };
}

function arrow([start, from]: [Column, number], [end, to]: [Column, number], colour: string): JSX.Element {
  const [left, right] = [start.left + start.width, end.left - 10];
  const middle = (left + right) / 2;
  const curve = `M${left} ${yOf(from)}C${middle} ${yOf(from)} ${middle} ${yOf(to)} ${right} ${yOf(to)}`;
  return (
    <g>
      <path d={curve} fill="none" stroke={colour} stroke-width={3} />
      <path d={`M${end.left} ${yOf(to)}l-13 -7v14z`} fill={colour} />
    </g>
  );
}

function waitArrow(from: number, to: number): JSX.Element {
  const curve = `M${THREADS.left} ${yOf(from)}C0 ${yOf(from)} 0 ${yOf(to)} ${THREADS.left - 10} ${yOf(to)}`;
  return (
    <g>
      <path d={curve} fill="none" stroke={WAITING.ink} stroke-width={3} stroke-dasharray="8 6" />
      <path d={`M${THREADS.left} ${yOf(to)}l-13 -7v14z`} fill={WAITING.ink} />
    </g>
  );
}
