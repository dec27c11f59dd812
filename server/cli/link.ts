// The way from `threados shell` to its thread: a socket to a server, or a room of its own on an image.

// @ts-types="@types/ws"
import { WebSocket } from "ws";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { Signal } from "../../core/kernel/signal.ts";
import { linkIn } from "../../core/links.ts";
import {
  type ClientMessage,
  CloseCode,
  credentialsIn,
  type Hello,
  ServerMessage,
} from "../../core/protocol.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { quote } from "../../core/text.ts";
import { receive } from "../room/messages.ts";
import { Room } from "../room/room.ts";
import { MAIN_ROOM } from "../room/site.ts";
import { newSettings } from "../storage/settings.ts";
import { mountImage } from "./images.ts";

const CONNECT_MS = 10_000;

export abstract class Link {
  readonly heard: Signal<ServerMessage> = new Signal();
  readonly #ending = Promise.withResolvers<string | undefined>();
  /** Resolves when the thread is gone: with the reason, unless it exited. */
  readonly ended: Promise<string | undefined> = this.#ending.promise;

  abstract open(hello: Hello): Promise<void>;
  abstract send(message: ClientMessage): void;
  abstract close(): Promise<void>;

  /** A newer server may say things that we do not know. */
  protected onFrame(frame: string): void {
    const { data } = ServerMessage.safeParse(JSON.parse(frame));
    if (data) this.heard.emit(data);
  }

  protected onClose(code: number, reason: string): void {
    this.#ending.resolve(code === CloseCode.exited ? undefined : reason || "the connection was lost");
  }
}

/** `target` is a link as the server prints it, with or without its label, or the path of an image. */
export function linkTo(target: string): Link {
  if (/^[\w.-]+:\d+(\/|#|$)/.test(target)) return new ServerLink(`http://${target}`);
  const isLink = /(^|[\s<"“])(http|ws)s?:\/\//i.test(target);
  return isLink ? new ServerLink(linkIn(target) ?? target) : new ImageLink(target);
}

class ServerLink extends Link {
  readonly #url: URL;
  #socket: WebSocket | undefined;

  constructor(link: string) {
    super();
    if (!URL.canParse(link)) throw new UsageError(`${quote(link.split("#")[0])} is no address`);
    this.#url = new URL(link);
  }

  open(hello: Hello): Promise<void> {
    const { origin, pathname, hash, protocol } = this.#url;
    const isSocketUrl = protocol.startsWith("ws") && pathname.endsWith("/ws");
    const address = origin.replace(/^http/, "ws") +
      (isSocketUrl ? pathname : pathname.replace(/\/?$/, "/ws"));
    const socket = this.#socket = new WebSocket(address, { handshakeTimeout: CONNECT_MS });
    socket.on("message", (data) => this.onFrame(String(data)));
    socket.on("close", (code, reason) => this.onClose(code, String(reason)));
    return new Promise((resolve, reject) => {
      socket.on("error", (error) => {
        const cause = messageOf(error).replace("Unexpected server response: 404", "there is no such room");
        reject(new SystemError("EIO", `cannot connect to ${origin}${pathname}: ${cause}`));
      });
      socket.once("open", () => {
        this.send({ ...hello, ...credentialsIn(hash) });
        resolve();
      });
    });
  }

  send(message: ClientMessage): void {
    this.#socket?.send(JSON.stringify(message));
  }

  async close(): Promise<void> {
    this.#socket?.close(CloseCode.exited);
    if (this.#socket) await this.ended;
  }
}

class ImageLink extends Link {
  readonly #path: string;
  #session: ReturnType<Room["welcome"]> | undefined;

  constructor(path: string) {
    super();
    this.#path = path;
  }

  async open(hello: Hello): Promise<void> {
    const settings = newSettings();
    const room = new Room(MAIN_ROOM, {
      machine: await mountImage(this.#path),
      settings,
      save: () => Promise.resolve(),
    });
    const peer = {
      send: this.onFrame.bind(this),
      close: this.onClose.bind(this),
      catchingUp: () => undefined,
      received: () => Promise.resolve(),
    };
    const key = settings.keys.operator;
    try {
      this.#session = room.welcome({ ...hello, key }, { peer, serverKey: key });
    } catch (error) {
      await room.close();
      throw error;
    }
  }

  send(message: ClientMessage): void {
    const refusal = receive(this.#session, message);
    if (refusal) this.heard.emit(refusal);
  }

  async close(): Promise<void> {
    await this.#session?.room.close();
  }
}
