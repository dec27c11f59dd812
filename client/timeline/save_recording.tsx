// Asks which steps to save, and saves them with the player as one HTML file.

import { grouped, plural } from "../../core/text/mod.ts";
import { giveNeutralNames } from "../../core/timeline/neutral_names.ts";
import { makeRecording } from "../../core/timeline/recording.ts";
import { lastOf, positionFor, stretchOf, type Timeline } from "../../core/timeline/timeline.ts";
import type { PageSource } from "../page/workspace.ts";
import { ask, tell } from "../ui/dialogs.tsx";
import { fileNameFor, save } from "../ui/save.ts";
import { plainHeading } from "./markdown.tsx";

/** `named` has the threads that keep their names, if the timeline has bystanders in it. */
export async function saveRecording(
  onShow: Timeline,
  { position, named, source }: { position?: number; named?: ReadonlySet<number>; source: PageSource },
): Promise<void> {
  // Play may move the one on show while the question is open.
  const timeline = structuredClone(stretchOf(onShow, { first: onShow.first, last: Infinity }));
  if (timeline.steps.length === 0) throw new Error("There are no steps to save yet.");
  const whole = { first: timeline.first, last: lastOf(timeline) };
  const wanted = { ...whole };
  const field = (label: string, end: keyof typeof whole) => (
    <label class="row">
      {label}
      <input
        class="field"
        type="number"
        required
        min={whole.first}
        max={whole.last}
        defaultValue={whole[end]}
        onInput={({ currentTarget }) => wanted[end] = currentTarget.valueAsNumber}
      />
    </label>
  );
  const choice = await ask({
    title: "Save recording",
    body: (
      <>
        <p>
          The file plays in any browser, with no server. It holds the whole disk at these steps, deleted files
          too, and the text of your own terminals and of presented ones. It names you and the presenter, and
          nobody else. Links, keys and marks are left out.
        </p>
        <div class="row wrap stretch">
          {field("From step", "first")}
          {field("to step", "last")}
        </div>
        {position !== undefined && <p class="muted">You are at step {grouped(position)}.</p>}
      </>
    ),
    choices: { save: "Save" },
  });
  if (!choice) return;
  const [first, last] = [wanted.first, wanted.last].sort((a, b) => a - b);
  if (named) giveNeutralNames(timeline, named);
  const saved = stretchOf(timeline, { first, last: positionFor(timeline, last) });
  const page = await makeRecording(saved, { player: await source.player() });
  const name = fileNameFor(plainHeading(timeline.title), "html");
  save(page, name);
  tell(`Saved ${plural(saved.steps.length, "step")} as ${name}.`);
}
