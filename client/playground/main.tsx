// Starts a playground: the page, on a room that runs in the page itself.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { effect } from "@preact/signals";
import { bytesInPage } from "../../core/base/page_data.ts";
import { FEATURES } from "../../core/features.ts";
import { unpackStart } from "../../core/features/lesson/playground.ts";
import type { LessonFile } from "../../core/features/lesson/script.ts";
import { privately } from "../../core/room/private_room.ts";
import type { Room } from "../../core/room/room.ts";
import { MAIN_ROOM } from "../../core/room/site.ts";
import type { RoomStorage } from "../../core/room/storage.ts";
import { utf8 } from "../../core/text/mod.ts";
import { programIn } from "../editor/shared_program.ts";
import { lessonsOf, openLesson } from "../features/lesson/feature.tsx";
import { PAGE_CLOCK } from "../local/clock.ts";
import { localWorkspace } from "../local/workspace.ts";
import { App } from "../page/app.tsx";
import { type Desk, Desks } from "../page/desk.ts";
import { startPage } from "../page/start.ts";
import type { PageSource } from "../page/workspace.ts";
import { attempt } from "../ui/dialogs.tsx";
import { session } from "../ui/storage.ts";
import { PlaygroundHeader } from "./header.tsx";
import { KeptDisk } from "./kept_disk.ts";
import { lessonShelf } from "./lesson_shelf.tsx";
import { openShared } from "./shared_link.ts";

/** The lessons that come with it are written for a phone. */
const COLUMNS_OF_PHONE = 42;

const packed = (id: string) => bytesInPage(document.getElementById(id)!.textContent);
const packedText = async (id: string) => new TextDecoder().decode(await packed(id));

const { lesson, ...start } = unpackStart(await packed("start"));
const lessons: LessonFile[] = lesson ? [{ ...lesson, start }] : JSON.parse(await packedText("lessons"))
  .map((text: string) => ({ name: "the lesson", bytes: utf8(text), columns: COLUMNS_OF_PHONE }));

// The address may have a site's password, which a shared link must not.
const address = Object.assign(new URL(document.URL), { username: "", password: "", hash: "" });
const source: PageSource = { playground: address.href, player: () => packedText("player") };
const storageName = location.pathname.replace(/(?<=\/)index\.html?$/, "");
// The lesson's text has no part in it, so that an instructor can mend a lesson and students keep their disks.
const startId = bytesToHex(
  sha256.create().update(utf8(`${lesson?.name ?? ""}\n${start.rules ?? "threados"}\n`))
    .update(start.image ?? new Uint8Array()).digest(),
);
const disk = new KeptDisk({ storageName, startId, start });
const desks = new Desks();
/** Which of the lessons is on show, or -1, and at which step. */
const placeItem = `threados.lesson.v1 ${storageName} ${startId}`;

let [room, desk] = openRoom(await disk.open());
startPage(<App desks={desks} />, desks);
document.title = "ThreadOS playground";

addEventListener("beforeunload", (event) => disk.isAtRisk && event.preventDefault());
addEventListener("hashchange", () => attempt(followLink));
await attempt(async () => await followLink() || await resumeLesson());
effect(() => {
  const playback = desks.all.value.at(-1)?.rewind.controls.playback.value;
  session.set(placeItem, `${lessons.indexOf(lessonsOf.get(playback!)!)} ${playback?.position.value ?? 0}`);
});

function openRoom(storage: RoomStorage): [Room, Desk] {
  const room = FEATURES.openRoom(MAIN_ROOM, { ...privately(PAGE_CLOCK), storage });
  const workspace = localWorkspace(room, { storageName, source });
  const connection = workspace.open({});
  // A frame that took the keyboard would scroll the site around it.
  if (self === top) workspace.select(connection);
  const header = <PlaygroundHeader workspace={workspace} disk={disk} onStartOver={startOver} />;
  return [room, desks.open(workspace, { header, own: lessonShelf(lessons) })];
}

async function startOver(): Promise<void> {
  if (!await desks.close(desk.workspace)) return;
  await room.close();
  [room, desk] = openRoom(disk.startOver());
}

/** Whether the address has a program. It is taken out, or each reload would open it again. */
async function followLink(): Promise<boolean> {
  const program = await programIn(location.hash);
  if (!program) return false;
  const [onTop] = desks.all.value;
  if (onTop !== desk) {
    throw new Error("To open the shared program, go back to the lesson and reload the page.");
  }
  history.replaceState(null, "", document.URL.split("#")[0]);
  await openShared(program, { desk, room, isNew: disk.isNew });
  return true;
}

/** A reload comes back to the lesson and the step that were on show. A first visit starts with the file's own. */
async function resumeLesson(): Promise<void> {
  const [index, step] = (session.get(placeItem) ?? (lesson ? "0" : "-1")).split(" ").map(Number);
  const { controls } = desk.rewind;
  if (lessons[index]) await openLesson(lessons[index], desk.rewind, { takesKeyboard: self === top });
  if (step && controls.playback.peek()) await controls.goTo(step);
}
