// Tests wait for conditions, not for time.

export const PATIENCE_MS = 20_000;

/** Tries `assertion` until it stops throwing, and returns its value. */
export async function eventually(assertion) {
  for (const deadline = Date.now() + PATIENCE_MS;; await new Promise((resolve) => setTimeout(resolve, 5))) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Waits until `condition` gives something truthy, and returns that. */
export function until(condition, what = String(condition)) {
  return eventually(async () =>
    await condition() || Promise.reject(new Error(`Gave up waiting for ${what}`))
  );
}
