// What one command line may cost. Each is far above honest use; docs/limits.md lists them all.

export const MAX_PIPELINE_LENGTH = 32;
export const MAX_PATTERNS = 32;

/** Of a line, operators included, and of a command once its patterns are expanded. */
export const MAX_WORDS = 32_768;

/** Pipes stream, so only what a command must hold at once counts: a line, or what `tail` and `sort` keep. */
export const MAX_PIPE_BUFFER = 1024 * 1024;

export const MAX_OUTPUT = 4 * 1024 * 1024;

/** Of a command's output: small enough that making and printing it does not hold up other users. */
export const PIECE = 4096;

// About how much memory these take beside their text. It counts against the user's budget.

/** A word of a parsed line. */
export const BYTES_PER_WORD = 200;

/** A name that a pattern has found. */
export const BYTES_PER_NAME = 16;

/** A piece of a command's output. */
export const BYTES_PER_CHUNK = 100;

/** A line that `sort` holds. */
export const BYTES_PER_SORTED_LINE = 300;

/** A file that `ls` holds. */
export const BYTES_PER_LISTED_FILE = 400;

/** A character of a string takes up to two bytes. */
export function bytesOfText(length: number): number {
  return 2 * length;
}
