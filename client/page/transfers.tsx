// Files and disk images, between this computer and the room.

import { grouped, plural, quote } from "../../core/text.ts";
import type { ProtocolClient } from "../../core/protocol_client/client.ts";
import { MAX_FILE_SIZE } from "../geometry.ts";
import { Refusal } from "../refusal.ts";
import { save } from "../save.ts";
import { ROOM_URL } from "./address.ts";
import { ask, forgetFailures, tell } from "./dialogs.tsx";

export interface RoomRequest {
  /** For the message if it fails, such as `upload "notes"`. */
  action: string;
  /** With a body, it is a PUT. */
  body?: Uint8Array;
  headers?: Headers;
  signal?: AbortSignal;
}

export interface Answer {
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

  async upload(file: File): Promise<void> {
    const action = `upload ${quote(file.name)}`;
    if (file.size > MAX_FILE_SIZE) {
      throw new Error(
        `Cannot ${action}: it has ${grouped(file.size)} bytes, and the limit is ${grouped(MAX_FILE_SIZE)}.`,
      );
    }
    const body = await bytesOf(file);
    const path = `file?name=${encodeURIComponent(file.name.toWellFormed())}`;
    try {
      await this.request(path, { action, body });
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "EEXIST")) throw error;
      const choice = await ask({
        title: `Replace ${quote(file.name)}?`,
        body: <p>The room's disk has a file of that name. Its contents will be lost.</p>,
        choices: ["Replace"],
        isDangerous: true,
      });
      if (!choice) return;
      await this.request(`${path}&replace=1`, { action, body });
    }
    tell(`Uploaded ${quote(file.name)}, ${plural(file.size, "byte")}.`);
  }

  async download(name: string): Promise<void> {
    const path = `file?name=${encodeURIComponent(name)}`;
    save((await this.request(path, { action: `download ${quote(name)}` })).bytes, name);
  }

  async downloadDisk(): Promise<void> {
    save((await this.request("disk", { action: "download the disk" })).bytes, "DISK");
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
    await this.request("disk", { action: `load ${quote(name)}`, body: image });
    tell(`${quote(name)} is now the room's disk.`);
    return true;
  }

  /** Rejects with a Refusal if the server says no. */
  async request(
    path: string,
    { action, body, headers = new Headers(), signal }: RoomRequest,
  ): Promise<Answer> {
    const token = this.#connection?.resume;
    if (!token) throw new Error(`Cannot ${action}: there is no connection to the server.`);
    headers.set("Authorization", `Bearer ${token}`);
    if (body) headers.set("Content-Type", "application/octet-stream");
    const unanswered = () => Promise.reject(new Error(`Cannot ${action}: the server did not answer.`));
    const response = await fetch(new URL(path, ROOM_URL), {
      method: body ? "PUT" : "GET",
      headers,
      signal,
      body: body as BodyInit | undefined,
      cache: "no-store",
    }).catch(unanswered);
    if (response.ok) {
      return {
        bytes: new Uint8Array(await response.arrayBuffer().catch(unanswered)),
        headers: response.headers,
        status: response.status,
      };
    }

    const refusal = await Refusal.of(response);
    // The server's reason may name the file itself.
    const [, verb, name] = action.match(/^(\w+) (.*)/s)!;
    refusal.message = `Cannot ${refusal.message.includes(name) ? verb : action}: ${refusal.message}`;
    throw refusal;
  }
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
