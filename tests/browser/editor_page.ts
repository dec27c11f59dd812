// Ways to use and to read the editor.

import { typeLine } from "../support/browser.ts";
import { expectTexts, press } from "./room.ts";

export const editorOf = (page) => page.getByRole("region", { name: "Editor" });
export const expectLines = (page, ...lines) => expectTexts(page.locator(".cm-line"), lines);
export const expectStatus = (page, status) => expectTexts(editorOf(page).getByRole("status"), [status]);
export const expectBanner = (page, pattern) => expectTexts(editorOf(page).locator(".banner"), [pattern]);
export const expectQuestion = (page, pattern) => expectTexts(page.locator("dialog h2"), [pattern]);
export const storedDrafts = (page) =>
  page.evaluate(() => Object.keys(localStorage).filter((key) => /draft/.test(key)));

/** Opens a file, and types at its start. */
export async function edit(page, word, text = "", terminal = page) {
  await typeLine(terminal, `edit ${word}`);
  await page.locator(".cm-content:focus").waitFor();
  if (text) await page.keyboard.insertText(text);
}

export async function save(page) {
  await press(page, "Save");
  await expectStatus(page, "saved");
}

export async function answer(page, choice) {
  await press(page.getByRole("dialog"), choice);
}

/** Runs in the page: `setOffline(true)` drops its sockets, and keeps new ones from the server. */
export function withSwitch() {
  const sockets = [];
  let isOffline = false;
  globalThis.WebSocket = class extends WebSocket {
    constructor(url) {
      super(isOffline ? `${url}-nowhere` : url);
      sockets.push(this);
    }
  };
  globalThis.setOffline = (value) => {
    isOffline = value;
    if (value) sockets.forEach((socket) => socket.close(4999));
  };
}
