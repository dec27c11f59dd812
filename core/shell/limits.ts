// What one command line may cost. Each is far above honest use.

export const MAX_PIPELINE_LENGTH = 32;
export const MAX_PATTERNS = 32;

export const MAX_PATTERN_LENGTH = 1024;
export const MAX_PATTERN_STEPS = 1_000_000;
export const MAX_ARITHMETIC_LENGTH = 4096;

/** Of constructs, quotes with expansions, and parentheses in arithmetic and in `test`, as they are written. */
export const MAX_NESTING = 64;

/** A here-document within another is read once more, and counts again. */
export const MAX_DOCUMENT_LINES = 300_000;

/** Functions and programs that have called each other, and have not returned yet. */
export const MAX_CALLS = 1000;

/** All that one user's shell has started, however indirectly. */
export const MAX_THREADS = 256;

/** Of a line or a program, operators and expansions included, and of a command once it is expanded. */
export const MAX_WORDS = 32_768;

/** The characters of a word or a variable, and the bytes that `$(…)` takes. The largest file fits. */
export const MAX_TEXT = 256 * 1024;

/** Variables and functions together. */
export const MAX_NAMES = 4096;

/** The memory of a shell's variables and arguments, and that of one command's expanded words. */
export const MAX_SCOPE_BYTES = 8 * 1024 * 1024;
export const MAX_EXPANSION_BYTES = 8 * 1024 * 1024;

/** Pipes stream, so only what a command must hold at once counts: a line, or what `tail` and `sort` keep. */
export const MAX_PIPE_BUFFER = 1024 * 1024;

export const MAX_OUTPUT = 4 * 1024 * 1024;

/** Of a command's output: small enough that making and printing it does not hold up other users. */
export const PIECE = 4096;

// About how much memory these take beside their text. It counts against the user's budget.

/** A word of a parsed line. */
export const BYTES_PER_WORD = 300;

/** A part of such a word, a word once it is expanded, and a variable. */
export const BYTES_PER_PART = 80;

/** A function or a job, in each shell that knows of it. */
export const BYTES_PER_DEFINITION = 300;

/** A watched file, with its name. */
export const BYTES_PER_WATCH = 150;

/** A command that runs, or that waits for one within it. */
export const BYTES_PER_STATEMENT = 4096;

/** A piece of a command's output. */
export const BYTES_PER_CHUNK = 250;

/** A line that `sort` holds. */
export const BYTES_PER_SORTED_LINE = 300;

/** A file that `ls` holds. */
export const BYTES_PER_LISTED_FILE = 400;

/** A character of a string takes up to two bytes. */
export function bytesOfText(length: number): number {
  return 2 * length;
}

/** The longest command line or line of input, in UTF-16 units. The largest file fits in one. */
export const MAX_LINE_LENGTH = 256 * 1024;
