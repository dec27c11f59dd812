// Checks a frame from a client, and says what is wrong with a bad one.

import english from "zod/v4/locales/en.js";
import * as z from "zod/mini";
import { FEATURES } from "../../core/features.ts";
import type { ClientMessage, ServerMessage } from "../../core/protocol/frames.ts";
import { quote } from "../../core/text/mod.ts";

z.config(english());

const CompiledMessage = z.compile(FEATURES.frame);

type ErrorFrame = Extract<ServerMessage, { type: "error" }>;

/** `text` is undefined for a binary frame. */
export function parseFrame(text: string | undefined): ClientMessage | ErrorFrame {
  if (text === undefined) return refusal("a frame is JSON text, not binary");
  let json;
  try {
    json = JSON.parse(text);
  } catch {
    return refusal("the frame is not JSON");
  }
  const { data, error } = CompiledMessage.safeParse(json);
  if (data) return data;

  const [{ path, message, code }] = error.issues;
  const field = path.join(".");
  const value = json?.[field];
  const isUnknown = code === "invalid_union" && typeof value === "string";
  const flaw = isUnknown ? `there is no ${field} ${quote(value)}` : field ? `${field}: ${message}` : message;
  return { ...refusal(flaw), id: Number.isFinite(json?.id) ? json.id : undefined };
}

function refusal(message: string): ErrorFrame {
  return { type: "error", code: "EPROTO", message };
}
