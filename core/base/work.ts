// Long work that can pause. It is a generator which yields wherever others may have a turn, so the same code
// serves a caller who wants the result at once, and a server that must not stall.

export type Work<T> = Generator<void, T>;

export function atOnce<T>(work: Work<T>): T {
  while (true) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** `takeTurn` is awaited at each pause, and once more at the end. */
export async function inTurns<T>(work: Work<T>, takeTurn: () => Promise<void>): Promise<T> {
  while (true) {
    const { done, value } = work.next();
    await takeTurn();
    if (done) return value;
  }
}
