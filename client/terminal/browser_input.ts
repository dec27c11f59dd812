// Where xterm and the browser disagree about input: the keys and the wheel that are the browser's, and the
// keys and the text that xterm would get wrong.

import type { Terminal } from "@xterm/xterm";

/** What a key event has for `keyCode` while an input method deals with it. */
const COMPOSING = 229;

/**
 * The letter of Ctrl and a key, in capitals. `keyCode` has it on a Cyrillic or Greek keyboard too, but an iPad
 * gives Ctrl-C the code of Enter, so `key` counts first.
 */
export function controlLetter({ key, keyCode, ctrlKey, altKey, metaKey }: KeyboardEvent): string | undefined {
  if (!ctrlKey || altKey || metaKey) return undefined;
  return /^[a-z]$/i.test(key) ? key.toUpperCase() : String.fromCharCode(keyCode).match(/[A-Z]/)?.[0];
}

export function shareKeysWithBrowser(terminal: Terminal): void {
  let followsEscape = false;

  function isForBrowser(event: KeyboardEvent): boolean {
    if (event.key === "Tab") return event.shiftKey || followsEscape;
    if (/^F\d+$/.test(event.key) || controlLetter(event) === "V") return true;
    return event.ctrlKey && !event.altKey && /^[-+=\d]$/.test(event.key);
  }

  /** Returns whether it has dealt with the key. */
  function takeOver(event: KeyboardEvent): boolean {
    const letter = controlLetter(event);
    if (letter === "C" && terminal.hasSelection()) {
      // On a Mac the browser would not copy. Clearing the selection lets the next Ctrl-C interrupt.
      document.execCommand("copy");
      terminal.clearSelection();
    } else if (letter && letter !== String.fromCharCode(event.keyCode) && event.keyCode !== COMPOSING) {
      // xterm goes by `keyCode` alone.
      terminal.input(String.fromCharCode(letter.charCodeAt(0) - 64));
    } else return false;
    event.preventDefault();
    return true;
  }

  terminal.attachCustomKeyEventHandler((event) => {
    if (event.type !== "keydown") return true;
    const leftAlone = isForBrowser(event);
    followsEscape = event.key === "Escape";
    return !leftAlone && !takeOver(event);
  });
}

/** xterm would scroll, and so keep Ctrl and the wheel, or a pinch on a touchpad, from zooming the page. */
export function leaveZoomToBrowser(host: HTMLElement): void {
  const keepFromXterm = (event: WheelEvent) => event.ctrlKey && event.stopPropagation();
  host.addEventListener("wheel", keepFromXterm, { capture: true, passive: true });
}

/** In its mode for screen readers, xterm drops text that comes without a key: from an emoji picker or by dictation. */
export function acceptTextWithoutKeys(terminal: Terminal): void {
  const textarea = terminal.textarea!;
  let hasXtermSeenIt = false;
  terminal.onKey(({ key, domEvent }) => {
    const isText = !/^\p{Cc}/u.test(key);
    hasXtermSeenIt = isText;
    // Arrows would move the caret in the hidden box, and xterm expects composed text at its end.
    if (!isText) domEvent.preventDefault();
  });
  const watch = (type: "keydown" | "keyup", note: (event: KeyboardEvent) => void) =>
    terminal.element!.addEventListener(type, note, { capture: true });
  watch("keydown", ({ keyCode }) => hasXtermSeenIt = keyCode === COMPOSING);
  watch("keyup", () => hasXtermSeenIt = false);
  textarea.addEventListener("input", (event) => {
    const { inputType, data, isComposing } = event as InputEvent;
    if (inputType === "insertText" && data && !isComposing && !hasXtermSeenIt) terminal.input(data);
    hasXtermSeenIt = false;
  });
}
