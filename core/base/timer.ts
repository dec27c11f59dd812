// Waiting for a time.

/** Calls back once after that time. Returns the function that cancels it. */
export type Timer = (ms: number, callback: () => void) => () => void;

export const realTimer: Timer = (ms, callback) => {
  const timer = setTimeout(callback, ms);
  return () => clearTimeout(timer);
};
