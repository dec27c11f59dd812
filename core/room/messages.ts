// What each frame from a welcomed client does.

import { toBase64 } from "@exodus/bytes/base64.js";
import { SystemError } from "../fs/errors.ts";
import { peek } from "../inspect/layout.ts";
import type { ClientMessage, ServerMessage } from "../protocol/frames.ts";
import { editAction } from "../shell/commands/edit.ts";
import { MAX_LINE_LENGTH } from "../shell/limits.ts";
import { forkLink, linksToHandOn } from "./links.ts";
import { blameBug } from "./log.ts";
import type { Participant } from "./room.ts";

/** Returns the frame that refuses the message, if it is refused. */
export function receive(
  participant: Participant | undefined,
  message: ClientMessage,
): ServerMessage | undefined {
  try {
    if (!participant) throw new SystemError("EINVAL", "say hello first");
    if (participant.session.tcb.terminated) return;
    const ofFeature = participant.room.equipment.handlers.get(message.type);
    if (ofFeature) ofFeature(message, participant);
    else handle(participant, message);
  } catch (error) {
    const { code, message: cause } = blameBug(error);
    return { type: "error", id: "id" in message ? message.id : undefined, code, message: cause };
  }
}

function handle({ room, session }: Participant, message: ClientMessage): void {
  const { outbox, shell } = session;
  switch (message.type) {
    case "syscall":
    case "command":
      return session.submit(message);
    case "interrupt":
      return session.interrupt();
    case "input":
      return session.terminal.keyboard.type(message.text);
    case "file":
      return session.terminal.fileSlot?.add(message);
    case "hello":
      throw new SystemError("EINVAL", "this connection has already said hello");
    case "leave":
      return; // only a connection cares, when it closes
    case "ping":
      return outbox.send({ type: "pong" });
    case "inspect":
      return message.on ? room.inspectors.add(session) : room.inspectors.remove(session);
    case "complete": {
      const { line } = message;
      const found = line.length <= MAX_LINE_LENGTH ? shell.complete(line) : { start: line.length, words: [] };
      return outbox.send({ type: "completions", line, ...found });
    }
    case "block":
      return outbox.send({ type: "block", ...shell.view.block(message.block) });
    case "peek": {
      const { file } = message;
      const bytes = peek(room.kernel, file);
      return outbox.send({
        type: "contents",
        file,
        data: bytes ? toBase64(bytes) : null,
        edit: bytes && editAction(file),
      });
    }
    case "link": {
      const { kind } = message;
      return outbox.send({ type: "link", kind, url: linkFor({ room, session }, kind) ?? null });
    }
    default:
      message satisfies never;
  }
}

function linkFor(participant: Participant, kind: "fork" | "join"): string | undefined {
  if (kind === "fork") return forkLink(participant);
  const { join, viewer } = linksToHandOn(participant);
  return join ?? viewer;
}
