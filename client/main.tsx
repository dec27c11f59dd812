// Starts the page of a room on a server.

import { effect } from "@preact/signals";
import type { JSX } from "preact";
import { takeFromAddress } from "./connection/address.ts";
import { RefusedScreen } from "./keys/refused_screen.tsx";
import { RoomMenu, RoomPlace } from "./keys/room_header.tsx";
import { ServerWorkspace } from "./keys/server_workspace.ts";
import { App } from "./page/app.tsx";
import { Desks } from "./page/desk.ts";
import { startPage } from "./page/start.ts";

const workspace = new ServerWorkspace(takeFromAddress());
const desks = new Desks();
const { editing } = desks.open(workspace, {
  place: <RoomPlace workspace={workspace} />,
  menu: <RoomMenu workspace={workspace} />,
});

addEventListener("hashchange", () => workspace.follow(takeFromAddress()));
addEventListener("pagehide", () => workspace.leave());
addEventListener("pageshow", ({ persisted }) => persisted && workspace.comeBack());

effect(() => {
  const room = workspace.welcome.value?.room ?? "main";
  document.title = room === "main" ? "ThreadOS Live" : `${room} · ThreadOS Live`;
});

/** A copy of a lesson needs no server, so a refusal waits until its user is back from it. */
function RoomPage(): JSX.Element {
  const refusal = workspace.refusal.value;
  return refusal === undefined || desks.all.value.length > 1
    ? <App desks={desks} />
    : <RefusedScreen workspace={workspace} editing={editing} reason={refusal} />;
}

startPage(<RoomPage />, desks);
