// A sheet that an operator drops on the page. It may be a roster, which the class must not find on the room's disk.

import { signal } from "@preact/signals";
import { quote } from "../../../core/text/mod.ts";
import { holdReady } from "../../page/hand_in.ts";
import { receive } from "../../page/incoming.ts";
import { Transfers } from "../../page/transfers.tsx";
import type { Workspace } from "../../page/workspace.ts";
import { ask } from "../../ui/dialogs.tsx";

export async function takeDropped(files: File[], workspace: Workspace): Promise<void> {
  const connection = workspace.carrier.peek();
  const labs = await new Transfers(connection).json<string[]>("report", { action: ["list", "the homework"] });
  const mayBeRoster = labs.length > 0 && files.length === 1;
  const chosen = signal(labs.at(-1));
  const choice = await ask({
    title: files.length === 1 ? `Is ${quote(files[0].name)} a roster?` : "Are these rosters?",
    body: (
      <>
        <p>
          Everyone in the room can read a file on its disk. A roster is kept apart from it.{" "}
          {labs.length === 0 && "Set homework with lab assign first, and then drop its roster."}
          {files.length > 1 && " Drop one roster at a time."}
        </p>
        {mayBeRoster && (
          <label class="row">
            Homework
            <select
              class="field"
              value={chosen}
              onChange={({ currentTarget }) => chosen.value = currentTarget.value}
            >
              {labs.map((lab) => <option key={lab}>{lab}</option>)}
            </select>
          </label>
        )}
      </>
    ),
    choices: { upload: "Upload to the disk", ...mayBeRoster && { roster: "Use as the roster" } },
    isDangerous: !mayBeRoster,
  });
  if (choice === "upload") await receive(files, connection);
  if (choice !== "roster") return;
  holdReady(files[0], "a roster");
  workspace.type(`lab roster ${chosen.value}`);
}
