// A race's outcomes. A click on one steps through an order that leads to it, and those found by hand are ticked off.

import type { JSX } from "preact";
import type { Fact } from "../../core/labs/race/labels.ts";
import { escapeLine, grouped, plural } from "../../core/text.ts";
import { Button, classes, Icon } from "../widgets.tsx";
import type { RaceView } from "./view.ts";

export function Outcomes({ race, isOnStage = false }: { race: RaceView; isOnStage?: boolean }): JSX.Element {
  const { offer: { title }, outcomes, found, shown } = race;
  return (
    <section class="panel outcomes" aria-label="Outcomes">
      <div class="row">
        <h2 class="clip mono" title={escapeLine(title)}>{escapeLine(title)}</h2>
        <Button
          label={isOnStage ? "Start over" : "By hand"}
          look="push"
          hint="Be the scheduler, from the first choice on"
          onClick={() => race.startByHand()}
        />
        <Button label="Close the race" icon="close" look="quiet bare" onClick={() => race.close()} />
      </div>
      <ul class="row wrap">
        {outcomes.value.map((outcome) => {
          const orders = found.value.get(outcome.digest)?.size ?? 0;
          return (
            <li key={outcome.digest}>
              <button
                type="button"
                class={classes("button outcome", orders > 0 && "found")}
                title="Step through an order that ends so"
                aria-pressed={isOnStage && shown?.ending === outcome.digest}
                onClick={() => race.showOrder(outcome)}
              >
                {orders > 0 && <Icon name="check" />}
                <Facts facts={outcome.label} />
                {orders > 0 && <span class="unseen">, found by hand</span>}
                {orders > 1 && <span class="tag good">{orders} ways</span>}
              </button>
            </li>
          );
        })}
        <li class="muted">
          <p role="status">
            {tallyOf(race) || (!isOnStage && "Click one to step through it.")}
          </p>
        </li>
      </ul>
    </section>
  );
}

export function Facts({ facts }: { facts: Fact[] }): JSX.Element {
  return (
    <span class="facts">
      {facts.map(([lead, value], i) => (
        <span key={i}>
          {i > 0 && ", "}
          {lead} <b class={classes(lead !== "deadlock:" && lead !== "" && "mono")}>{value}</b>
        </span>
      ))}
    </span>
  );
}

function tallyOf({ offer: { outcomeCount, isSearch, isComplete }, outcomes, found }: RaceView): string {
  const [listed, ticked] = [outcomes.value.length, found.value.size];
  if (!isSearch) return "From one order. The other orders were not tried.";
  const tally = ticked > 0 ? `${ticked} of ${grouped(Math.max(listed, outcomeCount))} found by hand.` : "";
  if (!isComplete) return `The list is not complete. ${tally}`;
  if (outcomeCount > listed) return `The terminal lists all ${plural(outcomeCount, "outcome")}. ${tally}`;
  return outcomeCount === 1 ? "Only one outcome, in every order." : tally;
}
