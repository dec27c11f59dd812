// The file on the room's disk. It is read whole, and replaced only if it is still the version that was read.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import { asText, quote, utf8 } from "../../core/text/mod.ts";
import { Refusal } from "../connection/routes.ts";
import { type Fetched, type RoomRequest, Transfers } from "../page/transfers.tsx";

/** A network that has gone silent must not hold up the next save for ever. */
const PATIENCE_MS = 30_000;

/** What the file was at one moment. */
export interface Version {
  /** Its ETag, or null if there was no such file. */
  tag: string | null;
  /** None if it was binary, or is no longer known. */
  text: string | undefined;
}

export class RemoteFile {
  constructor(readonly name: string, readonly connection: () => ProtocolClient) {}

  /** `purpose` is the verb for the message, if it fails. */
  async read(purpose: "edit" | "save"): Promise<Version> {
    const answer = await this.#request(purpose, {});
    return answer.status === 204
      ? { tag: null, text: "" }
      : { tag: tagOf(answer), text: asText(answer.bytes) };
  }

  /** The new version, or undefined if the file is no longer `expected`, and has been left alone. */
  async replace(expected: Version, text: string): Promise<Version | undefined> {
    const headers = new Headers(expected.tag ? { "If-Match": expected.tag } : { "If-None-Match": "*" });
    try {
      return { tag: tagOf(await this.#request("save", { headers, body: utf8(text) })), text };
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "ESTALE")) throw error;
    }
  }

  #request(verb: string, request: Pick<RoomRequest, "headers" | "body">): Promise<Fetched> {
    const connection = this.connection();
    // The token of a thread that is away may have lapsed, and would count as a wrong key.
    return new Transfers(connection.state.peek() === "online" ? connection : undefined).request(
      `file?name=${encodeURIComponent(this.name)}&optional=1`,
      { ...request, action: [verb, quote(this.name)], signal: AbortSignal.timeout(PATIENCE_MS) },
    );
  }
}

function tagOf({ headers }: Fetched): string {
  const tag = headers.get("ETag");
  if (tag) return tag;
  throw new Error("The editor cannot work here: a proxy in front of the server removes the ETag header.");
}
