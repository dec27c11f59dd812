// A student at a terminal, who can peek at the server's records to know the right answer.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { makeExercise } from "../../core/features/quiz/make.ts";
import { HOST } from "./quiz.ts";

export const SECRET = "open sesame";

/** The stored record of a student, and the path of its file. */
export function recordOf(server, lab, student) {
  const folder = join(`${server.disk}.labs`, lab);
  return readdirSync(folder).map((file) => join(folder, file))
    .map((path) => ({ ...JSON.parse(readFileSync(path, "utf8")), path }))
    .find((record) => record.student === student);
}

export function exerciseOf({ seed }, { topic, question = 1, tryNumber = 1, difficulty = 0 }) {
  return makeExercise({ topic, seed: `${seed} ${question} ${tryNumber}`, difficulty }, HOST);
}

/** Runs a line that asks questions. `type` and `prompt` give the next prompt, or undefined at the line's end. */
export function converse(client, line) {
  const start = client.messages.length;
  const ended = client.run(line);
  ended.catch(() => {}); // a test may stop in the middle
  let from = start;
  const prompt = async () => {
    const { action } = await client.next(
      ({ type, action, status }) => type === "output" && (action?.kind === "input" || status !== undefined),
      from,
    );
    return action?.prompt;
  };
  return {
    ended,
    prompt,
    /** A null is Ctrl-D. */
    async type(...texts) {
      for (const text of texts) {
        if (await prompt() === undefined) throw new Error(`${line} has ended: ${this.printed}`);
        from = client.messages.length;
        client.send({ type: "input", text });
      }
      return await prompt();
    },
    get printed() {
      return client.messages.slice(start).map(({ stdout = "", stderr = "" }) => stdout + stderr).join("")
        .replace(/\s+/g, " ");
    },
  };
}
