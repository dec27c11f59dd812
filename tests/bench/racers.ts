// Forty-five people who race the room's `counter` again and again, for at most a minute. Prints a line as they begin.

import { Client } from "../support/client.ts";

const [link] = Deno.args;
const end = performance.now() + 60_000;
const clients = await Promise.all(Array.from({ length: 45 }, () => Client.connect(link, { terminal: true })));
console.log("racing");
await Promise.all(clients.map(async (client) => {
  while (performance.now() < end) await client.out("race sh counter");
}));
Deno.exit();
