// The seam between the page and its features. Each is started once for each desk, and says what it adds to the page.

import type { ReadonlySignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import type { Editor } from "../editor/editor.ts";
import type { Rewind } from "./rewind.ts";
import type { Workspace } from "./workspace.ts";

export type PageFeature = (page: PageContext) => PageParts;

export interface PageContext {
  workspace: Workspace;
  rewind: Rewind;
  desks: DeskStack;
}

export interface DeskOptions {
  /** For the header: what kind of room it is, and its state. */
  place: JSX.Element;
  /** The items of the menu that only this kind of room has. */
  menu?: JSX.Element;
  /** A feature that this desk alone has. */
  own?: PageFeature;
}

export interface DeskStack {
  /** Shows another room over the one on show, which goes on beneath it. */
  open(workspace: Workspace, options: DeskOptions): {
    rewind: Rewind;
    editing: { current: ReadonlySignal<{ editor: Editor } | undefined> };
  };
  /** It drops the text in its editor, so ask first. */
  close(workspace: Workspace): void;
}

/** The functions are called while the page is drawn, so it follows the signals that they read. */
export interface PageParts {
  /** In the header. */
  status?(): ComponentChildren;
  /** At the top of the terminals' side. It stays in view during a lesson. */
  banner?(): ComponentChildren;
  aboveTerminals?(): ComponentChildren;
  belowTerminals?(): ComponentChildren;
  /** In the bar under the inspector. */
  tool?(): ComponentChildren;
  /** Between the editor's Save and Run. */
  editorTool?(editor: Editor): ComponentChildren;
  /** What stands beside the inspector while it shows one of the feature's timelines. */
  stage?(): Staging | undefined;
  /** The terminals' side needs the whole height. */
  isOnShow?(): boolean;
  /** The user is a student in a lecture, so the page is about the lecturer's threads. */
  isAttending?(): boolean;
  /** A question is open, so the page covers what would give its answer away. */
  isAsking?(): boolean;
  /** The dropped files that it `takes` are not uploaded. `isInspectorFree` is false if a disk image came with them. */
  drop?: {
    takes(file: File): boolean;
    open(files: File[], options: { isInspectorFree: boolean }): Promise<void>;
  };
}

export interface Staging {
  element: JSX.Element;
  label: string;
  /** Of the page's width, in percent. */
  share?: number;
}
