// A presentation in the page: a line that says who presents, and for the class the lecturer's terminals.

import type { JSX } from "preact";
import { escapeLine } from "../../../core/text/mod.ts";
import { showJoinCode } from "../../keys/join_code.tsx";
import { ShownTerminal } from "../../timeline/shown_terminal.tsx";
import { attempt } from "../../ui/dialogs.tsx";
import { Button } from "../../ui/widgets.tsx";
import type { Following } from "./following.ts";
import { type Hall, isLecturer, typeCommand } from "./hall.ts";

export function PresenterBar({ hall, following }: { hall: Hall; following: Following }): JSX.Element | null {
  const show = hall.show.value;
  if (!show) return null;
  const isOn = following.isOn.value;
  return (
    <section class="panel presenter" aria-label="Presentation">
      {isLecturer(hall)
        ? (
          <>
            <b class="clip">You are presenting</b>
            <Button
              label="QR code"
              icon="code"
              look="quiet push"
              onClick={() => attempt(() => showJoinCode(hall.workspace.carrier.value))}
            />
            <Button
              label="Stop"
              look="quiet"
              onClick={() => attempt(() => typeCommand(hall, "present off"))}
            />
          </>
        )
        : (
          <>
            <b class="clip">{escapeLine(show.terminals[0]?.name ?? "")} is presenting</b>
            <Button
              label="Follow"
              icon={isOn ? "check" : undefined}
              look="push"
              hint="Your inspector shows the tab and the moment that the lecturer's shows"
              pressed={isOn}
              onClick={() => following.isOn.value = !isOn}
            />
          </>
        )}
    </section>
  );
}

export function PresentedTerminals({ hall }: { hall: Hall }): JSX.Element | null {
  const show = hall.show.value;
  if (!show || isLecturer(hall)) return null;
  const latest = show.texts.at(-1)?.tid;
  return (
    <div class="panes shown presented">
      {show.terminals.map(({ tid, name }) => (
        <ShownTerminal
          key={tid}
          kind="Presented"
          thread={{ tid, name }}
          isLatest={tid === latest && show.terminals.length > 1}
          texts={show.texts.filter((text) => text.tid === tid)}
        />
      ))}
    </div>
  );
}
