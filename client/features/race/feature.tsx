// Shows the latest race that a terminal of this page has run. Its code is fetched with the first.

import { signal } from "@preact/signals";
import type { ProtocolClient } from "../../../core/protocol/client.ts";
import type { PageFeature } from "../../page/feature.ts";
import { fetchSteps } from "../../page/rewind.ts";
import { focusTerminal } from "../../terminal/terminal_pane.tsx";
import { attempt } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";
import { Button } from "../../ui/widgets.tsx";
import type { RaceSession } from "./session.tsx";

export const race: PageFeature = ({ workspace, rewind, rewind: { controls } }) => {
  const latest = signal<RaceSession>();
  const isOnShow = () => controls.playback.value?.timeline.kind === "race";
  let received = 0;

  async function close(): Promise<void> {
    if (isOnShow()) await controls.goLive();
    latest.value = undefined;
  }

  /** A race that has only begun takes the place of the one before, and may leave nothing to step through. */
  async function receive(connection: ProtocolClient, { isOver }: { isOver: boolean }): Promise<void> {
    const number = ++received;
    await close();
    if (!isOver) return;
    const [{ RaceSession }, packed] = await Promise.all([
      fetched(import("./session.tsx")),
      fetchSteps("timeline", connection),
    ]);
    const session = await RaceSession.open(packed, {
      controls,
      open: (load) => rewind.open(load),
      close: () => close().then(() => focusTerminal(connection)),
    });
    if (number === received) latest.value = session;
  }

  workspace.listen((message, connection) => {
    const kind = message.type === "output" && message.replay?.kind;
    if (kind === "race" || kind === "race begun") {
      attempt(() => receive(connection, { isOver: kind === "race" }));
    }
  });
  return {
    stage: () =>
      isOnShow() && latest.value ? { element: latest.value.stage, label: "Race", share: 50 } : undefined,
    belowTerminals: () => !isOnShow() && latest.value?.summary,
    editorTool: (editor) => (
      <Button
        label="Race"
        hint={`Save, and list every way that it can end: race ${editor.action.run}`}
        onClick={() => close().then(() => editor.run("race "))}
      />
    ),
  };
};
