// A plain text box for phones, whose keyboards garble xterm's input. It edits the same line as the terminal.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { folded, unfolded } from "../../core/shell/language/joiner.ts";
import { VERBATIM } from "../ui/widgets.tsx";
import { controlLetter } from "./browser_input.ts";
import { type Keystroke, pastedKeys } from "./keys.ts";
import { Line } from "./line.ts";
import type { Tty } from "./tty.ts";

const ARROWS: Record<string, Keystroke> = { ArrowUp: "older", ArrowDown: "newer" };

export function InputBox({ tty, onUse }: { tty: Tty; onUse: () => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);

  // Touching the box when it is right already would disturb the keyboard's composition.
  useLayoutEffect(() =>
    tty.line.subscribe((line) => {
      const [text, cursor] = [folded(line.text), folded(line.before).length];
      if (input.current!.value === text) return;
      input.current!.value = text;
      input.current!.setSelectionRange(cursor, cursor);
    }), [tty]);

  function press(...keys: Keystroke[]): void {
    const { value, selectionStart } = input.current!;
    tty.setLine(new Line(unfolded(value), unfolded(value.slice(0, selectionStart ?? undefined)).length));
    tty.press(keys);
    onUse();
  }

  function submit(event: Event): void {
    event.preventDefault();
    press("enter");
  }

  // The box would join the lines into one.
  function paste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\r\n]/.test(text)) return;
    event.preventDefault();
    input.current!.setRangeText("");
    press(...pastedKeys(text));
  }

  // A tablet with a keyboard uses the box too. An iPad's Ctrl-C must not reach it: the form would take it for Enter.
  function pressSpecial(event: KeyboardEvent): void {
    const { value, selectionStart, selectionEnd } = input.current!;
    const letter = controlLetter(event);
    if (letter === "C" && selectionStart !== selectionEnd) document.execCommand("copy");
    else if (letter === "C") press("interrupt");
    else if (letter === "D" && value === "") press("delete-or-end");
    else if (event.key in ARROWS && !event.isComposing) press(ARROWS[event.key]);
    else return;
    event.preventDefault();
  }

  // A button does not take the focus, or the keyboard would close. The shell's messages name keys that a phone lacks.
  const button = (label: string, keys: Keystroke[], keyName?: string) => (
    <button
      type="button"
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => press(...keys)}
    >
      {label}
      {keyName && <small aria-hidden="true">{keyName}</small>}
    </button>
  );

  return (
    <form class="terminal-box" onSubmit={submit}>
      <input
        ref={input}
        type="text"
        aria-label="Command"
        placeholder={tty.reader.question.value === undefined ? "Type a command" : "Type a line of input"}
        {...VERBATIM}
        enterkeyhint="send"
        onInput={({ currentTarget }) => currentTarget.value.isWellFormed() && press()}
        onKeyDown={pressSpecial}
        onPaste={paste}
      />
      <div class="terminal-keys">
        {button("Tab", ["complete"])}
        {tty.reader.question.value === undefined
          ? button("Previous", ["older"])
          : button("End input", ["end", "delete-or-end"], "Ctrl-D")}
        {button("Cancel", ["interrupt"], "Ctrl-C")}
        {button("Enter", ["enter"])}
      </div>
    </form>
  );
}
