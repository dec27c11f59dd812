// What one command line may cost. Each is far above honest use; docs/limits.md lists them all.

export const MAX_PIPELINE_LENGTH = 32;
export const MAX_PATTERNS = 32;

/** Of a line, operators included, and of a command once its patterns are expanded. */
export const MAX_WORDS = 32_768;

/** Pipes stream, so only what a command must hold at once counts: a line, or the lines that `tail` keeps. */
export const MAX_PIPE_BUFFER = 1024 * 1024;

export const MAX_OUTPUT = 4 * 1024 * 1024;

// About how much memory these take beside their text. It counts against the user's budget.

/** A word of a parsed line. */
export const BYTES_PER_WORD = 200;

/** A name that a pattern has found. */
export const BYTES_PER_NAME = 16;

/** A piece of a command's output. */
export const BYTES_PER_CHUNK = 100;

/** A character of a string takes up to two bytes. */
export function bytesOfText(length: number): number {
  return 2 * length;
}
