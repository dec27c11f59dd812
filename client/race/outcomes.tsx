// A race's outcomes. A click on one steps through an order that leads to it, and those found by hand are ticked off.

import type { JSX } from "preact";
import { DEADLOCK, type Fact } from "../../core/labs/race/labels.ts";
import { escapeLine, grouped, plural } from "../../core/text.ts";
import { Button, classes, Icon } from "../widgets.tsx";
import type { RaceView } from "./view.ts";

export function Outcomes({ race, isOnStage = false }: { race: RaceView; isOnStage?: boolean }): JSX.Element {
  const { offer: { title, endless }, outcomes, found, shown } = race;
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
      <div class="row wrap">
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
                  onClick={() => race.showOrder(outcome.schedule)}
                >
                  {orders > 0 && <Icon name="check" />}
                  <Facts facts={outcome.label} isBrief />
                  {orders > 0 && <span class="unseen">, found by hand</span>}
                  {orders > 1 && <span class="tag good">{orders} ways</span>}
                </button>
              </li>
            );
          })}
          {endless && (
            <li>
              <Button
                label="never ends"
                look="outcome"
                hint="Step up to where it is too late"
                onClick={() => race.showOrder(endless)}
              />
            </li>
          )}
        </ul>
        <p class="muted" role="status">{tallyOf(race, { isOnStage })}</p>
      </div>
    </section>
  );
}

/** If it `isBrief`, it leaves a deadlock's cycle out. */
export function Facts({ facts, isBrief }: { facts: Fact[]; isBrief?: boolean }): JSX.Element {
  return (
    <span class="facts">
      {facts.map(([lead, value], i) => (
        <span key={i}>
          {i > 0 && ", "}
          {lead === DEADLOCK
            ? (
              <span>
                <b>deadlock</b>
                {!isBrief && `: ${value}`}
              </span>
            )
            : (
              <span>
                {lead} <b class={classes(lead && "mono")}>{value}</b>
              </span>
            )}
        </span>
      ))}
    </span>
  );
}

function tallyOf({ offer, outcomes, found }: RaceView, { isOnStage }: { isOnStage: boolean }): string {
  const [count, ticked] = [Math.max(outcomes.value.length, offer.outcomeCount), found.value.size];
  if (!offer.isSearch) return "From one order. The other orders were not tried.";
  if (count === 1 && offer.isComplete && !offer.endless) return "Only one outcome, in every order.";
  return [
    ticked > 0 ? `${ticked} of ${grouped(count)} found by hand.` : `${plural(count, "outcome")}.`,
    !offer.isComplete && "The list is not complete.",
    count > outcomes.value.length && "The terminal lists more of them.",
    !isOnStage && ticked === 0 && "Click one to step through it.",
  ].filter(Boolean).join(" ");
}
