// Types the guides, line by line, and checks what they promise.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Client, until } from "../support/client.ts";
import { runWithFile, sheetOf, Student } from "../support/homework.ts";
import { readProjectFile } from "../support/platform.ts";
import { stoppedAfterEach } from "../support/server.ts";

const stepsOf = (page) =>
  [...page.matchAll(/```console\n(.*?)```/gs)].flatMap(([, block]) => block.split(/^(?=\w+\$ )/m))
    .map((step) => step.match(/^(?<who>\w+)\$ (?<line>[^\n]*)\n(?<promised>.*)$/s).groups);

const patternOf = (promised) =>
  new RegExp(`^${promised.trimEnd().split("…").map(RegExp.escape).join(".*")}\\s*$`, "s");

const printedSince = (client, from) =>
  client.messages.slice(from).map(({ stdout = "", stderr = "" }) => stdout + stderr).join("");

describe("the guides", () => {
  const start = stoppedAfterEach();

  it("set the week's homework, and get its marks", async () => {
    const [server, page] = [await start(), readProjectFile("docs/teaching.md")];
    const [operator, [, lesson]] = [await server.operator(), page.match(/```markdown\n(.*?)```/s)];
    const lines = page.match(/^lab .*|(?<=`)lab (?!delete).*?(?=`)/gm);
    expect(lines.length).toBe(10);
    for (const line of lines) {
      const file = line.includes("--lesson") ? lesson : "Ada King <ada@example.edu>";
      expect(await runWithFile(operator, line.replace("2027", "2099"), file)).not.toMatch(/^lab \w+: /);
    }
    const [{ Link }] = await sheetOf(server, "lab links week5");
    expect(await new Student(Link).answerAll("cd", "ab")).toEqual([true, true]);
    expect(await operator.out("lab report week5")).toMatch(/Ada King +2\/6 +2 +2 +extension/);
  });

  it("have a first program, which reads b, and without its wait a or b", async () => {
    const [, program] = readProjectFile("docs/start.md").match(/## Write a program.*?```sh\n(.*?)```/s);
    const ada = await (await start()).connect();
    const save = (text) => ada.out(`cat > problem <<'EOF'\n${text}EOF`);
    await save(program);
    expect(await ada.out("sh problem")).toBe("the parent read b\n");
    await save(program.replace("wait\n", ""));
    const { outcomes } = JSON.parse(await ada.out("race --json sh problem"));
    expect(outcomes.map(({ stdout }) => stdout).sort()).toEqual([
      "the parent read a\n",
      "the parent read b\n",
    ]);
  });

  for (const name of ["start.md", "linux.md", "teaching.md", "lectures.md"]) {
    it(`print what ${name} says`, async () => {
      const steps = stepsOf(readProjectFile(`docs/${name}`));
      const server = await start();
      const [first, second] = [await server.operator(), await server.connect()];
      const terminals = { lecturer: first, ada: first, student: second, bob: second };
      const linkFor = {
        child: /\S+#parent=\S+/,
        owner: /(?<=Operator link: )\S+/,
        partner: /(?<=Join link: )\S+/,
      };
      let transcript = "";
      let waiting;
      expect(steps.length).toBeGreaterThan(15);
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
        transcript += `${printed}\n`;
      }
    });
  }
});
