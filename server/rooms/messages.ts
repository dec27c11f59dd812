// What each frame from a welcomed client does.

import { SystemError } from "../../core/fs/errors.ts";
import { peek } from "../../core/inspect/layout.ts";
import { type ClientMessage, MAX_LINE_LENGTH, type ServerMessage } from "../../core/protocol/frames.ts";
import { editAction } from "../../core/shell/commands/edit.ts";
import { handleClassFrame } from "../classroom/frames.ts";
import { asSystemError } from "../failures.ts";
import type { Room } from "./room.ts";
import { SessionServices } from "./services.ts";
import type { Session } from "./session.ts";

/** A client that has been welcomed. */
export interface Participant {
  room: Room;
  session: Session;
}

/** Returns the frame that refuses the message, if it is refused. */
export function receive(
  participant: Participant | undefined,
  message: ClientMessage,
): ServerMessage | undefined {
  try {
    if (!participant) throw new SystemError("EINVAL", "say hello first");
    handle(participant, message);
  } catch (error) {
    const { code, message: cause } = asSystemError(error);
    return { type: "error", id: "id" in message ? message.id : undefined, code, message: cause };
  }
}

function handle({ room, session }: Participant, message: ClientMessage): void {
  const { outbox, shell, tcb } = session;
  if (tcb.terminated) return;
  switch (message.type) {
    case "syscall":
    case "command":
      return session.submit(message);
    case "interrupt":
      return session.interrupt();
    case "input":
      return session.terminal.keyboard.type(message.text);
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
        data: bytes?.toBase64() ?? null,
        edit: bytes && editAction(file),
      });
    }
    case "link":
      return outbox.send({
        type: "link",
        kind: message.kind,
        url: linkFor(new SessionServices(room, session), message.kind) ?? null,
      });
    default:
      return handleClassFrame(message, room.classroom, session);
  }
}

function linkFor(services: SessionServices, kind: "fork" | "join"): string | undefined {
  if (kind === "fork") return services.forkLink();
  const { join, viewer } = services.linksIfAny();
  return join ?? viewer;
}
