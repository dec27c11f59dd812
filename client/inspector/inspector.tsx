// The inspector: tabs, the filter, and the view that is chosen. It serves a live room and an image alike.

import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { DiskView } from "../../core/inspect/views.ts";
import { escapeLine, plural } from "../../core/text/mod.ts";
import { bringIntoView } from "../ui/scrolling.ts";
import { Empty, Icon, VERBATIM, Warning } from "../ui/widgets.tsx";
import { ActivityView } from "./activity_view.tsx";
import { Choices, type Tab } from "./choices.ts";
import { CoverNote } from "./cover.tsx";
import { DiskPanel } from "./disk/view.tsx";
import { FilesView } from "./files_view.tsx";
import { makeFilter } from "./filter.ts";
import { Findings } from "./findings.tsx";
import type { Model } from "./model.ts";
import { OpenFiles } from "./open_files/view.tsx";

export type { Tab };

interface InspectorProps {
  model: Model;
  /** For when others need to know them too. */
  choices?: Choices;
  onGoTo?: (step: number) => void;
  /** The threads of this page. */
  own: number[];
  isViewer?: boolean;
  onDownload?: (name: string) => void;
  onEdit?: (name: string) => void;
  diskTools?: ComponentChildren;
  fileTools?: ComponentChildren;
  /** For an image, which has no threads and no activity. */
  report?: (showBlock: (block: number) => void) => ComponentChildren;
}

export function Inspector(props: InspectorProps): JSX.Element {
  const { model, report } = props;
  const choices = useMemo(() => props.choices ?? new Choices(), [props.choices]);
  const { tab: chosen, filterText } = choices;
  const file = choices.fileIn(model); // in every tab, so that it hears of each rename
  const disk = model.disk.value;

  const tabs: Tab[] = report ? ["Report", "Disk", "Files"] : ["Open files", "Disk", "Files", "Activity"];
  if (!report && disk?.findings.length) tabs.push("Findings");
  const tab = tabs.find((each) => each === chosen.value) ?? tabs[0];
  const filter = makeFilter(model, filterText.value);
  const mayWrite = !props.isViewer && disk?.readOnly === undefined;
  const showBlock = (block: number) => {
    choices.block.value = block;
    choices.pickFile(undefined);
    chosen.value = "Disk";
  };

  const views: Record<Tab, () => ComponentChildren> = {
    "Open files": () => <OpenFiles model={model} filter={filter} own={props.own} mayWrite={mayWrite} />,
    "Disk": () => <DiskPanel model={model} choices={choices} tools={props.diskTools} />,
    "Files": () => <FilesView {...props} filter={filter} choices={choices} picked={file} />,
    "Activity": () => <ActivityView model={model} filter={filter} onGoTo={props.onGoTo} />,
    "Findings": () => (
      <div class="scrolls" tabIndex={0}>
        <Findings findings={disk!.findings} onShow={showBlock} />
      </div>
    ),
    "Report": () => report!(showBlock),
  };

  // The other views are all sizes, blocks, contents and results. In a timeline, the bar has the note.
  const cover = model.isCovered && tab !== "Open files" && (
    <div class="cover">{!model.marks.value && <CoverNote />}</div>
  );

  return (
    <>
      <div class="row wrap inspector-bar">
        <Tabs tabs={tabs} chosen={tab} onChoose={(each) => chosen.value = each} />
        {/* On the map it picks nothing, but it still says which steps Back and Forward skip. */}
        {(["Open files", "Files", "Activity"].includes(tab) || (filter.isOn && !report)) && (
          <input
            class="field filter"
            type="search"
            {...VERBATIM}
            aria-label="Filter by file or thread"
            placeholder="Filter by file or thread"
            value={filterText.value}
            onInput={({ currentTarget }) => filterText.value = currentTarget.value}
          />
        )}
      </div>
      {/* The advice of those banners is for the present. In a timeline, the findings stand under the map. */}
      {disk && !report && !(model.marks.value && disk.findings.length > 0) && <Conditions disk={disk} />}
      <div class="view" id="view" role="tabpanel" aria-label={tab}>
        {disk ? cover || views[tab]() : <Empty title="Waiting for the kernel…" />}
      </div>
    </>
  );
}

function Tabs(
  { tabs, chosen, onChoose }: { tabs: Tab[]; chosen: Tab; onChoose: (tab: Tab) => void },
): JSX.Element {
  const move = (event: KeyboardEvent) => {
    const at = tabs.indexOf(chosen);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + tabs.length) % tabs.length;
    onChoose(tabs[index]);
    const tab = (event.currentTarget as Element).children[index] as HTMLElement;
    tab.focus({ preventScroll: true });
    bringIntoView(tab);
  };
  return (
    <div class="tabs" role="tablist" aria-label="Views" onKeyDown={move}>
      {tabs.map((tab) => (
        <button
          type="button"
          key={tab}
          role="tab"
          aria-selected={tab === chosen}
          aria-controls="view"
          tabIndex={tab === chosen ? 0 : -1}
          onClick={() => onChoose(tab)}
        >
          {tab}
        </button>
      ))}
    </div>
  );
}

/** The ways in which this room differs from an ordinary one. */
function Conditions({ disk: { readOnly, sharing, rules, findings } }: { disk: DiskView }): JSX.Element {
  return (
    <>
      {readOnly !== undefined
        ? (
          <Warning icon="lock">
            <span class="capital">{escapeLine(readOnly)}</span>
          </Warning>
        )
        : findings.length > 0 && (
          <Warning icon="warning">The check of this disk has {plural(findings.length, "finding")}.</Warning>
        )}
      {sharing === "exclusive" && (
        <p class="banner">
          <Icon name="wait" />
          <span>
            <b>Exclusive sharing:</b> a file has many readers or one writer, and other opens wait.
          </span>
        </p>
      )}
      {rules === "linux" && (
        <p class="banner">
          <Icon name="book" />
          <span>
            <b>Linux's rules:</b> opens, seeks and deletes work as in Linux.
          </span>
        </p>
      )}
    </>
  );
}
