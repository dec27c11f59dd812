// What a command can ask of a person's terminal, beside printing.

import * as z from "zod/mini";
import { Stretch } from "../inspect/views.ts";

const text = z.string();

/** Open `file` in the editor. `run` is the command line that runs it. */
export const EditAction = z.object({ kind: z.literal("edit"), file: text, run: text });
export type EditAction = z.infer<typeof EditAction>;

/** Send `what`, such as "a roster", from the user's computer in `file` frames. It may have `most` bytes. */
export const WantedFile = z.object({ what: text, most: z.number() });
export type WantedFile = z.infer<typeof WantedFile>;

export const Action = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("clear") }),
  /** Read a line and send it as `input`. */
  z.object({ kind: z.literal("input"), prompt: text }),
  z.object({ kind: z.literal("file"), ...WantedFile.shape }),
  z.object({ kind: z.literal("upload") }),
  /** Without `file`, the disk's image. */
  z.object({ kind: z.literal("download"), file: z.optional(text) }),
  EditAction,
  /** Show this frame's `replay` now. The command goes on, and asks about it. */
  z.object({ kind: z.literal("show") }),
  /** Show the join link as a QR code. */
  z.object({ kind: z.literal("qr") }),
  /** This link is about to be printed. The operator's should not be read off a projector. */
  z.object({ kind: z.enum(["operatorLink", "forkLink"]), url: text }),
]);
export type Action = z.infer<typeof Action>;

/** What a command did can be stepped through. Without a `stretch` of the room's history, `GET timeline` has it. */
export const Replay = z.object({
  /** The page offers a `run` under its inspector. Any other kind is a feature's, which shows it in its own way. */
  kind: text,
  title: text,
  stretch: z.optional(Stretch),
});
export type Replay = z.infer<typeof Replay>;
