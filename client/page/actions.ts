// Does what a command or a button asks of the page.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { Action } from "../../core/shell/actions.ts";
import { fetched } from "../ui/fetched.ts";
import { receiveChosen } from "./incoming.ts";
import { Transfers } from "./transfers.tsx";

export async function perform(action: Action, connection: ProtocolClient | undefined): Promise<void> {
  if (action.kind === "upload") await receiveChosen(connection);
  else if (action.kind === "download") await new Transfers(connection).download(action.file);
  else if (action.kind === "file") {
    await (await fetched(import("./hand_in.ts"))).handIn(action, connection!);
  } else if (action.kind === "qr") {
    await (await fetched(import("../keys/join_code.tsx"))).showJoinCode(connection);
  }
}
