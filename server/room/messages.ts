// What each frame from a welcomed client does.

import { SystemError } from "../../core/fs/errors.ts";
import { describeBlock } from "../../core/kernel/describe.ts";
import { peek } from "../../core/kernel/layout.ts";
import { type ClientMessage, MAX_LINE_LENGTH, type ServerMessage } from "../../core/protocol.ts";
import { complete } from "../../core/shell/completion.ts";
import { asSystemError } from "../failures.ts";
import type { Session } from "./session.ts";

/** Returns the frame that refuses the message, if it is refused. */
export function receive(session: Session | undefined, message: ClientMessage): ServerMessage | undefined {
  try {
    if (!session) throw new SystemError("EINVAL", "say hello first");
    handle(session, message);
  } catch (error) {
    const { code, message: cause } = asSystemError(error);
    return { type: "error", id: "id" in message ? message.id : undefined, code, message: cause };
  }
}

function handle(session: Session, message: ClientMessage): void {
  const { room, outbox, tcb } = session;
  if (tcb.terminated) return;
  switch (message.type) {
    case "syscall":
    case "command":
      return session.submit(message);
    case "interrupt":
      return session.interrupt();
    case "input":
      return session.keyboard.type(message.text);
    case "hello":
      throw new SystemError("EINVAL", "this connection has already said hello");
    case "leave":
      return; // only a connection cares, when it closes
    case "ping":
      return outbox.tell({ type: "pong" });
    case "inspect":
      return message.on ? room.inspectors.add(session) : room.inspectors.remove(session);
    case "complete": {
      const { line } = message;
      const found = line.length <= MAX_LINE_LENGTH
        ? complete(session.shell, line)
        : { start: line.length, words: [] };
      return outbox.tell({ type: "completions", line, ...found });
    }
    case "block":
      return outbox.tell({ type: "block", ...describeBlock(room.kernel, message.block, tcb.role) });
    case "peek":
      return outbox.tell({
        type: "contents",
        file: message.file,
        data: peek(room.kernel, message.file)?.toBase64() ?? null,
      });
    case "link":
      return outbox.tell({ type: "link", kind: message.kind, url: linkFor(session, message.kind) ?? null });
  }
}

function linkFor({ host }: Session, kind: "fork" | "join"): string | undefined {
  if (kind === "fork") return host.forkLink();
  const { join, viewer } = host.linksIfAny();
  return join ?? viewer;
}
