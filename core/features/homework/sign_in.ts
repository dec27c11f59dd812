// Asks who a student is. There are no accounts: whoever first gives a name also chooses its secret.

import { Status, UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { bytesOfText } from "../../shell/limits.ts";
import { quote } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import type { Homework, Workbook } from "./homework.ts";

const LONGEST_NAME = 60;
const SHORTEST_SECRET = 6;

/** A name as it is shown. */
export function studentName(given: string): string {
  const name = given.slice(0, 4 * LONGEST_NAME).toWellFormed().normalize().replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  if (!/[\p{L}\p{N}]/u.test(name)) throw new UsageError("a name needs a letter or a digit");
  // The operator would type it into `lab delete`, where it would be an option.
  if (/(^| )--?[a-z]/i.test(name)) throw new UsageError("no word of a name may start with a hyphen");
  if (name.length > LONGEST_NAME) throw new UsageError(`the limit for a name is ${LONGEST_NAME} characters`);
  return name;
}

export async function signIn(
  lab: string,
  invocation: Invocation,
  { homework, maySignUp }: { homework: Homework; maySignUp: boolean },
): Promise<Workbook> {
  const student = studentName(await readLine("Your name or student number: ", invocation));
  const readSecret = async (prompt: string) =>
    (await readLine(prompt, invocation, { isSecret: true })).normalize().trim();
  if (await homework.labs.hasRecord(lab, student)) {
    const { sys } = invocation;
    const secret = await readSecret("Your secret: ");
    return await homework.signIn(lab, { student, secret }, async (ms) => sys.must(await sys.sleep(ms)));
  }
  if (!maySignUp) throw new UsageError(`there is no record of ${quote(student)}`, Status.failed);

  const say = (text: string) => invocation.print(paragraph(text, { columns: invocation.columns }));
  await say(
    `${quote(student)} is new here. If you have started before, press Ctrl-C and check the spelling. ` +
      "Otherwise choose a secret, with which you can go on later or on another device. " +
      "Do not use a password that you have elsewhere.",
  );
  while (true) {
    const secret = await readSecret("A new secret: ");
    if (secret.length < SHORTEST_SECRET) await say(`It needs at least ${SHORTEST_SECRET} characters.`);
    else if (secret !== await readSecret("Once more: ")) await say("Those two differ.");
    else return await homework.signUp(lab, { student, secret });
    await invocation.shell.pace();
  }
}

/** Not by `cin`, which cannot keep a line off the screen. */
async function readLine(
  prompt: string,
  invocation: Invocation,
  options?: { isSecret: boolean },
): Promise<string> {
  const { sys, shell } = invocation;
  const typed = shell.screen.readLine?.(prompt, options);
  if (!typed) throw new UsageError("this needs a terminal, in the foreground");
  const line = await sys.waitFor({ kind: "input" }, typed);
  if (line === null) throw new UsageError("you are not signed in", Status.failed);
  invocation.reserve().resize(bytesOfText(line.length)); // it is held while the next is typed
  return line;
}
