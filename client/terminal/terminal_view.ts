// xterm in a page: its colours, font and size, and the way of its keys to the tty.

import { FitAddon } from "@xterm/addon-fit";
import { UnicodeGraphemesAddon } from "@xterm/addon-unicode-graphemes";
import { WebLinksAddon } from "@xterm/addon-web-links";
import { type ITheme, Terminal } from "@xterm/xterm";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { Action } from "../../core/shell/actions.ts";
import { local } from "../ui/storage.ts";
import { acceptTextWithoutKeys, leaveZoomToBrowser, shareKeysWithBrowser } from "./browser_input.ts";
import { LineHistory } from "./history.ts";
import { decodeKeys } from "./keys.ts";
import { Screen, TERMINAL_OPTIONS } from "./screen.ts";
import { withAdoptedStyles } from "./strict_styles.ts";
import { TELLING_COLOURS } from "./style.ts";
import { Tty } from "./tty.ts";

const LABEL = "Terminal. To leave it, press Escape and then Tab, or Shift and Tab.";

const THEME: { [name in keyof ITheme]: string } = {
  background: "var(--surface)",
  foreground: "var(--text)",
  cursor: "var(--accent)",
  cursorAccent: "var(--surface)",
  selectionBackground: "color-mix(in srgb, var(--accent) 25%, var(--surface))",
  scrollbarSliderBackground: "var(--border)",
  scrollbarSliderHoverBackground: "var(--muted)",
  scrollbarSliderActiveBackground: "var(--muted)",
  brightBlack: "var(--muted)",
  red: "var(--danger)",
  blue: "var(--accent)",
  magenta: "var(--accent)",
  cyan: "var(--muted)",
};

export class TerminalView {
  readonly tty: Tty;
  #terminal = new Terminal({
    ...TERMINAL_OPTIONS,
    cursorBlink: !matchMedia("(prefers-reduced-motion: reduce)").matches,
    altClickMovesCursor: false,
    // No page can tell whether a screen reader is in use.
    screenReaderMode: true,
  });
  #screen = new Screen(this.#terminal);
  #fit = new FitAddon();
  #resizes = new ResizeObserver(() => this.#refit());
  #isInSight = true;
  #sightings = new IntersectionObserver((entries) => {
    this.#isInSight = entries.at(-1)!.isIntersecting;
    this.#refit();
  });
  #spokenRows = new MutationObserver((records) =>
    records.forEach(({ target }) => this.#markIfTelling(target))
  );
  #removeStyles: (() => void) | undefined;
  #isDisposed = false;

  constructor(connection: ProtocolClient, onAction: (action: Action) => void) {
    const history = new LineHistory(local);
    this.tty = new Tty(connection, { screen: this.#screen, history, onAction });
    for (const addon of [this.#fit, new UnicodeGraphemesAddon(), new WebLinksAddon()]) {
      this.#terminal.loadAddon(addon);
    }
    shareKeysWithBrowser(this.#terminal);
    this.#terminal.onData((data) => this.tty.press(decodeKeys(data)));
  }

  /** `host` must get its size from the page, and never from what is in it. */
  open(host: HTMLElement): void {
    this.#removeStyles = withAdoptedStyles(() => this.#terminal.open(host));
    this.#terminal.textarea!.ariaLabel = LABEL;
    // A touch keyboard belongs to the input box.
    if (matchMedia("(pointer: coarse)").matches) this.#terminal.textarea!.inputMode = "none";
    acceptTextWithoutKeys(this.#terminal);
    leaveZoomToBrowser(host);
    this.#scrollByTouch(host);
    this.#spokenRows.observe(host.querySelector(".xterm-accessibility-tree")!, {
      childList: true,
      subtree: true,
    });
    this.#resizes.observe(host);
    this.#sightings.observe(host.querySelector(".xterm-screen")!);
  }

  /** Takes the colours and the font from the page's CSS variables. */
  async restyle(fontSize: number): Promise<void> {
    const { options } = this.#terminal;
    options.theme = Object.fromEntries(
      Object.entries(THEME).map(([name, css]) => [name, this.#resolve(css)]),
    );
    options.fontSize = fontSize;
    this.#refit();
    // xterm measures a font once, when it is named, so it must have arrived by then.
    const family = getComputedStyle(this.#terminal.element!).getPropertyValue("--mono");
    await Promise.allSettled(["", "bold "].map((weight) => document.fonts.load(`${weight}1em ${family}`)));
    if (this.#isDisposed) return;
    options.fontFamily = family;
    this.#refit();
  }

  focus(): void {
    this.#terminal.focus();
  }

  scrollToBottom(): void {
    this.#terminal.scrollToBottom();
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#resizes.disconnect();
    this.#sightings.disconnect();
    this.#spokenRows.disconnect();
    this.tty.dispose();
    this.#screen.settled().then(() => {
      this.#terminal.dispose();
      this.#removeStyles?.();
    });
  }

  /** Has the browser work the colour out, since xterm knows nothing of `light-dark()` and its kin. */
  #resolve(colour: string): string {
    const probe = this.#terminal.element!.appendChild(document.createElement("span"));
    probe.style.color = colour;
    const { color } = getComputedStyle(probe);
    probe.remove();
    return color;
  }

  #refit(): void {
    const size = this.#fit.proposeDimensions();
    const isShown = this.#terminal.element!.parentElement!.clientHeight > 0;
    if (!isShown || !size || !(size.cols > 0 && size.rows > 0)) return;
    // Out of sight xterm does not measure itself, and with other rows it would scroll away from the prompt.
    this.#screen.resize(size.cols, this.#isInSight ? size.rows : this.#terminal.rows);
  }

  /** A screen reader has rows of its own, without colours, and written up to a second late. A question covers the marked ones. */
  #markIfTelling(row: Node): void {
    if (!(row instanceof HTMLElement && row.ariaPosInSet)) return;
    const colour = this.#terminal.buffer.active.getLine(Number(row.ariaPosInSet) - 1)?.getCell(0)
      ?.getFgColor();
    row.classList.toggle("telling", TELLING_COLOURS.includes(colour!));
  }

  /** xterm 6 scrolls by wheel only. */
  #scrollByTouch(host: HTMLElement): void {
    let lastY = 0;
    host.addEventListener("pointerdown", (event) => {
      if (event.pointerType !== "touch") return;
      lastY = event.clientY;
      // The row under the finger is replaced as it scrolls.
      host.setPointerCapture(event.pointerId);
    });
    host.addEventListener("pointermove", (event) => {
      if (event.pointerType !== "touch") return;
      const rowHeight = host.clientHeight / this.#terminal.rows;
      const rows = Math.trunc((lastY - event.clientY) / rowHeight);
      lastY -= rows * rowHeight;
      this.#terminal.scrollLines(rows);
    });
  }
}
