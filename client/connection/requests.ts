// Questions to the server that have one answer, as promises.

import { effect } from "@preact/signals";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { ClientMessage, ServerMessage } from "../../core/protocol/frames.ts";
import type { EditAction } from "../../core/shell/actions.ts";

const PATIENCE_MS = 15_000;

/** Sends `question`, and resolves with the first thing that `pick` makes of a message. */
export async function request<T>(
  connection: ProtocolClient | undefined,
  { question, pick }: { question: ClientMessage; pick: (message: ServerMessage) => T | false },
): Promise<T> {
  if (connection?.state.peek() !== "online") throw new Error("There is no connection to the server.");
  const { promise, resolve, reject } = Promise.withResolvers<T>();
  const timer = setTimeout(() => reject(new Error("The server did not answer.")), PATIENCE_MS);
  const stopWatching = effect(() => {
    if (connection.state.value !== "online") reject(new Error("The connection to the server dropped."));
  });
  const stopListening = connection.listen((message) => {
    const answer = pick(message);
    if (answer !== false) resolve(answer);
  });
  connection.send(question);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    stopWatching();
    stopListening();
  }
}

/** Undefined if there is no such file. */
export async function requestBytes(
  connection: ProtocolClient | undefined,
  file: string,
): Promise<Uint8Array | undefined> {
  const data = await request(connection, {
    question: { type: "peek", file },
    pick: (message) => message.type === "contents" && message.file === file && message.data,
  });
  return data === null ? undefined : Uint8Array.from(atob(data), (char) => char.charCodeAt(0));
}

/** The action that opens the file in the editor, or undefined if there is no such file. */
export function requestEdit(
  connection: ProtocolClient | undefined,
  file: string,
): Promise<EditAction | undefined> {
  return request(connection, {
    question: { type: "peek", file },
    pick: (message) => message.type === "contents" && message.file === file && message.edit,
  });
}

export async function requestLink(
  connection: ProtocolClient | undefined,
  kind: "fork" | "join",
): Promise<string> {
  const url = await request(connection, {
    question: { type: "link", kind },
    pick: (message) => message.type === "link" && message.kind === kind && message.url,
  });
  if (url === null) {
    throw new Error(`This thread has no ${kind} link to give. Ask the room's operator for one.`);
  }
  return url;
}
