// The inspector on a dropped image: fsck's report, the map, the files, and the repair.

import type { JSX } from "preact";
import { escapeLine, plural, quote } from "../../core/text.ts";
import { Findings } from "../inspector/findings.tsx";
import { Inspector } from "../inspector/inspector.tsx";
import { save } from "../save.ts";
import { Button, Icon } from "../widgets.tsx";
import { attempt } from "./dialogs.tsx";
import { explored, type Image } from "./image.ts";
import { Transfers } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

const VERDICTS = { clean: "clean", damaged: "damaged", foreign: "not a ThreadOS disk" };

export function ImageInspector({ image, workspace }: { image: Image; workspace: Workspace }): JSX.Element {
  const { name, bytes, report, repair, model } = image;
  const load = (which: Uint8Array, label: string) => () =>
    attempt(async () => {
      if (await new Transfers(workspace.carrier.value).loadDisk(which, label)) explored.value = undefined;
    });
  const download = async (file: string) => {
    const contents = await model!.probe.peek(file);
    if (!contents) throw new Error(`The bytes of ${quote(file)} cannot be recovered.`);
    save(contents, file);
  };
  const mayLoad = model && workspace.welcome.value?.role === "operator";
  const repairedName = name.replace(/(\.\w+)?$/, "-repaired$1");

  const summary = (showBlock?: (block: number) => void) => (
    <div class="scrolls report" tabIndex={0}>
      <div class="row wrap">
        <p>
          <b>{report.findings.length > 0 ? plural(report.findings.length, "finding") : "Nothing is wrong"}</b>
          {model && <span class="muted">, {plural(report.files.length, "file")}</span>}
        </p>
        <span class="push" />
        {mayLoad && <Button label="Load as the room's disk" onClick={load(bytes, name)} />}
        {repair && (
          <Button
            label="Download the repaired image"
            icon="download"
            look="primary"
            onClick={() => save(repair.image, repairedName)}
          />
        )}
      </div>
      {report.findings.length > 0 && <Findings findings={report.findings} onShow={showBlock} />}
      {repair && (
        <section class="sheet" aria-label="Repair">
          <h2>What a repair changes</h2>
          <ul>{repair.changes.map((change) => <li key={change}>{change}</li>)}</ul>
          {repair.losses.length > 0 && <h2>What it cannot save</h2>}
          {repair.losses.length > 0 && <ul>{repair.losses.map((loss) => <li key={loss}>{loss}</li>)}</ul>}
          {mayLoad && (
            <Button label="Load the repaired image" look="push" onClick={load(repair.image, repairedName)} />
          )}
        </section>
      )}
    </div>
  );

  return (
    <>
      <div class="banner image-banner">
        <Icon name="disk" />
        <b class="clip mono">{escapeLine(name)}</b>
        <span class={`tag ${report.verdict === "clean" ? "good" : "bad"}`}>{VERDICTS[report.verdict]}</span>
        <Button
          label="Back to the room"
          icon="close"
          look="quiet folds push"
          onClick={() => explored.value = undefined}
        />
        <p>Private to this page. The terminal still works on the room's disk, not on this image.</p>
      </div>
      {model
        ? (
          <Inspector
            model={model}
            own={[]}
            report={summary}
            onDownload={(file) => attempt(() => download(file))}
          />
        )
        : <div class="view">{summary()}</div>}
    </>
  );
}
