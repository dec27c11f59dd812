// Activity: everyone's system calls, the newest first.

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { escapeLine, plural, ranges } from "../../core/text/mod.ts";
import { Avatar, Button, classes, Empty } from "../ui/widgets.tsx";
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
  const [onlyFailures, setOnlyFailures] = useState(false);
  const marks = model.marks.value;
  const calm = useCalm(model.calls);
  const [latest, held] = marks ? [model.calls.value] : [calm, paused];
  const calls = (held ?? latest)
    .filter((call) => (call.error || !onlyFailures) && picksCall(filter, call))
    .slice(-MOST_ROWS).reverse();

  return (
    <div class="activity">
      <div class="row toolbar">
        <p class="clip">
          <b>System calls</b>
          <span class="muted">, {held ? "paused" : "newest first"}</span>
        </p>
        <Button
          label="Failures"
          look="push"
          pressed={onlyFailures}
          onClick={() => setOnlyFailures(!onlyFailures)}
        />
        {!marks && (
          <Button
            label="Pause"
            icon="pause"
            look="folds"
            pressed={!!held}
            onClick={() => setHeld(held ? undefined : latest)}
          />
        )}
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

function inBrief(blocks: number[], total?: number): string {
  return ranges(blocks.toSorted((a, b) => a - b), 4, total);
}

function Call(
  { call, isMarked, onGoTo }:
    & { call: LoggedCall; isMarked: boolean | undefined }
    & Pick<ActivityProps, "onGoTo">,
): JSX.Element {
  const { step, tid, by, value, error, read, written, totals, skipped = 0 } = call;
  return useMemo(
    () => (
      <li
        class={classes("call", error && "failed", isMarked && "changed")}
        onClick={() => onGoTo?.(step!)}
      >
        <button type="button" class="step" aria-label={`Go to step ${step}`}>{step}</button>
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
        <span class="blocks">
          {read.length > 0 && (
            <span>
              read <code>{inBrief(read, totals?.read)}</code>
            </span>
          )}
          {written.length > 0 && (
            <span>
              wrote <code>{inBrief(written, totals?.written)}</code>
            </span>
          )}
        </span>
        {skipped > 0 && <span class="skipped">{plural(skipped, "call")} not shown</span>}
      </li>
    ),
    [call, isMarked],
  );
}
