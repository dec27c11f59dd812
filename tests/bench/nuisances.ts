// Three bad users, for at most ten seconds: one stops reading, one floods, and one runs a long command.

import { setTimeout as delay } from "node:timers/promises";
import { Client } from "../support/client.ts";

const [link, flood, command] = Deno.args;
const [deaf, flooder, runner] = await Promise.all([0, 1, 2].map(() => Client.connect(link)));
setTimeout(() => Deno.exit(), 10_000);

await deaf.out("yes | head -c 100000 > big");
deaf.socket.pause();
for (let id = 2; id < 500; id++) deaf.send({ type: "command", id, line: "cat big" });

await flooder.out("open flood w");
for (const { socket } of [flooder, runner]) socket.removeAllListeners("message");
for (let id = 1; id <= 1000; id++) {
  runner.send({ type: "command", id, line: `${command}; ${command}; ${command}` });
}

const data = new Uint8Array(100_000).toBase64();
const FRAMES = {
  calls: (id) => ({ type: "syscall", id, call: "fsize", fd: 3 }),
  junk: () => "{",
  writes: (id) => ({
    type: "syscall",
    id,
    fd: 3,
    ...id % 2 ? { call: "write", data } : { call: "seek", offset: 0, whence: 0 },
  }),
};
console.log("started");
for (let id = 2;; await delay(1)) {
  for (let i = 0; i < 500 && flooder.socket.bufferedAmount < 1e6; i++) flooder.send(FRAMES[flood](id++));
}
