// A course on a real server, and students who ask it what their page would.

import { parse } from "csv-parse/sync";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { makeExercise } from "../../core/features/quiz/make.ts";
import { credentialsOf } from "./client.ts";
import { HOST } from "./quiz.ts";

export const CANVAS = [
  "Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (88),Current Score",
  "    Points Possible,,,,,5.00,(read only)",
  '"King, Ada",71,00417,aking,Monday,5.00,100',
  '"Núñez, Bo",72,00418,bnunez,Monday,,0',
  '"King, Ada",73,00419,aking2,Friday,4.00,80',
].join("\r\n");

/** Its answers are `rld`, `b` and an error. */
export const LESSON = `# One entry

A child shares its parent's entries.

ada$ open notes w+; write 3 hello world; seek 3 0
ada$ (read 3 8)
ada$ ask read 3 3
ada$ reveal

The child moved the pointer to 8.

ada$ ask --choices 'Where is a seek pointer kept?' 'In the inode' 'In the entry'
ada$ reveal
ada$ reveal b
ada$ echo sixth > later
ada$ ask cat missing
ada$ echo unseen > afterwards
`;

export const linkIn = (text) => text.match(/http\S+/)[0];

export const rowsOf = (sheet): any[] => parse(sheet, { bom: true, columns: true });

/** The rows that a line prints, whether or not it succeeds. */
export async function sheetOf(server, line) {
  const operator = await server.operator({ bytes: true });
  await operator.run(line);
  await operator.close();
  return rowsOf(Buffer.concat(operator.messages.map(({ data = "" }) => Uint8Array.fromBase64(data))));
}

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

/** Runs a line that asks for a file, and gives it that. */
export async function runWithFile(client, line, content) {
  const [from, bytes] = [client.messages.length, new TextEncoder().encode(content)];
  const ended = client.run(line);
  const { action } = await client.next(({ action, status }) => action || status !== undefined, from);
  if (action) client.send({ type: "file", size: bytes.length, data: bytes.toBase64() });
  const { stdout, stderr } = await ended;
  return (stdout + stderr).replace(/(?<=.)\n(?=.)/g, " ");
}

/** A refusal is returned as its `code` and `message`. */
export class Student {
  /** All that the server has sent. */
  heard = "";

  constructor(readonly link) {}

  async withName(name, ticket = crypto.randomUUID()) {
    const { key, ...refusal } = await this.ask("name", JSON.stringify({ name, ticket }));
    return key ? new Student(this.link.replace(/key=.*/, `key=${key}`)) : refusal;
  }

  question() {
    return this.ask("question");
  }

  /** Answers the question that the student is at, or that `attempt`. */
  async answer(text, attempt?) {
    attempt ??= (await this.question()).progress.attempts + 1;
    return await this.ask(`answer?${new URLSearchParams({ attempt, text })}`, "");
  }

  async answerAll(...texts) {
    const verdicts = [];
    for (const text of texts) verdicts.push((await this.answer(text)).review.isRight);
    return verdicts;
  }

  async ask(path, body?) {
    const response = await fetch(new URL(`homework/${path}`, this.link), {
      method: body === undefined ? "GET" : "PUT",
      headers: { authorization: `Bearer ${credentialsOf(this.link).key}` },
      body,
    });
    const bytes = await response.bytes();
    const text = new TextDecoder().decode(bytes);
    this.heard += text;
    return response.headers.get("content-type").includes("json") ? JSON.parse(text) : bytes;
  }
}

/** Sets the lab `week5`: the lesson above, unless there are `topics`. */
export async function course(server, { topics = "", roster = "", hello = {} } = {}) {
  const operator = await server.operator(hello);
  const link = linkIn(await runWithFile(operator, `lab assign week5 ${topics || "--lesson"}`, LESSON));
  if (roster) await runWithFile(operator, "lab roster week5", roster);
  const linked = async () => (await sheetOf(server, "lab links week5")).map(({ Link }) => new Student(Link));
  return {
    server,
    operator,
    link,
    linked,
    signUp: (name, ticket?): Promise<any> => new Student(link).withName(name, ticket),
    record: (name) => recordOf(server, "week5", name),
    marks: async () => (await sheetOf(server, "lab report week5 --gradebook")).map(({ week5 }) => week5),
  };
}
