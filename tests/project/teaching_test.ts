// Types the instructors' page, line by line, and checks what it promises.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Client, until } from "../support/client.ts";
import { readProjectFile } from "../support/platform.ts";
import { stoppedAfterEach } from "../support/server.ts";

const page = readProjectFile("docs/teaching.md");

const steps = [...page.matchAll(/```console\n(.*?)```/gs)].flatMap(([, block]) => block.split(/^(?=\w+\$ )/m))
  .map((step) => step.match(/^(?<who>\w+)\$ (?<line>[^\n]*)\n(?<promised>.*)$/s).groups);

const patternOf = (promised) =>
  new RegExp(`^${promised.trimEnd().split("…").map(RegExp.escape).join(".*")}\\s*$`, "s");

const printedSince = (client, from) =>
  client.messages.slice(from).map(({ stdout = "", stderr = "" }) => stdout + stderr).join("");

describe("the lecture and the lab", () => {
  const start = stoppedAfterEach();

  it("print what the page says", async () => {
    const server = await start();
    const terminals = { lecturer: await server.operator(), student: await server.connect() };
    const linkFor = {
      child: /\S+#parent=\S+/,
      owner: /(?<=Operator link: )\S+/,
      partner: /(?<=Join link: )\S+/,
    };
    let transcript = "";
    let waiting;
    expect(steps.length).toBeGreaterThan(30);
    for (const { who, line, promised } of steps) {
      const client = terminals[who] ??= await Client.connect(transcript.match(linkFor[who])[0]);
      const from = line.startsWith("#") ? waiting.from : client.messages.length;
      const running = line.startsWith("#") ? waiting.running : client.run(line);
      if (promised.includes(": waiting for")) {
        await until(() => printedSince(client, from));
        waiting = { running, from: client.messages.length };
      } else await running;
      const printed = printedSince(client, from);
      expect({ line, printed }).toEqual({ line, printed: expect.stringMatching(patternOf(promised)) });
      transcript += printed;
    }
  });
});
