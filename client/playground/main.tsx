// Starts a playground: the page, on a room that runs in the page itself.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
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
import { PAGE_CLOCK } from "../local/clock.ts";
import { localWorkspace } from "../local/workspace.ts";
import { App } from "../page/app.tsx";
import { type Desk, Desks } from "../page/desk.ts";
import { startPage } from "../page/start.ts";
import type { PageSource } from "../page/workspace.ts";
import { attempt } from "../ui/dialogs.tsx";
import { PlaygroundMenu, PlaygroundPlace } from "./header.tsx";
import { KeptDisk } from "./kept_disk.ts";
import { LessonShelf } from "./lesson_shelf.tsx";
import { openShared } from "./shared_link.ts";

/** The lessons that come with it are written for a phone. */
const COLUMNS_OF_PHONE = 39;

const packed = (id: string) => bytesInPage(document.getElementById(id)!.textContent);
const packedText = async (id: string) => new TextDecoder().decode(await packed(id));

const { lesson, ...start } = unpackStart(await packed("start"));
const lessons: LessonFile[] = lesson ? [{ ...lesson, start }] : JSON.parse(await packedText("lessons"))
  .map((text: string) => ({ name: "the lesson", bytes: utf8(text), columns: COLUMNS_OF_PHONE }));

// The address may have a site's password, which a shared link must not.
const address = Object.assign(new URL(document.URL), { username: "", password: "", hash: "" });
const source: PageSource = { playground: address.href, player: () => packedText("player") };
// A query names the file only where the path cannot, as in view.php?id=5. Elsewhere it may differ with each visit.
const storageName = /(\/|\.html?|\/playground)$/i.test(address.pathname)
  ? address.pathname.replace(/(?<=\/)index\.html?$/, "")
  : address.pathname + address.search;
// The lesson's text has no part in it, so that an instructor can mend a lesson and students keep their disks.
const startId = bytesToHex(
  sha256.create().update(utf8(`${lesson?.name ?? ""}\n${start.rules ?? "threados"}\n`))
    .update(start.image ?? new Uint8Array()).digest(),
);
const disk = new KeptDisk({ storageName, startId, start });
const desks = new Desks();
const shelf = new LessonShelf(lessons, {
  item: `threados.lesson.v1 ${storageName} ${startId}`,
  opensFirst: Boolean(lesson),
});

let [room, desk] = openRoom(await disk.open());
startPage(<App desks={desks} />, desks);
document.title = "ThreadOS playground";

addEventListener("beforeunload", (event) => disk.isAtRisk && event.preventDefault());
addEventListener("hashchange", () => attempt(followLink));
await attempt(async () => await followLink() || await shelf.resume(desk.rewind));

function openRoom(storage: RoomStorage): [Room, Desk] {
  const room = FEATURES.openRoom(MAIN_ROOM, { ...privately(PAGE_CLOCK), storage });
  const workspace = localWorkspace(room, { storageName, source });
  const connection = workspace.open({});
  // A frame that took the keyboard would scroll the site around it.
  if (self === top) workspace.select(connection);
  const menu = <PlaygroundMenu workspace={workspace} onStartOver={startOver} />;
  return [room, desks.open(workspace, { place: <PlaygroundPlace disk={disk} />, menu, own: shelf.feature })];
}

async function startOver(): Promise<void> {
  desks.close(desk.workspace);
  await room.close();
  [room, desk] = openRoom(disk.startOver());
}

/** Whether the address has a program. Once that is open it is taken out, or each reload would open it again. */
async function followLink(): Promise<boolean> {
  const program = await programIn(location.hash);
  if (!program) return false;
  if (desks.all.value[0] !== desk || !await openShared(program, { desk, room, isNew: disk.isNew })) {
    throw new Error(
      "The shared program is not open yet. Finish what you are doing, and then reload the page.",
    );
  }
  history.replaceState(null, "", document.URL.split("#")[0]);
  return true;
}
