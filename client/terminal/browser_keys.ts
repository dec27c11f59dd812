// The keys that xterm must leave to the browser: copy, paste, zoom, function keys, and the ways out.

import type { Terminal } from "@xterm/xterm";

export function shareKeysWithBrowser(terminal: Terminal): void {
  let followsEscape = false;

  function isForBrowser(event: KeyboardEvent): boolean {
    if (event.key === "Tab") return event.shiftKey || followsEscape;
    if (/^F\d+$/.test(event.key)) return true;
    if (!event.ctrlKey || event.altKey) return false;
    // `keyCode` is what xterm goes by: it is the Latin letter on a Cyrillic or Greek keyboard too.
    const letter = String.fromCharCode(event.keyCode);
    return letter === "V" || (letter === "C" && terminal.hasSelection()) ||
      ["+", "=", "-", "0"].includes(event.key);
  }

  terminal.attachCustomKeyEventHandler((event) => {
    if (event.type !== "keydown") return true;
    const leftAlone = isForBrowser(event);
    followsEscape = event.key === "Escape";
    if (leftAlone && event.ctrlKey && String.fromCharCode(event.keyCode) === "C") {
      // On a Mac the browser would not copy. Clearing the selection lets the next Ctrl-C interrupt.
      event.preventDefault();
      document.execCommand("copy");
      terminal.clearSelection();
    }
    return !leftAlone;
  });
}
