// Tells of other threads' changes: a lone one at once, and a burst as a few lines now and then.

import type { Change } from "../kernel/step.ts";
import { escapeLine, plural, quote, some } from "../text/mod.ts";

const SHORTEST_PAUSE_MS = 400;
const LONGEST_PAUSE_MS = 5_000;

/** Past this many lines, the changes of each kind share one. */
const MOST_LINES = 4;

const VERBS = {
  create: "created",
  write: "wrote to",
  truncate: "emptied",
  delete: "deleted",
  rename: "renamed",
};

/** Writes matter only in the files that a thread follows. With `isOwnOnly`, so do the other changes to files. */
interface Concern {
  isOwnOnly?: boolean;
}

export class ChangeNotices {
  #show: (line: string) => void;
  #waiting: Change[] = [];
  #pauseMs = SHORTEST_PAUSE_MS;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(show: (line: string) => void) {
    this.#show = show;
  }

  /** `following` has the names that the thread's files have after these changes. */
  add(changes: Change[], following: string[], concern?: Concern): void {
    for (const change of newsIn(changes, following, concern)) this.#waiting.push(change);
    if (this.#timer === undefined) this.#showAndPause();
  }

  /** Shows what is waiting, without the pause. */
  flush(): void {
    for (const line of summarize(this.#waiting.splice(0))) this.#show(line);
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }

  #showAndPause(): void {
    const count = this.#waiting.length;
    this.#pauseMs = count > MOST_LINES ? Math.min(this.#pauseMs * 2, LONGEST_PAUSE_MS) : SHORTEST_PAUSE_MS;
    this.#timer = count > 0 ? setTimeout(() => this.#showAndPause(), this.#pauseMs) : undefined;
    this.flush();
  }
}

/** The changes that are worth telling to a thread which, after them, is `following` these files. */
export function newsIn(changes: Change[], following: string[], { isOwnOnly }: Concern = {}): Change[] {
  const names = new Set(following);
  // Backwards, so that a file is known by the name that it had at each change.
  return changes.toReversed().filter(({ kind, file, rename }) => {
    const isOwn = kind === "format" || names.has(file);
    if (kind === "create" && rename && names.delete(rename.to)) names.add(rename.from);
    return isOwn || !(isOwnOnly || kind === "write" || kind === "truncate");
  }).reverse();
}

export function summarize(all: Change[]): string[] {
  // The `create` of a rename stands for all its parts.
  const changes = all.filter(({ kind, rename }) => !rename || kind === "create");
  const byFile = group(changes, (change) => `${sortOf(change)} ${objectOf(change)}`);
  return (byFile.length > MOST_LINES ? group(changes, sortOf) : byFile).map(describe);
}

/** In the order of their latest changes, so that the last line about a file tells how it was left. */
function group(changes: Change[], keyOf: (change: Change) => string): Change[][] {
  return [...Map.groupBy(changes.toReversed(), keyOf).values()].map((found) => found.reverse()).reverse();
}

function describe(changes: Change[]): string {
  const { size, detail } = changes.at(-1)!;
  const sort = sortOf(changes[0]);
  const who = some([...new Set(changes.map(({ by }) => escapeLine(by)))], 3);
  if (sort === "format") return `${who} ${detail ? escapeLine(detail) : "formatted the disk"}`;
  const files = [...new Set(changes.map(objectOf))];
  const outcome = sort === "write" && files.length === 1 ? ` (now ${plural(size, "byte")})` : "";
  return `${who} ${VERBS[sort]} ${some(files, 3)}${outcome}`;
}

function sortOf({ kind, rename }: Change): Change["kind"] | "rename" {
  return rename ? "rename" : kind;
}

function objectOf({ file, rename }: Change): string {
  if (!rename) return quote(file);
  return `${quote(rename.from)} to ${quote(rename.to)}${rename.replaces ? " (replacing it)" : ""}`;
}
