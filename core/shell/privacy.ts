// Links, keys and marks are private by their origin. The commands that print them are declared so, and print only
// on their user's own screen. So no pipe, file, variable or card ever holds what they print.

import { isTerminal } from "../kernel/channels.ts";
import { STDERR, STDOUT } from "../kernel/terminal.ts";
import { Status, UsageError } from "./errors.ts";
import type { Invocation } from "./invocation.ts";
import { isMovedForGood, NULL_DEVICE } from "./io.ts";

/** It refuses before the command runs, since a key that has been made cannot be printed again. */
export async function runPrivateCommand(invocation: Invocation, run: () => Promise<void>): Promise<void> {
  const { shell: { isInBackground, room, screen }, view, frame } = invocation;
  // Where the user's own thread has moved its output for good, the command just prints on the screen.
  const isSafe = (fd: number) =>
    isTerminal(view.slot(fd)) || view.slot(fd).name === NULL_DEVICE ||
    isMovedForGood(fd, frame);
  if (!isSafe(STDOUT) || !isSafe(STDERR) || frame.overhearer) {
    throw new UsageError(
      "what this prints is private, so it cannot be piped, redirected or captured; " +
        "to have it in a file on your computer, run it with threados shell",
      Status.failed,
    );
  }
  if (isInBackground && room) {
    throw new UsageError("this runs only in the foreground, where it is kept private");
  }
  const endPrivacy = screen.keepPrivate?.();
  await run().finally(endPrivacy);
}
