// Files: the directory, who has what open, and the selected file's contents as they change.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { FileView, ThreadView } from "../../core/inspect/views.ts";
import { asText, escapeLine, escapeLines, grouped, hexLines, plural, quote } from "../../core/text/mod.ts";
import { attempt } from "../ui/dialogs.tsx";
import { save } from "../ui/save.ts";
import { bringIntoView } from "../ui/scrolling.ts";
import { Avatar, Button, classes, Empty, Toggle } from "../ui/widgets.tsx";
import type { Choices } from "./choices.ts";
import type { Filter } from "./filter.ts";
import { useAnswer } from "./hooks.ts";
import type { Model } from "./model.ts";
import { keyOf } from "./open_files/scene.ts";

const PAGE_OF_ROWS = 100;
const MOST_USERS_NAMED = 3;
const byName = new Intl.Collator(undefined, { numeric: true });

interface FilesViewProps {
  model: Model;
  filter: Filter;
  choices: Choices;
  picked: FileView | undefined;
  fileTools?: ComponentChildren;
  /** Without it, the bytes on show are saved. */
  onDownload?: (name: string) => void;
  onEdit?: (name: string) => void;
}

export function FilesView(props: FilesViewProps): JSX.Element {
  const { model, filter, choices, picked, fileTools } = props;
  const [mostRows, setMostRows] = useState(PAGE_OF_ROWS);
  const all = [...model.files.value.values()].filter(({ inode, isDeleted }) => inode !== 0 && !isDeleted);
  const files = all
    .filter(({ name, inode }) => filter.file(name) || model.usersOf(inode).some(filter.thread))
    .sort((a, b) => byName.compare(a.name, b.name));
  const listing = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => bringIntoView(listing.current!.querySelector(".changed")), [model.marks.value]);
  const selected = all.find((file) => file === picked);
  const isChanged = ({ inode }: FileView) => model.marks.value?.parts.has(keyOf.file(inode));

  return (
    <div class="files">
      <div class="row toolbar">
        <p>
          <b>{plural(all.length, "file")}</b>
          <span class="muted">, {plural(all.reduce((sum, { length }) => sum + length, 0), "byte")}</span>
        </p>
        <span class="push" />
        {fileTools}
      </div>
      <div class="listing sheet" ref={listing}>
        {files.length > 0 && (
          <table>
            <thead>
              <tr>
                <th>Name</th>
                <th class="numeric">Inode</th>
                <th class="numeric">Bytes</th>
                <th class="numeric optional">Blocks</th>
                <th>Opened by</th>
              </tr>
            </thead>
            <tbody>
              {files.slice(0, mostRows).map((file) => (
                <tr
                  key={file.inode}
                  class={classes("choice", file === selected && "selected", isChanged(file) && "changed")}
                  onClick={() => choices.pickFile(file === selected ? undefined : file.inode)}
                >
                  <td>
                    <button type="button" class="mono" aria-pressed={file === selected}>
                      {escapeLine(file.name)}
                    </button>
                    {file.doubt && (
                      <b class="doubt" role="img" aria-label={file.doubt} title={file.doubt}>*</b>
                    )}
                  </td>
                  <td class="numeric">{file.inode}</td>
                  <td class="numeric">{grouped(file.length)}</td>
                  <td class="numeric optional">
                    {[...file.blocks, file.indirect].filter((block) => block > 0).length}
                  </td>
                  <td>
                    <Users threads={model.usersOf(file.inode)} />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
        {files.length > mostRows && (
          <Button
            label={`Show more (${grouped(files.length - mostRows)} left)`}
            look="quiet"
            onClick={() => setMostRows(mostRows * 2)}
          />
        )}
        {files.length === 0 && (
          <Empty title={all.length > 0 ? "No file matches the filter" : "The disk has no files"} />
        )}
      </div>
      {selected && <Contents {...props} file={selected} />}
      {!selected && files.length > 0 && (
        <p class="muted">
          Select a file to see its contents.
          {files.some(({ doubt }) => doubt) && " * marks one whose name or bytes fsck has guessed at."}
        </p>
      )}
    </div>
  );
}

function Users({ threads }: { threads: ThreadView[] }): JSX.Element {
  return (
    <span class="row wrap users">
      {threads.slice(0, MOST_USERS_NAMED).map(({ tid, name, away }) => (
        <span key={tid} class="row">
          <Avatar tid={tid} away={away} />
          <span class="clip">{escapeLine(name)}</span>
        </span>
      ))}
      {threads.length > MOST_USERS_NAMED && (
        <span class="muted">and {threads.length - MOST_USERS_NAMED} more</span>
      )}
    </span>
  );
}

function Contents(
  { model, file, onDownload, onEdit, choices }: FilesViewProps & { file: FileView },
): JSX.Element {
  const showsHex = useSignal(false);
  const inHex = showsHex.value;
  const isEmpty = file.length === 0 && !file.doubt; // on a damaged disk, a length of 0 may be the fault
  // An empty file is not asked about, so the bytes that it had before are forgotten.
  const bytes = useAnswer(() => model.probe.peek(file.name), {
    probe: model.probe,
    subject: isEmpty ? undefined : `${file.inode} ${file.name}`,
    version: `${model.epoch.value} ${file.revision}`,
  });
  const download = onDownload ?? (async (name: string) => {
    const contents = await model.probe.peek(name);
    if (!contents) throw new Error(`The bytes of ${quote(name)} cannot be recovered.`);
    save(contents, name);
  });
  const text = useMemo(() => bytes && (inHex ? hexLines(bytes).join("\n") : escapeLines(bytes)), [
    bytes,
    inHex,
  ]);
  const isText = useMemo(() => bytes && asText(bytes) !== undefined, [bytes]);
  return (
    <section class="sheet contents" aria-label="Contents">
      <div class="row">
        <h2 class="clip mono">{escapeLine(file.name)}</h2>
        <Toggle label="Hex" look="quiet push" isOn={showsHex} />
        <Button
          label="Blocks"
          icon="disk"
          look="quiet folds"
          hint="Show its blocks on the map"
          onClick={() => choices.tab.value = "Disk"}
        />
        {onEdit && isText && (
          <Button
            label="Edit"
            icon="edit"
            look="quiet folds"
            onClick={() => onEdit(file.name)}
          />
        )}
        <Button
          label="Download"
          icon="download"
          look="quiet folds"
          onClick={() => attempt(() => download(file.name))}
        />
      </div>
      {file.doubt && <p class="doubt">* {file.doubt}</p>}
      {isEmpty
        ? <p class="muted">The file is empty.</p>
        : text !== undefined && (
          <Following key={`${file.inode} ${inHex}`} look={inHex ? "dump" : "text"} text={text} />
        )}
    </section>
  );
}

/** While the end of the text is in view, it stays there as the text grows. */
function Following({ look, text }: { look: string; text: string }): JSX.Element {
  const ref = useRef<HTMLPreElement>(null);
  const pre = ref.current;
  const wasAtEnd = pre && pre.scrollTop + pre.clientHeight >= pre.scrollHeight - 1;
  useLayoutEffect(() => {
    if (wasAtEnd) pre.scrollTop = pre.scrollHeight;
  }, [text]);
  return <pre class={look} tabIndex={0} ref={ref}>{text}</pre>;
}
