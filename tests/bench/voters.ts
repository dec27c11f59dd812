// Five hundred pages, for at most a minute. Each answers every question at some moment of the second after its card came.
// With "typed" they use the command, and otherwise the card's frame. Prints a line once all are in the room.

import { WebSocket } from "ws";
import { many } from "./harness.ts";

const [link, way] = Deno.args;
const VOTERS = 500;

await many(VOTERS, (number) => {
  const socket = new WebSocket(new URL("ws", link).href.replace(/^http/, "ws"));
  const send = (message) => socket.send(JSON.stringify(message));
  let [id, answered] = [0, undefined];
  socket.once("open", () => send({ type: "hello", terminal: true, seat: `seat ${number}` }));
  socket.on("message", (data) => {
    const { card } = JSON.parse(data);
    if (!card || card.id === answered) return;
    answered = card.id;
    const text = number % 3 === 0 ? "hello" : `guess ${number % 7}`;
    const frame = way === "typed"
      ? { type: "command", id: ++id, line: `answer ${text}` }
      : { type: "answer", card: card.id, text };
    setTimeout(() => send(frame), 900 * number / VOTERS);
  });
  return new Promise((resolve) => socket.once("message", resolve));
});
console.log(VOTERS);
setTimeout(() => Deno.exit(), 60_000);
