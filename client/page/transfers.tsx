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
    const name = quote(file.name);
    const request: RoomRequest = { action: ["upload", name], body, progress: `Uploading ${name}${place}` };
    try {
      await this.request(path, request);
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "EEXIST")) throw error;
      const choice = await ask({
        title: `Replace ${name}?`,
        body: "The room's disk has a file of that name. Its contents will be lost.",
        choices: { replace: "Replace" },
        isDangerous: true,
      });
      if (!choice) return false;
      await this.request(`${path}&replace=1`, request);
    }
    return true;
  }

  /** Without a name, it is the whole disk. */
  async download(name?: string): Promise<void> {
    const [path, object] = name === undefined
      ? ["disk", "the disk"]
      : [`file?name=${encodeURIComponent(name)}`, quote(name)];
    save((await this.request(path, { action: ["download", object] })).bytes, name ?? "DISK");
  }

  /** False if the user thinks better of it. */
  async loadDisk(image: Uint8Array, label: string): Promise<boolean> {
    const name = quote(label);
    const choice = await ask({
      title: `Load ${name} as the room's disk?`,
      body: "Everyone's open files will be closed. The present disk is kept as a snapshot.",
      choices: { load: "Load it" },
      isDangerous: true,
    });
    if (!choice) return false;
    await this.request("disk", { action: ["load", name], body: image, progress: `Loading ${name}` });
    tell(`${name} is now the room's disk.`);
    return true;
  }

  /** For a route that answers in JSON. */
  async json<T>(path: string, request: RoomRequest): Promise<T> {
    return JSON.parse(new TextDecoder().decode((await this.request(path, request)).bytes));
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
    const { ok, status, headers } = response;
    if (ok) return { status, headers, bytes: new Uint8Array(await response.arrayBuffer().catch(unanswered)) };

    const refusal = await Refusal.of(response);
    // The server's reason may name the file itself.
    refusal.message = `Cannot ${refusal.message.includes(object) ? verb : action}: ${refusal.message}`;
    throw refusal;
  }
}

export function tooLarge({ name, size }: File): Error {
  const sizes = `it has ${grouped(size)} bytes, and the limit is ${grouped(MAX_FILE_SIZE)}`;
  return new Error(`Cannot upload ${quote(name)}: ${sizes}.`);
}

export async function bytesOf(file: File): Promise<Uint8Array> {
  const unreadable = () => Promise.reject(new Error(`Cannot read ${quote(file.name)}. Is it a folder?`));
  return new Uint8Array(await file.arrayBuffer().catch(unreadable));
}

/** Opens the browser's file chooser. It opens only soon after a key or a click, so this may ask for one. */
export async function chooseFiles({ multiple }: { multiple: boolean }): Promise<File[]> {
  const mayOpen = navigator.userActivation?.isActive ||
    await ask({ title: "Upload files", choices: { choose: "Choose files" } });
  if (!mayOpen) return [];
  forgetFailures();
  const input = Object.assign(document.createElement("input"), { type: "file", multiple });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...input.files ?? []]);
    input.click();
  });
}
