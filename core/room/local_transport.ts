// The way from a client to a room in the same program.

import { randomId } from "../base/ids.ts";
import { type ClientMessage, CloseCode, type Hello } from "../protocol/frames.ts";
import type { Transport, TransportEvents } from "../protocol/transport.ts";
import { blameBug } from "./log.ts";
import { receive } from "./messages.ts";
import type { Peer } from "./outbox.ts";
import type { Participant, Room } from "./room.ts";
import { askLocally } from "./routes/local.ts";

/** `serverKey` opens the room with the rights of a server's operator. */
export function localTransport(room: Room, serverKey: string = randomId()): Transport {
  let events: TransportEvents | undefined;
  let participant: Participant | undefined;
  // As over a socket, nothing arrives while the sender is still at work.
  const peer: Peer = {
    send: (frame) => queueMicrotask(() => events?.onFrame(frame)),
    close: (code, reason) => queueMicrotask(() => events?.onClose(code, reason)),
    catchingUp: () => undefined,
    received: () => Promise.resolve(),
  };
  function welcome(hello: Hello): void {
    try {
      participant = { room, session: room.welcome(hello, { peer, serverKey }) };
    } catch (error) {
      peer.close(CloseCode.refused, blameBug(error).message);
    }
  }
  return {
    redials: false,
    dial(listener) {
      events = listener;
      // By then a page has drawn the terminal that is to hear the welcome.
      room.pacer.clock.nextRound().then(() => events?.onOpen());
    },
    send(frame) {
      const message: ClientMessage = JSON.parse(frame);
      const refusal = message.type === "hello" ? welcome(message) : receive(participant, message);
      if (refusal) peer.send(JSON.stringify(refusal));
    },
    request: (path, options) => askLocally(path, { ...options, room, serverKey }),
    hangUp(code) {
      events = undefined;
      if (code === CloseCode.exited) participant?.session.end();
    },
  };
}
