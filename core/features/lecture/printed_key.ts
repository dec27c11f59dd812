// The key to "What will this print?". Nobody can know the words of an error, so it is enough to foresee one.

import { type AnswerKey, plainAnswer } from "../../text/answers.ts";

/** A line of the shell's that ends in a code, wherever it was sent, or one on stderr that starts with a name. */
const WITH_CODE = /^.*\((E[A-Z\d]+)\)$/gm;
const WITH_NAME = /^[^\s:]+: .*$/gm;

/** As a textbook has them. */
const ON_UNIX: Record<string, string> = {
  ENOENT: "no such file or directory",
  EBADF: "bad file descriptor",
  EEXIST: "file exists",
  EINVAL: "invalid argument",
};

/** It stands for an error in a text that is compared. */
const ERROR = "\ue000";

/** `printed` has both streams, in their order. */
export function printedKey({ printed, stderr }: { printed: string; stderr: string }): Required<AnswerKey> {
  const coded = [...printed.matchAll(WITH_CODE)];
  const messages = [...stderr.match(WITH_NAME) ?? [], ...coded.map(([line]) => line)];
  const text = messages.reduce((rest, message) => rest.replace(message, ""), printed);
  const answer = plainAnswer(text) || (messages.length > 0 ? "error" : "");
  const spellings = spellingsOf(text);
  const compared = errorsAlike(messages, coded.map(([, code]) => code));
  const meansAnswer = (given: string) => {
    if (given === answer || (given !== "" && spellings.includes(given))) return true;
    if (messages.length > 0) return compared(given) === compared(plainAnswer(printed));
    return answer === "" && commonSpelling(given) === "";
  };
  const read = (given: string) => {
    if (meansAnswer(given) || (/[^.]\.$/.test(given) && meansAnswer(given.slice(0, -1)))) return answer;
    // A command may print the very word "error".
    return commonSpelling(given) === answer ? given : commonSpelling(given);
  };
  return { answer, form: { wanted: "what it prints, or nothing, or error", isVerbatim: true, read } };
}

/** The ways to write several lines, and a zero byte, in one line. */
function spellingsOf(text: string): string[] {
  const joined = [
    text.replaceAll("\n", "\\n"),
    ...["\\n", ", ", " "].map((gap) => text.trim().replaceAll("\n", gap)),
  ];
  return joined.flatMap((each) => [each, each.replaceAll("\\x00", "\\0")]).map(plainAnswer);
}

/** Makes the same of each way to name these errors, with or without the -1 beside it. */
function errorsAlike(messages: string[], codes: string[]): (text: string) => string {
  const names = ["(an )?error", ...codes, ...codes.flatMap((code) => ON_UNIX[code] ?? [])];
  const named = new RegExp(`\\b(${names.join("|")})\\b`, "gi");
  const around = "(?:\\B-1\\b|[ (),:.])*";
  return (text) =>
    messages.reduce((rest, message) => rest.replace(plainAnswer(message), ERROR), text).replace(named, ERROR)
      .replace(new RegExp(`${around}(?:${ERROR}${around})+`, "g"), ERROR);
}

/** So that a chart has one bar for all who said the same. */
function commonSpelling(text: string): string {
  return /^\(?nothing\)?\.?$/i.test(text) ? "" : /^(an )?error\.?$/i.test(text) ? "error" : text;
}
