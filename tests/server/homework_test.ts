import { describe, it } from "#bdd";
import { expect } from "#expect";
import { hostFolder } from "../../server/storage/host_folder.ts";
import { parse } from "csv-parse/sync";
import { dirname } from "node:path";
import { LabFolder, MAX_LABS, MAX_STUDENTS } from "../../core/features/homework/lab_folder.ts";
import { hashSecret, isSecretOf } from "../../core/features/homework/student_secrets.ts";
import { textOf } from "../../core/features/quiz/exercise.ts";
import { denoFiles } from "../../server/storage/host_files.ts";
import { Client, credentialsOf } from "../support/client.ts";
import { converse, exerciseOf, recordOf, SECRET } from "../support/homework.ts";
import { readProjectFile } from "../support/platform.ts";
import { temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

const [ANSWER, GO_ON, WRONG] = ["Your answer: ", "Enter goes on, Ctrl-D stops. ", "zzzzzz"];

describe("homework", () => {
  const start = stoppedAfterEach();

  /** A lab of two questions on pointers. */
  async function course(options?) {
    const server = await start(options);
    const operator = await server.operator();
    const [link] = (await operator.out("lab assign week5 pointers --count 2")).match(/http\S+/);
    const begin = async (line = "lab start week5") => {
      const client = await Client.connect(link, { terminal: true });
      return Object.assign(converse(client, line), { client });
    };
    const enter = async (...typed) => {
      const sitting = await begin();
      await sitting.type(...typed);
      return sitting;
    };
    return {
      server,
      operator,
      link,
      begin,
      signUp: (name) => enter(name, SECRET, SECRET),
      signIn: (name, secret = SECRET) => enter(name, secret),
      record: (name) => recordOf(server, "week5", name),
      exercise: (name, question = 1, tryNumber = 1) =>
        exerciseOf(recordOf(server, "week5", name), {
          topic: "pointers",
          question,
          tryNumber,
          difficulty: question - 1,
        }),
    };
  }

  const asked = ({ question }) => textOf(question, 999).replace(/\s+/g, " ").trim();

  it("gives each student their own questions, three tries at each, and the operator a report", async () => {
    const { operator, signUp, exercise, record } = await course();
    const [ada, bob] = [await signUp("Ada"), await signUp("Bob")];
    const [adas, bobs] = [await exercise("Ada"), await exercise("Bob")];
    expect([ada.printed.includes(asked(adas)), bob.printed.includes(asked(bobs))]).toEqual([true, true]);
    expect(record("Ada").seed).not.toBe(record("Bob").seed);

    await ada.type(adas.answer, "", WRONG, "");
    expect(ada.printed).toContain(
      `Question 2 of 2, try 2 of 3: pointers ${asked(await exercise("Ada", 2, 2))}`,
    );
    await ada.type((await exercise("Ada", 2, 2)).answer);
    expect(ada.printed).toContain("Ada has done 2 of 2, with 1 right at first try. It is handed in.");
    await bob.type(WRONG, "", WRONG, "", WRONG, null);
    expect(bob.printed).toContain("Bob has done 1 of 2, with 0 right at first try. It is saved.");

    expect(await operator.out("lab report week5")).toMatch(
      /\nAda +2\/2 +1 +2\nBob +1\/2 +0 +0\n\nCommonest mistakes:\n- Another wrong answer on pointers. \(2 students\)\n$/,
    );
  });

  it("keeps the rules with which it was set: the room's, unless it was given others", async () => {
    const { operator, begin } = await course();
    await operator.out("lab assign given tables --rules linux; rules linux; lab assign rooms tables");
    await operator.out("lab assign back tables --rules threados");
    for (
      const [lab, named] of Object.entries({
        week5: "ThreadOS",
        back: "ThreadOS",
        given: "Linux",
        rooms: "Linux",
      })
    ) {
      await operator.out(`rules ${named === "Linux" ? "threados" : "linux"}`);
      const sitting = await begin(`lab start ${lab}`);
      await sitting.type("Ada", SECRET, SECRET, null);
      expect(sitting.printed).toContain(`This question follows ${named}'s rules`);
    }
    expect((await operator.out("lab list")).match(/^\w+(?=.*\(linux\))/gm)).toEqual(["given", "rooms"]);
  });

  it("that was stored without rules keeps its questions, answers and marks, even in a room with Linux's", async () => {
    const { server, operator, signIn } = await course();
    const files = {
      "lab.json": '{"version":1,"name":"week5","topics":["pointers"],"count":2}',
      "fdee430d40bd57deeac186cd9790033d.json": '{"version":1,"student":"Ada","secret":{' +
        '"salt":"c7e941bbc00e131a522c265ec991445b","rounds":100000,' +
        '"hash":"2fe17427086d6bafd0e7e5e3e388a354ebc5d381f92de0ea9639b336d51d122f"},"seed":"b",' +
        '"attempts":[{"question":1,"isRight":true,"given":"ab","at":"2026-12-29T10:00:00.000Z"}]}',
    };
    for (const [name, text] of Object.entries(files)) {
      await Deno.writeTextFile(`${server.disk}.labs/week5/${name}`, text);
    }
    await operator.out("rules linux");
    const ada = await signIn("Ada");
    expect(ada.printed).toContain(
      "Question 2 of 2: pointers This question follows ThreadOS's rules: mode w+ keeps the file's bytes. " +
        "A new thread runs this program on a new disk. 1 echo -n abcdefghi > f 2 open f w # fd 3 3 write 3 MN " +
        "4 seek 3 0 5 seek 3 1 6 dup2 3 5 7 open f w+ # fd 4 8 write 5 O 9 cat f What does line 9 print?",
    );
    await ada.type("MO");
    expect(await operator.out("lab report week5")).toMatch(/\nAda +2\/2 +2 +2\n/);
  });

  it("counts the misconception that a wrong answer shows", async () => {
    const { operator, signUp, record, exercise } = await course();
    await (await signUp("Ada")).type(null);
    // Not every question has such an answer, so this student gets a seed whose first one has.
    const { path, ...stored } = record("Ada");
    let mistake;
    for (let seed = 0; !mistake; seed++) {
      await Deno.writeTextFile(path, JSON.stringify({ ...stored, seed: String(seed) }));
      const { mistakes, answer } = await exercise("Ada");
      mistake = mistakes.find(([wrong]) => wrong !== answer && /^[a-z]+$/i.test(wrong));
    }
    const ada = converse(operator, "lab start week5");
    await ada.type("Ada", SECRET, mistake[0], null);
    const [, belief] = ada.printed.match(/misconception gives: "(.*?)" /);
    expect((await operator.out("lab report week5")).replace(/\s+/g, " ")).toContain(`mistakes: - ${belief}`);
  });

  it("goes on after a restart, a format and a restore, on another device, at the same question", async () => {
    const { server, operator, signUp, signIn, exercise } = await course();
    await operator.out("snapshot save before");
    const first = await signUp("Zoë Ng");
    await first.type((await exercise("Zoë Ng")).answer, "");
    await operator.out("format -y 32; snapshot restore before -y");
    await server.restart();
    const again = await signIn("  zoe\u0308ng ");
    const second = `Question 2 of 2: pointers ${asked(await exercise("Zoë Ng", 2))}`;
    expect([first.printed.includes(second), again.printed.includes(second)]).toEqual([true, true]);
  });

  it("sends no seed, no secret and no timeline before the answer, and stores no secret", async () => {
    const { operator, signUp, record } = await course();
    const { client, type } = await signUp("Ada");
    const { seed, path } = record("Ada");
    const prompts = client.messages.flatMap(({ action }) => action?.kind === "input" ? action : []);
    expect(prompts.map(({ isSecret = false }) => isSecret)).toEqual([false, true, true, false]);
    const replays = () => client.messages.filter(({ replay }) => replay).length;
    expect(replays()).toBe(0);
    await type(WRONG);
    expect(replays()).toBe(1);
    await operator.out("log; ps; lab report week5");
    const heard = JSON.stringify([client.messages, operator.messages]);
    expect([seed, SECRET].filter((secret) => heard.includes(secret))).toEqual([]);
    expect(await Deno.readTextFile(path)).not.toContain(SECRET);
  });

  it("takes one answer to a question that is open on two devices", async () => {
    const { signUp, signIn, record, exercise } = await course();
    const [phone, laptop] = [await signUp("Ada"), await signIn("Ada")];
    await phone.type(WRONG);
    await laptop.type((await exercise("Ada")).answer);
    expect(laptop.printed).toMatch(/not saved: that question has been answered in another terminal/);
    expect(record("Ada").attempts.map(({ isRight }) => isRight)).toEqual([false]);
  });

  it("flushes an answer before it shows the right one, and shows nothing if it cannot", async () => {
    const events = [];
    let onFlush = () => {};
    const files = {
      ...denoFiles,
      async create(path, mode) {
        const file = await denoFiles.create(path, mode);
        return path.includes(".labs") ? { ...file, flush: () => file.flush().then(onFlush) } : file;
      },
      flushFolder: (path) => denoFiles.flushFolder(path).then(() => events.push("folder")),
    };
    const { signUp, signIn, record } = await course({ files });
    const refused = await signUp("Ada");
    onFlush = () => Promise.reject(new Error("No space left on device"));
    expect(await refused.type(WRONG)).toBe(undefined);
    expect(refused.printed).toContain("your answer was not saved");
    expect([refused.printed.includes("The answer is"), record("Ada").attempts]).toEqual([false, []]);

    const ada = await signIn("Ada");
    onFlush = () => void events.push("file");
    events.length = 0;
    ada.client.socket.on("message", (data) => String(data).includes("The answer is") && events.push("shown"));
    expect(await ada.type(WRONG)).toBe(GO_ON);
    expect(events).toEqual(["file", "folder", "shown"]);
  });

  it("opens a record only to its secret, and slows down a guesser but not the owner", async () => {
    const { begin, signUp, signIn } = await course();
    await signUp("Ada");
    const { client, type, ended } = await begin();
    await type("ADA", "guess 0");
    expect((await ended).stderr).toContain('that is not the secret of "ADA"');
    const guess = async (secret) => {
      const sitting = converse(client, "lab start week5");
      await sitting.type("Ada", secret);
      return sitting.printed;
    };
    for (let i = 1; i < 20 && !(await guess(`guess ${i}`)).includes("too fast"); i++);
    expect(await guess(SECRET)).toContain("too fast");
    expect(await (await signIn("Ada")).prompt()).toBe(ANSWER);
  });

  it("makes guesses at one record wait, from however many threads they come", async () => {
    const [hashed, other] = [await hashSecret(SECRET), await hashSecret(SECRET)];
    const sleep = () => Promise.reject("waits");
    const guesses = Array.from(
      { length: 30 },
      (_, i) => isSecretOf(hashed, `guess ${i}`, sleep).catch(String),
    );
    expect(await Promise.all(guesses)).toEqual([...Array(10).fill(false), ...Array(20).fill("waits")]);
    for (let i = 0; i < 12; i++) expect(await isSecretOf(other, SECRET, sleep)).toBe(true);
  });

  it("asks the questions of a lab that was set anew while the student signed in", async () => {
    const { operator, begin } = await course();
    const ada = await begin();
    await ada.prompt();
    await operator.out("lab delete week5 -y; lab assign week5 blocks --count 5");
    await ada.type("Ada", SECRET, SECRET);
    expect(ada.printed).toContain("Question 1 of 5: blocks");
  });

  it("asks again for a secret that is short or mistyped, and refuses what is no name", async () => {
    const { begin, record } = await course();
    const ada = await begin();
    expect(await ada.type("Ada", "short", SECRET, "mistyped")).toBe("A new secret: ");
    expect([ada.printed, record("Ada")]).toEqual([expect.stringMatching(/6 characters.*differ/), undefined]);
    for (
      const [name, message] of [[" ?! ", "needs a letter or a digit"], ["x".repeat(61), "60 characters"], [
        "Ada -y",
        "hyphen",
      ]]
    ) {
      const sitting = await begin();
      await sitting.type(name);
      expect(sitting.printed).toContain(message);
    }
  });

  it("shows a student only their own line, and leaves the rest to the operator", async () => {
    const { server, link, begin, signUp } = await course();
    await Promise.all([signUp("Ada"), signUp("Bob")]);
    const report = await begin("lab report week5");
    await report.type("Ada", SECRET);
    expect([report.printed.includes("Ada 0/2"), report.printed.includes("Bob")]).toEqual([true, false]);
    const member = await server.connect();
    for (
      const line of ["report week5 --csv", "assign x pointers", "reset week5 Ada", "delete week5 Ada -y"]
    ) {
      expect({ line, ...await member.run(`lab ${line}`) })
        .toMatchObject({ line, stderr: expect.stringContaining("(EPERM)") });
    }
    const headers = { authorization: `Bearer ${credentialsOf(server.viewerLink).key}` };
    const response = await fetch(`${server.url}report?lab=week5`, { headers });
    expect([response.status, await response.text()]).toEqual([403, expect.stringContaining("operator")]);
    expect(link).toMatch(/#lab=week5$|&lab=week5$/);
  });

  it("has a link that lets nobody write, where the room has keys", async () => {
    const { link } = await course({ fixedKeys: { member: "a key for the class" } });
    expect((await Client.connect(link)).welcome.role).toBe("viewer");
  });

  it("gives a sheet in which accents, commas and formulas stay text", async () => {
    const { server, signUp, exercise } = await course();
    const names = ["=1+1", "@SUM(A1)", 'O"Neil, Pat; Jr', "Zoë 李"];
    const sittings = await Promise.all(names.map(signUp));
    await sittings[3].type((await exercise(names[3])).answer, "", WRONG);
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    const response = await fetch(`${server.url}report?lab=week5`, { headers });
    const sheet = new TextDecoder("utf-8", { ignoreBOM: true }).decode(await response.bytes());
    expect(response.headers.get("content-disposition")).toContain("week5.csv");
    expect(sheet).toMatch(/^\ufeffStudent,.*\r\n/);
    const { bytes } = await threados(["shell", server.operatorLink, "-c", "lab report week5 --csv"]);
    expect(bytes).toEqual(new TextEncoder().encode(sheet));
    const rows: any[] = parse(sheet, { bom: true, columns: true });
    expect(rows.map(({ Student }) => Student).sort()).toEqual(["'=1+1", "'@SUM(A1)", names[2], names[3]]);
    expect(rows.at(-1))
      .toMatchObject({ "Done": "1", "Right at first try": "1", "Q1 pointers": "1", "Q2 pointers": "0" });
  });

  it("gives a student a new secret, which ends the old one at once and keeps the answers", async () => {
    const { operator, signUp, signIn, record } = await course();
    const thief = await signUp("Ada King");
    await thief.type(WRONG, "");
    const [secret] = (await operator.out("lab reset week5 ada king")).match(/\S+(?=\n)/);
    await thief.type(WRONG);
    expect([thief.printed.includes("has another secret now"), record("Ada King").attempts.length]).toEqual([
      true,
      1,
    ]);
    expect((await signIn("Ada King")).printed).toContain("(EACCES)");
    expect((await signIn("Ada King", secret)).printed).toContain("Question 1 of 2, try 2 of 3");
  });

  it("deletes a record or a lab after asking, and leaves nothing of it", async () => {
    const { server, operator, signUp, record } = await course();
    await Promise.all([signUp("Ada"), signUp("Bob")]);
    const declined = converse(await server.operator({ terminal: true }), "lab delete week5");
    await declined.type("n");
    await operator.out("lab delete week5 Ada -y");
    expect([record("Ada"), record("Bob").student]).toEqual([undefined, "Bob"]);
    expect((await operator.run("lab delete week5 Ada -y")).stderr).toContain('no record of "Ada"');
    await operator.out("lab delete week5 -y");
    expect([await denoFiles.list(`${server.disk}.labs`), await operator.out("lab list")])
      .toEqual([[], "There is no homework.\n"]);
  });

  it("names a record that it cannot read, reports the others, and lets nobody take its place", async () => {
    const { operator, signUp, signIn, record } = await course();
    await Promise.all([signUp("Ada"), signUp("Bob")]);
    const { path, ...stored } = record("Ada");
    const later = JSON.stringify({ ...stored, version: 2 });
    await Deno.writeTextFile(path, later);
    expect(await operator.run("lab report week5")).toEqual({
      status: 1,
      stdout: expect.stringContaining("Bob"),
      stderr: expect.stringContaining("has a version other than 1"),
    });
    expect((await signIn("Ada")).printed).toContain("(EIO)");
    expect(await Deno.readTextFile(path)).toBe(later);
    expect((await operator.run("lab report week5 --csv")).stdout).toMatch(/\n\(unreadable\),{8}"cannot read/);

    await operator.out("lab assign week6 blocks");
    await Deno.writeTextFile(`${dirname(path)}/lab.json`, "{");
    expect(await operator.out("lab list")).toMatch(/^week5 +cannot read .*\nweek6 .*http/);
  });

  it("says what is wrong with an assignment", async () => {
    const { operator } = await course();
    const cases = {
      "assign week5 blocks": "there is already a lab",
      "assign ../x blocks": "is no name for a lab",
      "assign x pointer": 'did you mean "pointers"?',
      "assign x": "TOPIC is missing",
      "assign x blocks --count 51": "from 1 to 50",
      "assign x blocks races --count 1": "1 question cannot cover 2 topics",
      "start week6": 'did you mean "week5"?',
    };
    for (const [line, message] of Object.entries(cases)) {
      expect((await operator.run(`lab ${line}`)).stderr).toContain(message);
    }
    expect(await operator.out("lab list")).toMatch(/^week5 +2 questions +pointers +http\S+\n$/);
  });

  it("is set and read as the teaching page says", async () => {
    const server = await start();
    const operator = await server.operator();
    const [assign, report] = readProjectFile("docs/teaching.md").match(/^lab .*/gm);
    const { hash } = new URL((await operator.out(assign)).match(/http\S+/)[0]);
    const ada = converse(
      await server.connect(),
      `lab start ${new URLSearchParams(hash.slice(1)).get("lab")}`,
    );
    expect(await ada.type("Ada", SECRET, SECRET)).toBe(ANSWER);
    expect(await operator.out(report)).toMatch(/Ada +0\/12/);
  });
});

describe("the folder of labs", () => {
  const folder = stoppedAfterEach(temporaryFolder);
  const lab = (name) => ({ name, topics: ["pointers"], count: 1 });

  it("reads version 1", async () => {
    const { disk } = await folder();
    const path = `${disk}.labs/week5/fdee430d40bd57deeac186cd9790033d.json`;
    const attempt = {
      question: 1,
      isRight: false,
      given: "ab",
      misconception: "m",
      at: "2026-12-29T10:00:00.000Z",
    };
    const record = {
      student: "Ada",
      secret: { salt: "s", rounds: 1, hash: "h" },
      seed: "x",
      attempts: [attempt],
    };
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(`${dirname(path)}/lab.json`, JSON.stringify({ version: 1, ...lab("week5") }));
    await Deno.writeTextFile(path, JSON.stringify({ version: 1, ...record }));
    const labs = new LabFolder(hostFolder(`${disk}.labs`, denoFiles));
    expect([await labs.assignment("week5"), await labs.record("week5", "Ada")]).toEqual([
      lab("week5"),
      record,
    ]);
  });

  it("is bounded", async () => {
    const { disk } = await folder();
    const labs = new LabFolder(hostFolder(`${disk}.labs`, denoFiles));
    for (let i = 0; i < MAX_LABS; i++) await labs.assign(lab(`l${i}`));
    await expect(labs.assign(lab("more"))).rejects.toThrow("the limit is 20 labs");
    for (let i = 1; i < MAX_STUDENTS; i++) {
      Deno.writeTextFileSync(`${disk}.labs/l0/${String(i).padStart(32, "0")}.json`, "");
    }
    const add = (student) => labs.addRecord("l0", { student } as any);
    await add("Ada");
    await expect(add("ada")).rejects.toThrow("has just taken the name");
    await expect(add("Bob")).rejects.toThrow("1,000 students");
  });
});
