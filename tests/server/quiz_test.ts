import { describe, it } from "#bdd";
import { expect } from "#expect";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { TOPICS } from "../../core/features/quiz/exercise.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { makeWorksheet, worksheetJson } from "../../core/features/quiz/worksheet.ts";
import { Client } from "../support/client.ts";
import { describeWithDash, inDash } from "../support/dash.ts";
import { temporaryFolder, threados } from "../support/process.ts";
import { exercises, HOST } from "../support/quiz.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("threados quiz", () => {
  const folder = stoppedAfterEach(temporaryFolder);

  for (const rules of RULE_SETS) {
    it(`prints JSON whose scripts print their answers in threados shell, under ${rules}`, async () => {
      const items = JSON.parse(
        (await threados(["quiz", "pointers", "--seed", "1", "--count", "4", "--json", "--rules", rules]))
          .stdout,
      );
      expect(items.map(Object.keys)).toEqual(Array(4).fill(["question", "answer", "script"]));
      expect(items.some(({ script }) => script.includes("("))).toBe(true);
      expect(items.some(({ script }) => script.includes("r+"))).toBe(rules === "linux");
      const { dir } = await folder();
      await Promise.all(items.map(async ({ script, answer }, i) => {
        const image = join(dir, `${i}.disk`);
        await threados(["mkfs", image]);
        const { stdout, stderr } = await threados(["shell", image], { input: script });
        expect([stdout.split("\n").at(-1), stderr]).toEqual([answer, ""]);
      }));
    });
  }

  it("prints the questions, and on a new page the key, whose seed gives the same worksheet again", async () => {
    const { stdout } = await threados(["quiz", "tables"]);
    const [questions, key] = stdout.split("\f");
    const [, seed] = key.match(/^Key: tables, seed (\d+)\n/);
    expect(questions).not.toContain(seed);
    expect(questions.match(/^Question \d+$/gm).length).toBe(10);
    const answers = (await exercises("tables", { seed: Number(seed) })).map(({ answer }, i) =>
      `${i + 1}. ${answer}`
    );
    expect(key.match(/^\d+\. .*/gm)).toEqual(answers);
    expect((await threados(["quiz", "tables", "--seed", seed])).stdout).toBe(stdout);
  });

  // Homework that is under way depends on this too. Change the digest only if the questions are meant to change.
  it("gives the same worksheets on every machine", async () => {
    const hash = createHash("sha256");
    for (const topic of TOPICS.filter((topic) => topic !== "redirection")) {
      const worksheet = await makeWorksheet({ topic, seed: 1, count: 4 }, HOST);
      // Without the line about the rules, these are the questions of the labs that name no rules.
      for (const { question } of worksheet.exercises) question.shift();
      hash.update(worksheetJson(worksheet));
    }
    expect(hash.digest("hex").slice(0, 16)).toBe("87d8ec290cf70490");

    const all = createHash("sha256");
    for (const rules of RULE_SETS) {
      for (const topic of TOPICS) {
        all.update(worksheetJson(await makeWorksheet({ topic, seed: 1, count: 4, rules }, HOST)));
      }
    }
    expect(all.digest("hex").slice(0, 16)).toBe("2d0430269f181b5b");
  });

  it("says what is wrong with its arguments", async () => {
    const cases = {
      "": "TOPIC is missing",
      "pointer": 'did you mean "pointers"?',
      "blocks --count 0": "--count is a whole number from 1 to 1,000",
      "blocks --seed x": "--seed is a whole number from 0",
    };
    await Promise.all(
      Object.entries(cases).map(async ([args, message]) => {
        expect(await threados(["quiz", ...args.split(" ").filter(Boolean)]))
          .toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
      }),
    );
  });
});

describeWithDash("the answer of an exercise on redirection", () => {
  /** dash has neither `pipe` nor `open`. A reader that never sees the end is stopped, however short the time is. */
  const forDash = ({ question, answer }) =>
    question.find(Array.isArray).join("\n")
      .replace(/^pipe.*/, "mkfifo p; exec 7<> p 3< p 4> p 7>&-; rm p")
      .replace("cat <&3 > f", `timeout ${answer === "no" ? 0.05 : 20} $& && : > ended`)
      .replace(/^(\w+)=\$\(open (\w) w\)/gm, (_, fd, file) =>
        `for ${fd} in 0 1 2 3 4; do [ -e /proc/$$/fd/$${fd} ] || break; done; eval "exec $${fd}> ${file}"`);

  for (const rules of RULE_SETS) {
    it(`is dash's, under ${rules}`, async () => {
      const all = await exercises("redirection", { count: 100, rules, seed: RULE_SETS.indexOf(rules) });
      for (const exercise of all.filter(({ dependsOn }) => rules === "linux" || !dependsOn)) {
        const { text, answer } = exercise;
        const { stdout, files } = inDash(`exec 2>&1\n${forDash(exercise)}\nwait`);
        const [, file] = text.match(/What does (\w+) hold/) ?? [];
        const real = text.includes("ever see")
          ? ("ended" in files ? "yes" : "no")
          : (file ? files[file] : stdout) || "nothing";
        expect(text + answer).toBe(text + real);
      }
    });
  }
});

describe("quiz in a room", () => {
  const start = stoppedAfterEach();

  it("sends a viewer the question and its picture, the answer only afterwards, and holds no more after Ctrl-C", async () => {
    const server = await start();
    const [{ answer, explanation }] = await exercises("damage");
    const viewer = await Client.connect(server.viewerLink, { terminal: true });
    const printed = () => viewer.messages.map(({ stdout = "" }) => stdout).join("").replace(/\s+/g, " ");
    const shown = () =>
      viewer.messages.filter(({ action }) => action?.kind === "show").map(({ replay }) => replay.title);
    const held = server.pacer.memory.held;
    const running = viewer.run("quiz --seed 1 damage");
    await viewer.next(({ action }) => action?.prompt === "Your answer: ");
    expect([shown(), printed().includes("fsck")]).toEqual([["Question 1: damage"], false]);

    viewer.send({ type: "input", text: answer });
    await viewer.next(({ action }) => action?.prompt?.startsWith("Enter goes on"));
    expect(printed()).toContain(`Right. ${explanation}`);
    expect(shown().at(-1)).toBe("Question 1: damage, explained");
    await viewer.ask({ type: "input", text: "" }, "output");
    viewer.send({ type: "interrupt" });
    expect((await running).status).toBe(130);
    // The latest timeline stays on offer.
    expect(server.pacer.memory.held - held).toBeLessThan(64 * 1024);
    expect(await viewer.out("ls")).toBe("");
  });
});
