// fsck's report on an image. The causes come first, because it is the student's code that needs mending.

import type { JSX } from "preact";
import type { Repair, Report } from "../../core/fsck/mod.ts";
import { describeAge, describeProgress, WHEN_JAVA_SAVES } from "../../core/fsck/which_run.ts";
import { plural } from "../../core/text/mod.ts";
import { Findings } from "../inspector/findings.tsx";
import type { Model } from "../inspector/model.ts";
import { save } from "../ui/save.ts";
import { Button } from "../ui/widgets.tsx";

export interface Image {
  id: number;
  name: string;
  bytes: Uint8Array;
  /** When the file was last modified, in milliseconds since 1970. */
  savedAt: number;
  report: Report;
  /** Only for a damaged disk. */
  repair?: Repair;
  /** None for a file that is no ThreadOS disk. */
  model?: Model;
  /** Its file, and all the images that came with that one, from which the user can choose. */
  file: File;
  batch: File[];
  /** It comes with the image, so that the page need not load it at first. */
  View: typeof ImageReport;
}

interface ReportProps {
  image: Image;
  onShowBlock?: (block: number) => void;
  onShowStep: (step: number) => void;
  /** Only for whoever may replace the room's disk. */
  onLoad?: (bytes: Uint8Array, name: string) => void;
}

export function ImageReport(props: ReportProps): JSX.Element {
  const { image: { name, bytes, savedAt, report, repair, model }, onShowBlock, onShowStep, onLoad } = props;
  const { findings, files, test5 } = report;
  return (
    <div class="scrolls report" tabIndex={0}>
      <p>
        <b>{findings.length > 0 ? plural(findings.length, "finding") : "Nothing is wrong"}</b>
        {model && <span class="muted">, {plural(files.length, "file")}</span>}
      </p>
      {findings.length > 0 && <Findings findings={findings} onShow={onShowBlock} />}
      <section class="sheet" aria-label="Which run">
        <h2>Is this your last run?</h2>
        <p>{describeAge({ at: new Date(savedAt), now: new Date() })} {WHEN_JAVA_SAVES}</p>
        {test5 && <p>{describeProgress(test5)}</p>}
        {test5 && (
          <div class="row">
            <Button
              label={`See step ${test5.step} of our run`}
              icon="history"
              onClick={() => onShowStep(test5.step)}
            />
          </div>
        )}
      </section>
      {repair && <RepairSheet {...props} repair={repair} />}
      {onLoad && (
        <div class="row">
          <Button label="Load as the room's disk" onClick={() => onLoad(bytes, name)} />
        </div>
      )}
    </div>
  );
}

function RepairSheet({ image, repair, onLoad }: ReportProps & { repair: Repair }): JSX.Element {
  const name = image.name.replace(/(\.\w+)?$/, "-repaired$1");
  return (
    <section class="sheet" aria-label="Repair">
      <h2>What a repair changes</h2>
      <p class="muted">It saves the files of this disk, and does not mend the code that damaged it.</p>
      <ul>{repair.changes.map((change) => <li key={change}>{change}</li>)}</ul>
      {repair.losses.length > 0 && <h2>What it cannot save</h2>}
      {repair.losses.length > 0 && <ul>{repair.losses.map((loss) => <li key={loss}>{loss}</li>)}</ul>}
      <div class="row wrap">
        <Button
          label="Download the repaired image"
          icon="download"
          onClick={() => save(repair.image, name)}
        />
        {onLoad && <Button label="Load the repaired image" onClick={() => onLoad(repair.image, name)} />}
      </div>
    </section>
  );
}
