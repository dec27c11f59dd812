// One thread's terminal, as a component that fills its parent.

import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { TerminalPast } from "../../core/protocol/transcriber.ts";
import type { Action } from "../../core/shell/actions.ts";
import { CopyButton } from "../ui/copy_button.tsx";
import { dark, textSize } from "../ui/preferences.ts";
import { bringIntoView } from "../ui/scrolling.ts";
import { Button } from "../ui/widgets.tsx";
import { InputBox } from "./input_box.tsx";
import { TerminalView } from "./terminal_view.ts";

interface MountedPane {
  view: TerminalView;
  element: HTMLElement;
}

type Errand = (pane: MountedPane) => void;

const mounted = new WeakMap<ProtocolClient, MountedPane>();
const early = new WeakMap<ProtocolClient, Errand[]>();

function whenMounted(connection: ProtocolClient, errand: Errand): void {
  const pane = mounted.get(connection);
  if (pane) errand(pane);
  else early.set(connection, [...early.get(connection) ?? [], errand]);
}

/** Prints a notice above the prompt of that connection's pane. */
export function announce(connection: ProtocolClient, text: string): void {
  whenMounted(connection, ({ view }) => view.tty.printer.notice(text));
}

/** That connection's pane goes on from another terminal, which is asked only once the pane is there. */
export function goOnFrom(connection: ProtocolClient, past: () => TerminalPast): void {
  whenMounted(connection, ({ view }) => view.tty.goOnFrom(past()));
}

/** A pane on a projector keeps operator links and others' news off its screen. */
export function setProjected(connection: ProtocolClient, isProjected: boolean): void {
  whenMounted(connection, ({ view }) => view.tty.printer.setProjected(isProjected));
}

export function hasUnsentText(connection: ProtocolClient): boolean {
  return mounted.get(connection)?.view.tty.hasUnsentText ?? false;
}

/** Types a command into that connection's pane. False if the pane is not at its prompt. */
export function runInTerminal(connection: ProtocolClient, line: string): boolean {
  const pane = mounted.get(connection);
  if (!pane) return false;
  const isSent = pane.view.tty.run(line);
  showPrompt(pane);
  return isSent;
}

function showPrompt({ view, element }: MountedPane): void {
  view.scrollToBottom();
  bringIntoView(element);
}

/** Types a command ahead, so that it runs once the pane is connected and at its prompt. */
export function typeWhenReady(connection: ProtocolClient, line: string): void {
  whenMounted(connection, ({ view }) => view.tty.press([{ text: line }, "enter"]));
}

/** Gives the keyboard to that connection's pane. */
export function focusTerminal(connection: ProtocolClient): void {
  whenMounted(connection, ({ view, element }) => {
    const box = element.querySelector("input")!;
    (box.offsetParent ? box : view).focus();
  });
}

/** `onAction` gets the actions that only a page can carry out. It must hold for as long as the connection does. */
export function TerminalPane(
  { connection, onAction }: { connection: ProtocolClient; onAction(action: Action): void },
): JSX.Element {
  const pane = useRef<HTMLDivElement>(null);
  const host = useRef<HTMLDivElement>(null);
  const view = useMemo(() => new TerminalView(connection, onAction), [connection]);

  useLayoutEffect(() => {
    view.open(host.current!);
    view.restyle(textSize.value);
    mounted.set(connection, { view, element: pane.current! });
    for (const errand of early.get(connection) ?? []) whenMounted(connection, errand);
    early.delete(connection);
    return () => {
      mounted.delete(connection);
      view.dispose();
    };
  }, [view]);

  // After the paint, when the page has switched its own colours.
  useEffect(() => void view.restyle(textSize.value), [textSize.value, dark.value]);

  return (
    <div class="terminal-pane" ref={pane}>
      <div class="terminal-frame">
        <div class="terminal-host" ref={host} />
      </div>
      <WithheldLinks links={view.tty.printer.withheldLinks} />
      <InputBox tty={view.tty} onUse={() => showPrompt({ view, element: pane.current! })} />
    </div>
  );
}

function WithheldLinks({ links }: { links: Signal<string[]> }): JSX.Element | null {
  if (links.value.length === 0) return null;
  const roomOf = (url: string) => url.match(/\/r\/([^/]+)\/#/)?.[1] ?? "the main room";
  return (
    <div class="row wrap withheld-links">
      {links.value.map((url) => (
        <CopyButton key={url} label={`Copy the operator link of ${roomOf(url)}`} url={url} />
      ))}
      <Button label="Done" look="quiet" onClick={() => links.value = []} />
    </div>
  );
}
