import { describe, it } from "#bdd";
import { expect } from "#expect";
import { CommandRunner } from "../../server/cli/command_runner.ts";
import { openTransport } from "../../server/cli/transports.ts";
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
      ask: () => Promise.resolve(null),
      readAll: undefined,
    };
    const transport = await openTransport(server.operatorLink);
    const lecturer = await CommandRunner.start(transport, {
      console,
      name: undefined,
      hello: { terminal: true },
    });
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
