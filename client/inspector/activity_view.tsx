// Activity: everyone's system calls, the newest first.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { escapeLine, plural, ranges } from "../../core/text/mod.ts";
import { Avatar, Button, classes, Empty, Toggle } from "../ui/widgets.tsx";
import { type Filter, picksCall } from "./filter.ts";
import { useCalm } from "./hooks.ts";
import type { LoggedCall, Model } from "./model.ts";

const MOST_ROWS = 100;

interface ActivityProps {
  model: Model;
  filter: Filter;
  onGoTo?: (step: number) => void;
}

export function ActivityView({ model, filter, onGoTo }: ActivityProps): JSX.Element {
  const [paused, setHeld] = useState<LoggedCall[]>();
  const onlyFailures = useSignal(false);
  const marks = model.marks.value;
  const calm = useCalm(model.calls);
  const [latest, held] = marks ? [model.calls.value] : [calm, paused];
  const togglePause = () => setHeld(held ? undefined : latest);
  const calls = (held ?? latest)
    .filter((call) => (call.error || !onlyFailures.value) && picksCall(filter, call))
    .slice(-MOST_ROWS).reverse();

  return (
    <div class="activity">
      <div class="row toolbar">
        <p class="clip">
          <b>System calls</b>
          <span class="muted optional">, {held ? "paused" : "newest first"}</span>
        </p>
        <Toggle label="Failures" look="push" isOn={onlyFailures} />
        {!marks && <Button label="Pause" icon="pause" look="folds" pressed={!!held} onClick={togglePause} />}
      </div>
      <div class="listing sheet" tabIndex={0} role="group" aria-label="System calls">
        <ol>
          {calls.map((call) => (
            <Call key={call.step} call={call} isMarked={marks?.steps.includes(call.step!)} onGoTo={onGoTo} />
          ))}
        </ol>
        {calls.length === 0 && (
          <Empty title={latest.length > 0 ? "No recent call matches" : "No calls yet"}>
            {!marks && "Everyone's calls appear here as they happen."}
          </Empty>
        )}
      </div>
    </div>
  );
}

function Touched(
  { verb, blocks, total }: { verb: string; blocks: number[]; total?: number },
): JSX.Element | null {
  if (blocks.length === 0) return null;
  return (
    <span>
      {verb} <code>{ranges(blocks.toSorted((a, b) => a - b), 4, total)}</code>
    </span>
  );
}

function Call(
  { call, isMarked, onGoTo }: { call: LoggedCall; isMarked?: boolean; onGoTo?(step: number): void },
): JSX.Element {
  const { step, tid, by, value, error, read, written, totals, skipped = 0 } = call;
  return useMemo(() => (
    <li class={classes("call", isMarked && "changed")} onClick={() => onGoTo?.(step!)}>
      <button type="button" class="step muted" aria-label={`Go to step ${step}`}>{step}</button>
      <span class="row who">
        <Avatar tid={tid} />
        <span class="clip">{escapeLine(by)}</span>
      </span>
      <span class="what">
        <code>
          {escapeLine(call.call)} <span class="muted">=</span> <b>{value}</b>
        </code>
        {error && (
          <span class="reason">
            <b>{error.code}</b> {escapeLine(error.message)}
          </span>
        )}
      </span>
      <span class="blocks muted">
        <Touched verb="read" blocks={read} total={totals?.read} />
        <Touched verb="wrote" blocks={written} total={totals?.written} />
      </span>
      {skipped > 0 && <span class="skipped muted">{plural(skipped, "call")} not shown</span>}
    </li>
  ), [call, isMarked]);
}
