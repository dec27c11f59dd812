// The cost of calls at ten times the size, against their cost at the small size.

import { clientsOf, fsize, inTurns, latency, LeanClient, many, threadosServer } from "./harness.ts";

/** Every call but format, with a create and a delete among them. */
async function lifeOfAFile(client) {
  await client.call("open", { name: "probe", mode: "w+" });
  await client.call("write", { fd: 4, data: "eHh4eA==" });
  await client.call("seek", { fd: 4, offset: 0, whence: 0 });
  await client.call("read", { fd: 4, length: 4 });
  await fsize(client);
  await client.call("close", { fd: 4 });
  await client.call("delete", { name: "probe" });
}

/** `setUp` fills a server to a size, and returns the client to measure with. */
function growth(what, { small, setUp }) {
  return {
    title: `seven calls with ${what}: ${small.toLocaleString("en")} to ${(small * 10).toLocaleString("en")}`,
    target: { atMost: 1.25, unit: "×" },
    async run() {
      const clients = [await setUp(small * 10), await setUp(small)];
      const [ours, theirs] = clients.map((client) => () => latency(() => lifeOfAFile(client)));
      return inTurns({ ours, theirs, unit: "µs" });
    },
  };
}

async function operatorAfter(line, ...flags) {
  const [operator] = await clientsOf((await threadosServer(flags)).operatorLink, {
    count: 1,
    line: `${line}; open f a`,
  });
  return operator;
}

const numbered = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const GROWTH = [
  growth("connections", {
    small: 200,
    async setUp(count) {
      const clients = await clientsOf((await threadosServer()).joinLink, { count });
      // They get every broadcast. Parsing those here would slow the client that is measured.
      for (const { socket } of clients.slice(1)) socket.pause();
      return clients[0];
    },
  }),
  growth("rooms in use", {
    small: 30,
    async setUp(count) {
      const operator = await LeanClient.hello((await threadosServer()).operatorLink);
      const links = (await operator.run(numbered(count, (i) => `room new r${i}`).join("\n"))).match(
        /(?<=Join link: ).*/g,
      );
      return (await many(count, (i) => clientsOf(links[i], { count: 1 })))[0][0];
    },
  }),
  growth("inodes, nearly all in use", {
    small: 200,
    setUp: (count) =>
      operatorAfter(`format ${count}; touch ${numbered(count - 5, (i) => `f${i}`).join(" ")}`),
  }),
  growth("blocks, most in use", {
    small: 3000,
    setUp(count) {
      const files = numbered(Math.floor(count / 300), (i) => `yes | head -c 136000 > f${i}`);
      return operatorAfter(`format 128; ${files.join(";")}`, "--blocks", String(count));
    },
  }),
];
