// Tests wait for conditions, not for time.

export const PATIENCE_MS = 20_000;

/** Tries `assertion` until it stops throwing, and returns its value. It slows down, to leave the CPU to the work. */
export async function eventually(assertion) {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pause = 5;; pause = Math.min(1.5 * pause, 50)) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** Waits until `condition` gives something truthy, and returns that. */
export function until(condition, what = String(condition)) {
  return eventually(async () =>
    await condition() || Promise.reject(new Error(`Gave up waiting for ${what}`))
  );
}
