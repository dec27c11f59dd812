// 45 people who look back at once. Each fetches the whole history as a page does at its first Back, then what is
// new as it does when it moves on, and now and then runs `at`. Prints a line when all have begun.

import { setTimeout as delay } from "node:timers/promises";
import { credentialsOf } from "../support/client.ts";
import { LeanClient } from "./harness.ts";

const [link] = Deno.args;
const PEOPLE = 45;
const LONGEST_MS = 20_000;

async function scrub(nth) {
  const client = await LeanClient.open(link);
  let welcome, latest;
  client.socket.on("message", (data) => {
    const message = JSON.parse(data);
    if (message.type === "welcome") welcome = message;
    latest = message.history?.last ?? latest;
  });
  await client.request({ type: "hello", ...credentialsOf(link) });
  await client.request({ type: "inspect", on: true });
  const get = async (query) => {
    const headers = { Authorization: `Bearer ${welcome.resume}` };
    const response = await fetch(new URL(`history${query}`, link), { headers });
    if (!response.ok) throw new Error(await response.text());
    await response.body.pipeTo(new WritableStream());
  };
  if (nth === 0) console.log("ready");
  for (const end = Date.now() + LONGEST_MS; Date.now() < end;) {
    await get("");
    for (let i = 0; i < 5; i++) {
      const after = latest;
      await delay(200);
      await get(`?id=${welcome.history}&after=${after}`);
    }
    client.socket.send(JSON.stringify({ type: "command", id: Date.now(), line: `at ${latest - 5000} lsof` }));
  }
}

await Promise.all(Array.from({ length: PEOPLE }, (_, nth) => scrub(nth)));
