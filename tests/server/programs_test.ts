// Users' own programs, over a real socket.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { stoppedAfterEach } from "../support/server.ts";
import { eventually, until } from "../support/wait.ts";

const threadCount = async (client) => (await client.out("ps")).trimEnd().split("\n").length - 1;

describe("a program", () => {
  const start = stoppedAfterEach();

  it("has its output and that of its jobs in the command's reply, in order", async () => {
    const client = await (await start()).connect();
    expect(await client.out("sh -c 'echo a; echo b & wait; (echo c & wait); echo d'")).toBe("a\nb\nc\nd\n");
  });

  it("may leave a job behind, which prints without an id", async () => {
    const server = await start({ sharing: "exclusive" });
    const [client, other] = [await server.connect(), await server.connect()];
    await other.out("open gate w");
    await client.out("sh -c '{ cat gate 2> /dev/null; echo late; } &'");
    await other.out("close 3");
    expect((await client.next(({ stdout }) => stdout === "late\n")).id).toBeUndefined();
  });

  it("has its changes told to others, and not to its author", async () => {
    const server = await start();
    const [author, other] = [await server.connect(), await server.connect()];
    const files = ({ changes }) => [...new Set(changes.map(({ file }) => file))];
    await author.out("sh -c 'echo a > own; echo b > job & wait'");
    await other.out("echo c > last");
    await until(() => files(author).includes("last"));
    expect(files(author)).toEqual(["last"]);
    await eventually(() => expect(files(other)).toEqual(["own", "job"]));
  });

  it("leaves no thread and no open file at Ctrl-C", async () => {
    const client = await (await start({ sharing: "exclusive" })).connect();
    const running = client.run("sh -c 'open f w; sleep 99 & { echo ready; while :; do :; done; } & wait'");
    await client.next(({ stdout }) => stdout?.includes("ready"));
    client.send({ type: "interrupt" });
    expect((await running).status).toBe(130);
    await eventually(async () => expect(await threadCount(client)).toBe(1));
    expect(await client.run("open f w")).toEqual({ stdout: "3\n", stderr: "", status: 0 });
  });

  it("reads the terminal", async () => {
    const client = await (await start()).connect({ terminal: true });
    const running = client.out("sh -c 'echo got $(head -n 1)'");
    await client.next(({ action }) => action?.kind === "input");
    client.send({ type: "input", text: "this" });
    expect(await running).toBe("got this\n");
  });

  it("ends its caller's script only if the caller has set -e, and never the thread", async () => {
    const client = await (await start()).connect();
    for (const line of ["sh -c 'set -e; false'", "set -e; sh -c false; echo never", "true"]) {
      await client.run(line);
    }
    const ends = client.messages.filter(({ status }) => status !== undefined);
    expect(ends.map(({ endsScript }) => endsScript ?? false)).toEqual([false, true, false]);
  });

  it("gives its memory back, as do functions and variables", async () => {
    const server = await start();
    const client = await server.connect();
    const held = () => server.pacer.memory.held;
    const work = 'x=$(seq 9000); f() { local y=$x; }; f; sh -c "g() { :; }; z=\\$1; g & wait" sh "$x"';
    await client.out("true");
    const before = held();
    await client.out(work);
    expect(held()).toBeGreaterThan(before + 80_000);
    await client.out("unset x; unset -f f");
    // The replies that are kept for a lost connection count too.
    await eventually(() => expect(held() - before).toBeLessThan(2_000));
    await client.out(work);
    await client.close();
    await eventually(() => expect(held()).toBe(0));
  });

  it("ends at a limit if it is a fork bomb, while another user is answered", async () => {
    const server = await start();
    const [client, other] = [await server.connect(), await server.connect()];
    const bomb = client.run("sh -c 'f() { f & f & wait; }; echo lit; f'");
    await client.next(({ stdout }) => stdout === "lit\n");
    expect(await other.out("echo here")).toBe("here\n");
    expect((await bomb).stderr).toContain("256 threads, which is the limit");
    await eventually(async () => expect(await threadCount(other)).toBe(2));
  });
});
