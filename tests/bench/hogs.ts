// One user who takes all that a single trick can get, again and again, for at most ten seconds.
// The first line says that it has started, and each later one is a refusal that it got.

import { toWord } from "../../core/shell/language/words.ts";
import { Client, credentialsOf } from "../support/client.ts";
import { crowdedImage } from "../support/damage.ts";

const [operatorLink, name] = Deno.args;
const numbers = (count) => Array.from({ length: count }, (_, number) => number);

/** A client that reads all that it is sent, and keeps none of it. */
async function forgetful(link) {
  const client = await Client.connect(link);
  setInterval(() => client.messages.length = 0, 100);
  return client;
}

/** Sends a line, and waits for its status. */
function run(client, line) {
  const id = ++client.lastId;
  client.send({ type: "command", id, line });
  return client.next((message) => message.id === id && message.status !== undefined, client.messages.length);
}

/** Each sets up, and returns what it repeats. */
const HOGS = {
  async jobs() {
    const operator = await Client.connect(operatorLink);
    const viewerLink = (await operator.out("touch f; room links")).match(/Viewer link: (\S+)/)[1];
    const viewer = await forgetful(viewerLink);
    await run(viewer, "open f r;".repeat(29));
    return () => run(viewer, `${"sleep 1 && lsof & ".repeat(256)}${"join; ".repeat(256)}`);
  },

  async patterns() {
    const client = await forgetful(operatorLink);
    await run(client, `touch ${numbers(1022).map((number) => `f${number}`).join(" ")}`);
    return () => run(client, numbers(31).map(() => `cat${" *".repeat(32)}`).join(" | "));
  },

  async runaways() {
    const client = await forgetful(operatorLink);
    await run(client, "while :; do :; done &");
    const programs = ["f() { f; }; f", "f() { f | f; }; f", "x='a b'; while :; do x=$x$x; : $x; done"];
    return async () => {
      for (const program of programs) await run(client, `sh -c ${toWord(program)}`);
    };
  },

  async images() {
    const operator = await Client.connect(operatorLink);
    const link = (await operator.out("room new hog")).match(/Operator link: (\S+)/)[1];
    const request = { method: "PUT", headers: { authorization: `Bearer ${credentialsOf(link).key}` } };
    const body = new Blob([new Uint8Array(await crowdedImage())]);
    const owner = await forgetful(link);
    return async () => {
      await Promise.all(
        numbers(6).map(async () => {
          const response = await fetch(new URL("disk", link), { ...request, body });
          if ((await response.json()).verdict !== "damaged") throw new Error("The image was not loaded");
        }),
      );
      await run(owner, "snapshot delete -y 'auto-*'");
    };
  },

  queues() {
    const line = `echo €${"x".repeat(999_994)}`; // the euro sign makes each character take two bytes
    return async () => {
      const client = await Client.connect(operatorLink);
      client.send({ type: "command", id: 1, line: "sleep 1000" });
      for (const number of numbers(9)) client.send({ type: "command", id: 2 + number, line });
      await client.ask({ type: "ping" }, "pong");
      const refusal = client.messages.find(({ type }) => type === "error");
      if (refusal) console.log(refusal.message);
      await client.drop();
    };
  },
};

const repeat = await HOGS[name]();
console.log("started");
setTimeout(() => Deno.exit(), 10_000);
while (true) await repeat();
