// Gives a command the file of this computer that it asks for.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import { sendFile } from "../../core/protocol/files.ts";
import type { WantedFile } from "../../core/shell/actions.ts";
import { bytesOf, chooseFiles } from "./transfers.tsx";

let dropped: { file: File; what: string } | undefined;

/** The next command that asks for `what` gets this file, and the user need not choose it again. */
export function holdReady(file: File, what: string): void {
  dropped = { file, what };
}

export async function handIn(wanted: WantedFile, connection: ProtocolClient): Promise<void> {
  const ready = dropped?.what === wanted.what ? dropped.file : undefined;
  dropped = undefined;
  let bytes: Uint8Array | undefined;
  try {
    const file = ready ?? (await chooseFiles({ multiple: false }))[0];
    bytes = file && await bytesOf(new File([file.slice(0, wanted.most + 1)], file.name));
  } finally {
    sendFile(connection, bytes, wanted);
  }
}
