// A desk is all that the page has for one room. Another may be laid over it for a while, as for a copy of a lesson.

import { computed, effect, type Signal, signal } from "@preact/signals";
import * as listed from "../features/list.ts";
import { explored } from "../images/image.ts";
import { showsInspector } from "../ui/preferences.ts";
import { Editing } from "./editing.tsx";
import type { DeskOptions, DeskStack, PageParts } from "./feature.ts";
import { liveModel } from "./live_model.ts";
import { Rewind } from "./rewind.ts";
import type { Workspace } from "./workspace.ts";

export interface Desk extends DeskOptions {
  id: number;
  workspace: Workspace;
  rewind: Rewind;
  features: PageParts[];
  editing: Editing;
}

export class Desks implements DeskStack {
  /** The one on show comes first. */
  readonly all: Signal<Desk[]> = signal([]);
  #lastId = 0;

  get hasWork(): boolean {
    return this.all.value.some(({ workspace, editing }) => workspace.hasWork || editing.hasUnsavedText);
  }

  open(workspace: Workspace, options: DeskOptions): Desk {
    const model = liveModel(workspace.carrier, computed(() => showsInspector.value && !explored.value));
    const rewind = new Rewind(workspace, model);
    const features = [...Object.values(listed), options.own ?? []].flat()
      .map((start) => start({ workspace, rewind, desks: this }));
    effect(() => void (rewind.controls.isAsking.value = features.some(({ isAsking }) => isAsking?.())));
    const editing = new Editing(workspace, features);
    const desk = { ...options, id: ++this.#lastId, workspace, rewind, features, editing };
    this.all.value = [desk, ...this.all.value];
    return desk;
  }

  close(workspace: Workspace): void {
    const desk = this.all.value.find((each) => each.workspace === workspace);
    desk?.editing.discard();
    desk?.rewind.controls.goLive();
    this.all.value = this.all.value.filter((other) => other !== desk);
  }
}
