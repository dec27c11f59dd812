// A race's outcomes. A click on one steps through an order that leads to it, and those found by hand are ticked off.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fact } from "../../../core/features/race/labels.ts";
import type { OfferedOutcome } from "../../../core/features/race/offer.ts";
import { escapeLine, grouped, plural } from "../../../core/text/mod.ts";
import { bringIntoView } from "../../ui/scrolling.ts";
import { Button, classes, Icon } from "../../ui/widgets.tsx";
import type { RaceView } from "./view.ts";

export function Outcomes({ race, isOnStage = false }: { race: RaceView; isOnStage?: boolean }): JSX.Element {
  const { offer: { title, endless }, outcomes } = race;
  const panel = useRef<HTMLElement>(null);
  // On a phone they come below the terminals, which fill the window.
  useLayoutEffect(() => {
    if (!isOnStage) bringIntoView(panel.current);
  }, [race]);
  return (
    <section class="panel outcomes" aria-label="Outcomes" ref={panel}>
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
          {[...Map.groupBy(outcomes.value, ({ group }) => group)].map(([group, members]) => (
            <li key={group} class={classes(members[0].variant.length > 0 && "group row wrap")}>
              {members[0].variant.length > 0 && <Facts facts={members[0].label} isBrief />}
              {members.map((outcome) => (
                <OutcomeButton key={outcome.digest} {...{ outcome, race, isOnStage }} />
              ))}
            </li>
          ))}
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

function OutcomeButton(
  { outcome, race, isOnStage }: { outcome: OfferedOutcome; race: RaceView; isOnStage: boolean },
): JSX.Element {
  const { digest, label, variant, schedule } = outcome;
  const orders = race.found.value.get(digest)?.size ?? 0;
  return (
    <button
      type="button"
      class={classes("button outcome", orders > 0 && "found")}
      title="Step through an order that ends so"
      aria-pressed={isOnStage && race.shown?.ending === digest}
      onClick={() => race.showOrder(schedule)}
    >
      {orders > 0 && <Icon name="check" />}
      <Facts facts={variant.length > 0 ? variant : label} isBrief />
      {orders > 0 && <span class="unseen">, found by hand</span>}
      {orders > 1 && <span class="tag good">{orders} ways</span>}
    </button>
  );
}

/** If it `isBrief`, it leaves a deadlock's cycle out. */
export function Facts({ facts, isBrief }: { facts: Fact[]; isBrief?: boolean }): JSX.Element {
  return (
    <span class="facts">
      {facts.map(([lead, value, isDeadlock], i) => (
        <span key={i}>
          {i > 0 && ", "}
          {isDeadlock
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
  const { isComplete, endless, hasMoreVariants } = offer;
  if (count === 1 && isComplete && !endless && !hasMoreVariants) return "Only one outcome, in every order.";
  return [
    ticked > 0
      ? `${ticked} of ${grouped(count)} found by hand.`
      : `${hasMoreVariants ? "At least " : ""}${plural(count, "outcome")}.`,
    !isComplete && "The list is not complete.",
    count > outcomes.value.length && "race --json lists more of them.",
    !isOnStage && ticked === 0 && "Click one to step through it.",
  ].filter(Boolean).join(" ");
}
