// Does what a command or a button asks of the page.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { Action } from "../../core/shell/actions.ts";
import { fetched } from "../ui/fetched.ts";
import { receive } from "./incoming.tsx";
import { chooseFiles, Transfers } from "./transfers.tsx";

export async function perform(action: Action, connection: ProtocolClient | undefined): Promise<void> {
  const transfers = new Transfers(connection);
  if (action.kind === "upload") {
    await receive(await chooseFiles({ multiple: true }), { transfers, isDropped: false });
  } else if (action.kind === "download") {
    await (action.file === undefined ? transfers.downloadDisk() : transfers.download(action.file));
  } else if (action.kind === "qr") {
    await (await fetched(import("../keys/join_code.tsx"))).showJoinCode(connection);
  }
}
