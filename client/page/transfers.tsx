// Files and disk images, between this computer and the room.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { RouteOptions } from "../../core/protocol/transport.ts";
import { grouped, quote } from "../../core/text/mod.ts";
import { Refusal } from "../connection/routes.ts";
import { MAX_FILE_SIZE } from "../inspector/geometry.ts";
import { ask, forgetFailures, tell, withProgress } from "../ui/dialogs.tsx";
import { save } from "../ui/save.ts";

export interface RoomRequest extends Pick<RouteOptions, "body" | "headers" | "signal"> {
  /** For the message if it fails, such as `upload` and `"notes"`. */
  action: [verb: string, object: string];
  /** Shown with a bar while the body is sent. The answer then has no headers. */
  progress?: string;
}

export interface Fetched {
  status: number;
  bytes: Uint8Array;
  headers: Headers;
}

/** Acts with the rights of one thread. */
export class Transfers {
  #connection: ProtocolClient | undefined;

  constructor(connection: ProtocolClient | undefined) {
    this.#connection = connection;
  }

  /** False if the user would rather keep the room's file. `place` is such as ` (2 of 7)`. */
  async upload(file: File, place: string): Promise<boolean> {
    if (file.size > MAX_FILE_SIZE) throw tooLarge(file);
    const body = await bytesOf(file);
    const path = `file?name=${encodeURIComponent(file.name.toWellFormed())}`;
    const request: RoomRequest = {
      action: ["upload", quote(file.name)],
      body,
      progress: `Uploading ${quote(file.name)}${place}`,
    };
    try {
      await this.request(path, request);
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "EEXIST")) throw error;
      const choice = await ask({
        title: `Replace ${quote(file.name)}?`,
        body: <p>The room's disk has a file of that name. Its contents will be lost.</p>,
        choices: ["Replace"],
        isDangerous: true,
      });
      if (!choice) return false;
      await this.request(`${path}&replace=1`, request);
    }
    return true;
  }

  async download(name: string): Promise<void> {
    const path = `file?name=${encodeURIComponent(name)}`;
    save((await this.request(path, { action: ["download", quote(name)] })).bytes, name);
  }

  async downloadDisk(): Promise<void> {
    save((await this.request("disk", { action: ["download", "the disk"] })).bytes, "DISK");
  }

  /** False if the user thinks better of it. */
  async loadDisk(image: Uint8Array, name: string): Promise<boolean> {
    const choice = await ask({
      title: `Load ${quote(name)} as the room's disk?`,
      body: <p>Everyone's open files will be closed. The present disk is kept as a snapshot.</p>,
      choices: ["Load it"],
      isDangerous: true,
    });
    if (!choice) return false;
    await this.request("disk", {
      action: ["load", quote(name)],
      body: image,
      progress: `Loading ${quote(name)}`,
    });
    tell(`${quote(name)} is now the room's disk.`);
    return true;
  }

  /** Rejects with a Refusal if the server says no. */
  async request(
    path: string,
    { action: [verb, object], progress, ...options }: RoomRequest,
  ): Promise<Fetched> {
    const [connection, action] = [this.#connection, `${verb} ${object}`];
    if (!connection?.resume) throw new Error(`Cannot ${action}: there is no connection to the server.`);
    const unanswered = () => Promise.reject(new Error(`Cannot ${action}: the server did not answer.`));
    const sending = progress
      ? withProgress(progress, (onProgress) => connection.request(path, { ...options, onProgress }))
      : connection.request(path, options);
    const response = await sending.catch(unanswered);
    if (response.ok) {
      return {
        bytes: new Uint8Array(await response.arrayBuffer().catch(unanswered)),
        headers: response.headers,
        status: response.status,
      };
    }

    const refusal = await Refusal.of(response);
    // The server's reason may name the file itself.
    refusal.message = `Cannot ${refusal.message.includes(object) ? verb : action}: ${refusal.message}`;
    throw refusal;
  }
}

export function tooLarge({ name, size }: File): Error {
  return new Error(
    `Cannot upload ${quote(name)}: it has ${grouped(size)} bytes, and the limit is ${
      grouped(MAX_FILE_SIZE)
    }.`,
  );
}

export async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new Error(`Cannot read ${quote(file.name)}. Is it a folder?`);
  }
}

/** Opens the browser's file chooser. It opens only soon after a key or a click, so this may ask for one. */
export async function chooseFiles({ multiple }: { multiple: boolean }): Promise<File[]> {
  if (
    !navigator.userActivation?.isActive && !await ask({ title: "Upload files", choices: ["Choose files"] })
  ) return [];
  forgetFailures();
  const input = Object.assign(document.createElement("input"), { type: "file", multiple });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...input.files ?? []]);
    input.click();
  });
}
