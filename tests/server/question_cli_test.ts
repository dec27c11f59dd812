import { describe, it } from "#bdd";
import { expect } from "#expect";
import { SocketTransport } from "../../client/socket_transport.ts";
import { credentialsIn } from "../../core/protocol.ts";
import { CommandRunner } from "../../server/cli/command_runner.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { until } from "../support/wait.ts";

describe("a lecturer in threados shell", () => {
  const start = stoppedAfterEach();

  it("reads the question and the score once each", async () => {
    const server = await start();
    let screen = "";
    const console = {
      show: ({ stdout = "", remark = "" }) => screen += stdout + remark,
      card: (text) => screen += text,
    };
    const transport = Object.assign(new SocketTransport(`ws://127.0.0.1:${server.port}/ws`, {}), {
      credentials: credentialsIn(new URL(server.operatorLink).hash),
    });
    const lecturer = await CommandRunner.start(transport, { console, hello: { terminal: true } });
    await lecturer.run("ask echo hi");
    await until(() => screen.includes("so far"));
    await (await server.connect()).out("answer hi");
    await lecturer.run("reveal");
    await until(() => screen.includes("#"));
    lecturer.client.close();
    expect(screen.match(/will this print|1 of 1 answer was right/g)).toEqual([
      "will this print",
      "1 of 1 answer was right",
    ]);
  });
});
