// Tells of other threads' changes: a lone one at once, and a burst as a few lines now and then.

import type { Change } from "./protocol.ts";
import { escapeLine, plural, quote, some } from "./text.ts";

const SHORTEST_PAUSE_MS = 400;
const LONGEST_PAUSE_MS = 5_000;

/** Past this many lines, the changes of each kind share one. */
const MOST_LINES = 4;

const VERBS = { create: "created", write: "wrote to", truncate: "emptied", delete: "deleted" };

export class ChangeNotices {
  #show: (line: string) => void;
  #waiting: Change[] = [];
  #pauseMs = SHORTEST_PAUSE_MS;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(show: (line: string) => void) {
    this.#show = show;
  }

  /** Writes matter only in the files that the thread is `following`. */
  add(changes: Change[], following: string[]): void {
    const news = changes.filter(({ kind, file }) =>
      !["write", "truncate"].includes(kind) || following.includes(file)
    );
    for (const change of news) this.#waiting.push(change);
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

export function summarize(changes: Change[]): string[] {
  const byFile = group(changes, ({ kind, file }) => `${kind} ${file}`);
  return (byFile.length > MOST_LINES ? group(changes, ({ kind }) => kind) : byFile).map(describe);
}

/** In the order of their latest changes, so that the last line about a file tells how it was left. */
function group(changes: Change[], keyOf: (change: Change) => string): Change[][] {
  return [...Map.groupBy(changes.toReversed(), keyOf).values()].map((found) => found.reverse()).reverse();
}

function describe(changes: Change[]): string {
  const { kind, size, detail } = changes.at(-1)!;
  const who = some([...new Set(changes.map(({ by }) => escapeLine(by)))], 3);
  if (kind === "format") return `${who} ${detail ? escapeLine(detail) : "formatted the disk"}`;
  const files = [...new Set(changes.map(({ file }) => quote(file)))];
  const outcome = kind === "write" && files.length === 1 ? ` (now ${plural(size, "byte")})` : "";
  return `${who} ${VERBS[kind]} ${some(files, 3)}${outcome}`;
}
