// The Open files drawing as a figure. It has the boxes of the view in the same places, and arrows between them.

import type { JSX } from "preact";
import type { Model } from "../inspector/model.ts";
import { factsOf, kindOf, numeral, roleOf } from "../inspector/open_files/labels.ts";
import {
  type Box,
  lanesOf,
  layOutToFit,
  type Metrics,
  middleOf,
  waitingHeight,
} from "../inspector/open_files/layout.ts";
import {
  isTerminal,
  type Scene,
  type SceneEntry,
  type SceneTarget,
  type SceneThread,
} from "../inspector/open_files/scene.ts";
import { glyphOf, MOST_BYTES_SHOWN, placesOn } from "../inspector/open_files/seek_bar.tsx";
import { hueOf } from "../ui/widgets.tsx";
import { COLOURS, type Figure, Label, line, ON_COLOUR, plainColour, widthOf } from "./svg.tsx";

/** The pixels of one em of the layout. */
const EM = 24;
const SMALL = 0.8 * EM;
const PAD = 0.6 * EM;
const TOP = 3.6 * EM;
const WIDTH = 54 * EM;

const THREADS = { left: 2 * EM, width: 14 * EM };
const ENTRIES = { left: 20 * EM, width: 12 * EM };
const FILES = { left: 36 * EM, width: 17 * EM };
type FigureColumn = typeof THREADS;

const WAITING = { ink: "#835200", tint: "#fdf2d9" };

/** Between a file's end and a pointer past it. */
const GAP = { fill: "none", stroke: COLOURS.border, "stroke-dasharray": "4 3" };

/** The kinds of text. */
const TITLE = { size: EM, isBold: true };
const NOTE = { size: SMALL, colour: COLOURS.muted };
const FLAG = { size: SMALL, ...ON_COLOUR };
const BYTE = { size: 0.9 * EM, anchor: "middle", font: "mono" } as const;

const inkOf = (tid: number) => plainColour(`oklch(0.5 0.15 ${hueOf(tid)})`);
const inkOfEntry = ({ holders }: SceneEntry) => inkOf(holders[0].thread.tid);
const tintOf = (tid: number) => plainColour(`oklch(0.95 0.025 ${hueOf(tid)})`);
const yOf = (em: number) => TOP + em * EM;

export async function openFilesFigure(scene: Scene, model: Model): Promise<Figure> {
  const { metrics, threads, entries, targets, links, height } = layOutToFit(scene);
  const contents = await Promise.all(
    targets.map(({ item: { file } }) =>
      file && !file.isDeleted && file.length <= MOST_BYTES_SHOWN ? model.probe.peek(file.name) : undefined
    ),
  );
  const middleOfTarget = new Map(targets.map((box) => [box.item, middleOf(box)]));
  const headOf = new Map(
    threads.map(({ item, top }) => [item.thread.tid, top + (metrics.head || metrics.row) / 2]),
  );
  const content = [
    heading(THREADS, "Threads", "descriptor tables"),
    heading(ENTRIES, "File table", "one entry for each open"),
    heading(FILES, "Inodes", "one for each file"),
    links.map(({ tid, from, to }) => arrow([THREADS, from], [ENTRIES, to], inkOf(tid))),
    entries.map((box) =>
      arrow([ENTRIES, middleOf(box)], [FILES, middleOfTarget.get(box.item.target)!], inkOfEntry(box.item))
    ),
    threads.map(({ item: { thread }, top, height }) =>
      thread.waiting?.on.map((tid) => headOf.has(tid) && waitArrow(top + height - 1, headOf.get(tid)!))
    ),
    threads.map((box) => threadCard(box, metrics)),
    entries.map((box) => entryCard(box, metrics)),
    targets.map((box, i) => targetCard(box, metrics, contents[i])),
  ];
  return { width: WIDTH, height: Math.ceil(yOf(height + 1)), title: "Open files", content };
}

function heading({ left }: FigureColumn, title: string, note: string): JSX.Element {
  return (
    <>
      <Label x={left} y={1.3 * EM} text={title} {...TITLE} />
      <Label x={left} y={2.5 * EM} text={note} {...NOTE} />
    </>
  );
}

function arrow(
  [start, from]: [FigureColumn, number],
  [end, to]: [FigureColumn, number],
  colour: string,
): JSX.Element {
  const [left, right] = [start.left + start.width, end.left - 10];
  const middle = (left + right) / 2;
  const curve = `M${left} ${yOf(from)}C${middle} ${yOf(from)} ${middle} ${yOf(to)} ${right} ${yOf(to)}`;
  return withTip(curve, { x: end.left, y: yOf(to), colour });
}

function waitArrow(from: number, to: number): JSX.Element {
  const curve = `M${THREADS.left} ${yOf(from)}C0 ${yOf(from)} 0 ${yOf(to)} ${THREADS.left - 10} ${yOf(to)}`;
  return withTip(curve, { x: THREADS.left, y: yOf(to), colour: WAITING.ink }, "8 6");
}

function withTip(curve: string, tip: { x: number; y: number; colour: string }, dashes?: string): JSX.Element {
  return (
    <g>
      <path d={curve} fill="none" stroke={tip.colour} stroke-width={3} stroke-dasharray={dashes} />
      <path d={`M${tip.x} ${tip.y}l-13 -7v14z`} fill={tip.colour} />
    </g>
  );
}

function frame({ left, width }: FigureColumn, box: Omit<Box<unknown>, "item">, fill = "none"): JSX.Element {
  const place = { x: left, y: yOf(box.top), width, height: box.height * EM, rx: 6 };
  return (
    <rect {...place} fill={fill} stroke={fill === "none" ? COLOURS.border : undefined} stroke-width={1.5} />
  );
}

function insideOf({ left, width }: FigureColumn): FigureColumn & { right: number } {
  return { left: left + PAD, right: left + width - PAD, width: width - 2 * PAD };
}

function threadCard(box: Box<SceneThread>, { head, row }: Metrics): JSX.Element {
  const { item: { thread, descriptors }, top, height } = box;
  const { tid, pid, name, away, waiting } = thread;
  const { left, right, width } = insideOf(THREADS);
  const besideFd = width - 5.5 * EM;
  const yOfRow = (i: number) => yOf(top + head + (i + 0.5) * row);
  const title = head
    ? { y: yOf(top + 1.05), width, text: name }
    : { y: yOfRow(0), width: besideFd, text: `${tid} ${name}` };
  const about = `thread ${tid}${pid >= 0 ? `, child of ${pid}` : ""}${away ? ", away" : ""}`;
  const wait = { item: waiting, top: top + height - waitingHeight(thread), height: waitingHeight(thread) };
  const inWait = { x: left, y: yOf(middleOf(wait)), width, size: SMALL, colour: WAITING.ink };
  return (
    <g>
      {frame(THREADS, { top, height: head || row }, tintOf(tid))}
      {waiting && frame(THREADS, wait, WAITING.tint)}
      {frame(THREADS, box)}
      <Label x={left} {...title} colour={inkOf(tid)} {...TITLE} />
      {head > 0 && <Label x={left} y={yOf(top + 2.25)} width={width} text={about} {...NOTE} />}
      {descriptors.map(({ fd, entry }, i) => {
        const kind = kindOf({ fd, entry });
        return (
          <g key={fd}>
            {entry && (head > 0 || i > 0) && (
              <Label x={left} y={yOfRow(i)} width={besideFd} text={entry.target.name} font="mono" {...NOTE} />
            )}
            <Label
              x={right}
              y={yOfRow(i)}
              text={`${kind} ${fd}`}
              anchor="end"
              font="mono"
              {...kind === "fd" ? { size: EM } : NOTE}
            />
          </g>
        );
      })}
      {descriptors.length === 0 && head > 0 && (
        <Label
          x={left}
          y={yOfRow(0)}
          text="no open files"
          {...NOTE}
        />
      )}
      {waiting && <Label text={`waits in ${waiting.what}`} {...inWait} />}
    </g>
  );
}

function entryCard(box: Box<SceneEntry>, { head }: Metrics): JSX.Element {
  const { id, mode, seekPtr, count } = box.item;
  const { left, right } = insideOf(ENTRIES);
  const firstLine = head ? { y: yOf(box.top + 1.15), size: EM } : { y: yOf(middleOf(box)), size: SMALL };
  const seek = seekPtr === undefined ? roleOf(box.item) : `seek ${numeral(seekPtr)}`;
  if (isTerminal(box.item)) {
    return (
      <g>
        {frame(ENTRIES, box)}
        <Label x={left} {...firstLine} y={yOf(middleOf(box))} text={seek} />
      </g>
    );
  }
  return (
    <g>
      {frame(ENTRIES, box)}
      <Label x={left} {...firstLine} text={`#${id} ${mode}`} font="mono" colour={inkOfEntry(box.item)} />
      <Label
        x={right}
        {...firstLine}
        text={head ? `count ${numeral(count)}` : `${seek} ×${numeral(count)}`}
        anchor="end"
      />
      {head > 0 && (
        <Label
          x={left}
          y={yOf(box.top + 2.75)}
          text={seek}
          {...seekPtr === undefined ? { size: EM } : { size: 1.2 * EM, isBold: true }}
        />
      )}
    </g>
  );
}

function targetCard(box: Box<SceneTarget>, metrics: Metrics, bytes?: Uint8Array): JSX.Element {
  const { item: { name, file, pipe, entries }, top } = box;
  const { kind, size, count } = factsOf(box.item);
  const { end, pointers } = file ? placesOn(file, entries) : { end: 1, pointers: [] };
  const { left, right, width } = insideOf(FILES);
  const isLabelled = lanesOf(box.item, metrics) > 0;
  const [first, second, bar] = (metrics.head ? [1.15, 2.5, 3.6] : [0.8, 1.9, 2.7]).map((em) => yOf(top + em));
  const barHeight = (metrics.head ? 1.7 : 0.4) * EM;
  const cell = end * width / (file?.length ?? 1);
  return (
    <g>
      {frame(FILES, box)}
      <Label x={left} y={first} width={width - 5 * EM} text={name} font="mono" {...TITLE} />
      <Label x={right} y={first} text={kind} anchor="end" {...NOTE} />
      <Label x={left} y={second} text={size} {...NOTE} />
      {count && <Label x={right} y={second} text={`count ${count}`} anchor="end" {...NOTE} />}
      {(file || pipe) && <rect x={left} y={bar} width={end * width} height={barHeight} fill={COLOURS.well} />}
      {end < 1 && (
        <rect x={left + end * width} y={bar} width={(1 - end) * width} height={barHeight} {...GAP} />
      )}
      {pipe && metrics.head > 0 && (
        <Label
          x={left + PAD}
          y={bar + barHeight / 2}
          width={width - PAD}
          text={pipe.start}
          size={BYTE.size}
          font="mono"
        />
      )}
      {isLabelled && Array.from(bytes ?? [], (byte, i) => (
        <g key={i}>
          {i > 0 && line(`M${left + i * cell} ${bar}v${barHeight}`, COLOURS.paper, 1.5)}
          <Label x={left + (i + 0.5) * cell} y={bar + barHeight / 2} text={glyphOf(byte)} {...BYTE} />
        </g>
      ))}
      {pointers.map(({ entry, at: share, label: text }, lane) => {
        const [x, ink] = [left + share * width, inkOfEntry(entry)];
        const bottom = bar + barHeight + (isLabelled ? (lane + 1) * metrics.lane * EM : 0);
        const flag = widthOf(text, FLAG) + PAD;
        const start = share > 0.5 ? x - flag : x;
        return (
          <g key={entry.id}>
            {line(`M${x} ${bar - 4}V${bottom}`, ink, 3)}
            {isLabelled && <rect x={start} y={bottom - 1.2 * EM} width={flag} height={1.2 * EM} fill={ink} />}
            {isLabelled && <Label x={start + flag / 2} y={bottom - 0.6 * EM} text={text} {...FLAG} />}
          </g>
        );
      }).reverse()}
    </g>
  );
}
