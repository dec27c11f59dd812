// What every page with a live room does, whether a server has sent it or it is a playground.

import { type JSX, render } from "preact";
import { quote } from "../../core/text/mod.ts";
import { explored } from "../images/image.ts";
import { announce } from "../terminal/terminal_pane.tsx";
import type { Desks } from "./desk.ts";

export function startPage(page: JSX.Element, desks: Desks): void {
  // In a shell Ctrl-W cuts a word, and here it closes the tab.
  addEventListener("beforeunload", (event) => {
    if (desks.hasWork) event.preventDefault();
  });
  explored.subscribe((image) => {
    if (!image) return;
    const name = quote(image.name);
    const notice = `The inspector shows ${name}. Commands here, fsck too, still use the room's disk.`;
    for (const connection of desks.all.value[0].workspace.connections) announce(connection, notice);
  });
  render(page, document.getElementById("app")!);
}
