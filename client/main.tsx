// Starts the page.

import { computed, effect } from "@preact/signals";
import { render } from "preact";
import { quote } from "../core/text/mod.ts";
import { takeFromAddress } from "./connection/address.ts";
import { serverTransport } from "./connection/server.ts";
import * as listed from "./features/list.ts";
import { explored } from "./images/image.ts";
import { App } from "./page/app.tsx";
import { Editing } from "./page/editing.tsx";
import { liveModel } from "./page/live_model.ts";
import { Rewind } from "./page/rewind.ts";
import { Workspace } from "./page/workspace.ts";
import { announce } from "./terminal/terminal_pane.tsx";
import { showsInspector } from "./ui/preferences.ts";

const workspace = new Workspace(takeFromAddress(), serverTransport);
const model = liveModel(workspace.carrier, computed(() => showsInspector.value && !explored.value));
const rewind = new Rewind(workspace, model);
const features = Object.values(listed).map((start) => start({ workspace, rewind }));
const editing = new Editing(workspace, features);

addEventListener("hashchange", () => workspace.follow(takeFromAddress()));
addEventListener("pagehide", () => workspace.leave());
addEventListener("pageshow", ({ persisted }) => persisted && workspace.comeBack());
// In a shell Ctrl-W cuts a word, and here it closes the tab.
addEventListener("beforeunload", (event) => {
  if (workspace.hasWork || editing.hasUnsavedText) event.preventDefault();
});

effect(() => {
  const room = workspace.welcome.value?.room ?? "main";
  document.title = room === "main" ? "ThreadOS Live" : `${room} · ThreadOS Live`;
});

explored.subscribe((image) => {
  if (!image) return;
  const name = quote(image.name);
  const notice = `The inspector shows ${name}. Commands here, fsck too, still use the room's disk.`;
  for (const { connection } of workspace.panes.value) announce(connection, notice);
});

render(
  <App workspace={workspace} rewind={rewind} editing={editing} features={features} />,
  document.getElementById("app")!,
);
