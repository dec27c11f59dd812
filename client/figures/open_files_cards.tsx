// The three kinds of box in the figure of Open files, and the columns that they stand in.

import type { JSX } from "preact";
import { grouped, plural } from "../../core/text/mod.ts";
import { type Box, lanesOf, type Metrics, middleOf, waitingHeight } from "../inspector/open_files/layout.ts";
import type { SceneEntry, SceneFile, SceneThread } from "../inspector/open_files/scene.ts";
import { glyphOf } from "../inspector/open_files/seek_bar.tsx";
import { hueOf } from "../ui/widgets.tsx";
import { COLOURS, Label, plainColour, widthOf } from "./svg.tsx";

/** The pixels of one em of the layout. */
export const EM = 24;
export const SMALL = 0.8 * EM;
const PAD = 0.6 * EM;
const TOP = 3.6 * EM;

export const THREADS = { left: 2 * EM, width: 14 * EM };
export const ENTRIES = { left: 20 * EM, width: 12 * EM };
export const FILES = { left: 36 * EM, width: 17 * EM };
export type Column = typeof THREADS;

export const WAITING = { ink: "#835200", tint: "#fdf2d9" };

export const inkOf = (tid: number) => plainColour(`oklch(0.5 0.15 ${hueOf(tid)})`);
const tintOf = (tid: number) => plainColour(`oklch(0.95 0.025 ${hueOf(tid)})`);
export const yOf = (em: number) => TOP + em * EM;

function frame(
  { left, width }: Column,
  { top, height }: Omit<Box<unknown>, "item">,
  fill = "none",
): JSX.Element {
  const stroke = fill === "none" ? COLOURS.border : undefined;
  return (
    <rect
      x={left}
      y={yOf(top)}
      width={width}
      height={height * EM}
      rx={6}
      fill={fill}
      stroke={stroke}
      stroke-width={1.5}
    />
  );
}

export function threadCard(box: Box<SceneThread>, { head, row }: Metrics): JSX.Element {
  const { item: { thread, descriptors }, top, height } = box;
  const { tid, pid, name, away, waiting } = thread;
  const [left, right, width] = [
    THREADS.left + PAD,
    THREADS.left + THREADS.width - PAD,
    THREADS.width - 2 * PAD,
  ];
  const about = `thread ${tid}${pid >= 0 ? `, child of ${pid}` : ""}${away ? ", away" : ""}`;
  const wait = { top: top + height - waitingHeight(thread), height: waitingHeight(thread) };
  return (
    <g>
      {frame(THREADS, { top, height: head || row }, tintOf(tid))}
      {waiting && frame(THREADS, wait, WAITING.tint)}
      {frame(THREADS, box)}
      <Label
        x={left}
        y={yOf(top + (head ? 1.05 : row / 2))}
        size={EM}
        width={head ? width : width - 4 * EM}
        text={head ? name : `${tid} ${name}`}
        colour={inkOf(tid)}
        isBold
      />
      {head > 0 && (
        <Label x={left} y={yOf(top + 2.25)} size={SMALL} width={width} text={about} colour={COLOURS.muted} />
      )}
      {descriptors.map(({ fd, entry }, i) => {
        const y = yOf(top + head + (i + 0.5) * row);
        return (
          <g key={fd}>
            {(head > 0 || i > 0) && (
              <Label
                x={left}
                y={y}
                size={SMALL}
                width={width - 4 * EM}
                text={entry.file.name}
                font="mono"
                colour={COLOURS.muted}
              />
            )}
            <Label x={right} y={y} size={EM} text={`fd ${fd}`} anchor="end" font="mono" />
          </g>
        );
      })}
      {descriptors.length === 0 && head > 0 && (
        <Label
          x={left}
          y={yOf(top + head + row / 2)}
          size={SMALL}
          text="no open files"
          colour={COLOURS.muted}
        />
      )}
      {waiting && (
        <Label
          x={left}
          y={yOf(middleOf({ ...wait, item: 0 }))}
          size={SMALL}
          width={width}
          text={`waits in ${waiting.what}`}
          colour={WAITING.ink}
        />
      )}
    </g>
  );
}

export function entryCard(box: Box<SceneEntry>, { head }: Metrics): JSX.Element {
  const { id, mode, seekPtr, count, holders } = box.item;
  const [left, right] = [ENTRIES.left + PAD, ENTRIES.left + ENTRIES.width - PAD];
  const [first, size] = head ? [yOf(box.top + 1.15), EM] : [yOf(middleOf(box)), SMALL];
  const seek = `seek ${grouped(seekPtr)}`;
  return (
    <g>
      {frame(ENTRIES, box)}
      <Label
        x={left}
        y={first}
        size={size}
        text={`#${id} ${mode}`}
        font="mono"
        colour={inkOf(holders[0].thread.tid)}
      />
      <Label
        x={right}
        y={first}
        size={size}
        anchor="end"
        text={head ? `count ${count}` : `${seek} ×${count}`}
      />
      {head > 0 && <Label x={left} y={yOf(box.top + 2.75)} size={1.2 * EM} text={seek} isBold />}
    </g>
  );
}

export function fileCard(
  box: Box<SceneFile>,
  { metrics, bytes }: { metrics: Metrics; bytes?: Uint8Array },
): JSX.Element {
  const { item: { file: { name, inode, length, count }, entries }, top } = box;
  const [left, width] = [FILES.left + PAD, FILES.width - 2 * PAD];
  const isLabelled = lanesOf(box.item, metrics) > 0;
  const bar = metrics.head
    ? { top: yOf(top + 3.6), height: 1.7 * EM }
    : { top: yOf(top + 2.7), height: 0.4 * EM };
  const [first, second] = metrics.head ? [1.15, 2.5] : [0.8, 1.9];
  const cell = width / length;
  return (
    <g>
      {frame(FILES, box)}
      <Label x={left} y={yOf(top + first)} size={EM} width={width - 5 * EM} text={name} font="mono" isBold />
      <Label
        x={left + width}
        y={yOf(top + first)}
        size={SMALL}
        text={`inode ${inode}`}
        anchor="end"
        colour={COLOURS.muted}
      />
      <Label
        x={left}
        y={yOf(top + second)}
        size={SMALL}
        text={plural(length, "byte")}
        colour={COLOURS.muted}
      />
      <Label
        x={left + width}
        y={yOf(top + second)}
        size={SMALL}
        text={`count ${count}`}
        anchor="end"
        colour={COLOURS.muted}
      />
      <rect x={left} y={bar.top} width={width} height={bar.height} fill={COLOURS.well} />
      {isLabelled && Array.from(bytes ?? [], (byte, i) => (
        <g key={i}>
          {i > 0 && (
            <path
              d={`M${left + i * cell} ${bar.top}v${bar.height}`}
              stroke={COLOURS.paper}
              stroke-width={1.5}
            />
          )}
          <Label
            x={left + (i + 0.5) * cell}
            y={bar.top + bar.height / 2}
            size={0.9 * EM}
            text={glyphOf(byte)}
            anchor="middle"
            font="mono"
          />
        </g>
      ))}
      {entries.map(({ id, seekPtr, holders }, lane) => {
        const share = length === 0 ? 0 : Math.min(1, seekPtr / length);
        const [x, ink] = [left + share * width, inkOf(holders[0].thread.tid)];
        const bottom = bar.top + bar.height + (isLabelled ? (lane + 1) * metrics.lane * EM : 0);
        const text = `#${id} at ${grouped(seekPtr)}`;
        const flag = widthOf(text, { size: SMALL, isBold: true }) + PAD;
        const start = share > 0.5 ? x - flag : x;
        return (
          <g key={id}>
            <path d={`M${x} ${bar.top - 4}V${bottom}`} stroke={ink} stroke-width={3} />
            {isLabelled && <rect x={start} y={bottom - 1.2 * EM} width={flag} height={1.2 * EM} fill={ink} />}
            {isLabelled && (
              <Label
                x={start + flag / 2}
                y={bottom - 0.6 * EM}
                size={SMALL}
                text={text}
                anchor="middle"
                colour={COLOURS.paper}
                isBold
              />
            )}
          </g>
        );
      }).reverse()}
    </g>
  );
}
