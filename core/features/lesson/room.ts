// The room of a lesson: one kernel in memory, which nobody can join.

import { SystemError } from "../../fs/errors.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { THE_KERNEL } from "../../kernel/recorder.ts";
import type { TCB, ThreadOptions } from "../../kernel/tcb.ts";
import type { Links, RoomServices, SnapshotInfo, Snapshots } from "../../shell/room.ts";
import { plural, quote } from "../../text/mod.ts";
import { History } from "../../timeline/history.ts";
import { Polls } from "../lecture/polls.ts";

const MAX_SNAPSHOTS = 20;
const NO_LINK = "[link]";
const LINKS: Required<Links> = { operator: NO_LINK, join: NO_LINK, viewer: NO_LINK };

export class LessonRoom {
  readonly kernel: Kernel = Kernel.boot();
  readonly history: History = new History(this.kernel);
  readonly polls: Polls = new Polls();
  readonly #snapshots = new Map<string, SnapshotInfo & { image: Uint8Array }>();
  #people: TCB[] = [];
  /** The latest thread to print a fork link that nobody has opened yet. */
  #forker: TCB | undefined;
  #hasNewRoom = false;

  /**
   * As a lecturer would open a new terminal: by a fork link that was just printed, or by the link of a room that
   * was just made. The first in a room is its operator.
   */
  admit(): ThreadOptions {
    if (this.#hasNewRoom) this.#moveToNewRoom();
    const parent = this.#forker?.terminated ? undefined : this.#forker;
    this.#forker = undefined;
    return { parent, role: this.#people.length === 0 ? "operator" : "member" };
  }

  servicesFor(thread: TCB): RoomServices {
    this.#people.push(thread);
    const refuse = () =>
      Promise.reject(new SystemError("EINVAL", "this needs a server, and a lesson has none"));
    const questions = this.polls.questionsFor({
      seat: String(thread.tid),
      thread,
      revealIn: () =>
        Promise.reject(new SystemError("EINVAL", "in a lesson, type reveal in the terminal that asked")),
    });
    return {
      history: this.history,
      lecture: { ...questions, present() {} }, // all its terminals are on show
      snapshots: this.#snapshotServices(),
      people: () => this.#people.filter(({ terminated }) => !terminated).map(({ row }) => row),
      configure: (rules) => Promise.resolve(this.kernel.setRules(rules)),
      forkLink: () => {
        this.#forker = thread;
        return NO_LINK;
      },
      links: () => ({ ...LINKS, operator: undefined }),
      createRoom: () => {
        this.#hasNewRoom = true;
        return Promise.resolve(LINKS);
      },
      clearHistory() {}, // it is the lesson's timeline
      renewLinks: refuse,
      listRooms: refuse,
      deleteRoom: refuse,
    };
  }

  endAllThreads(): void {
    for (const thread of this.kernel.threads.all()) this.kernel.threads.end(thread);
  }

  #moveToNewRoom(): void {
    const { kernel } = this;
    [this.#hasNewRoom, this.#people] = [false, []];
    this.#snapshots.clear();
    kernel.recorder.event("remount", THE_KERNEL, () => {
      this.endAllThreads();
      kernel.setRules({ sharing: "unix", readOnlyForMembers: false });
      kernel.replaceImage(Kernel.boot().image);
      kernel.mountAfresh();
      kernel.recorder.announce("The lesson goes on in the new room, which has a new disk.");
    });
  }

  #snapshotServices(): Snapshots {
    const snapshots = this.#snapshots;
    const named = (name: string) => {
      if (snapshots.has(name)) return snapshots.get(name)!;
      throw new SystemError("ENOENT", `there is no snapshot ${quote(name)}`);
    };
    return {
      list: () => Promise.resolve([...snapshots.values()]),
      read: (name) => Promise.resolve(name).then(named).then(({ image }) => image),
      delete: (name) => Promise.resolve(name).then(named).then(() => void snapshots.delete(name)),
      save: (name, image) => {
        if (snapshots.has(name)) {
          throw new SystemError("EEXIST", `there is already a snapshot ${quote(name)}`);
        }
        if (snapshots.size >= MAX_SNAPSHOTS) {
          throw new SystemError("ENOSPC", `the limit is ${MAX_SNAPSHOTS} snapshots`);
        }
        const holds = plural(this.kernel.fs.directory.fileCount, "file");
        snapshots.set(name, {
          name,
          image,
          holds,
          size: image.length,
          automatic: false,
          savedAt: new Date(),
        });
        return Promise.resolve();
      },
    };
  }
}
