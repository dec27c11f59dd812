import { describe, it } from "#bdd";
import { expect } from "#expect";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { denoFiles } from "../../server/storage/host_files.ts";
import { credentialsOf, until } from "../support/client.ts";
import { CANVAS, course, rowsOf, runWithFile, sheetOf, Student } from "../support/homework.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("the records of homework", () => {
  const start = stoppedAfterEach();

  /** Host files that call `onFlush` for each file of a lab. */
  const watched = (onFlush) => ({
    ...denoFiles,
    async create(path, mode) {
      const file = await denoFiles.create(path, mode);
      return path.includes(".labs") ? { ...file, flush: () => file.flush().then(onFlush) } : file;
    },
  });

  it("outlast format, a snapshot and a restart", async () => {
    const { server, operator, signUp } = await course(await start());
    await operator.out("snapshot save before");
    const ada = await signUp("Ada");
    await ada.answerAll("rld");
    await operator.out("format -y 32; snapshot restore before -y; room renew");
    await server.restart();
    expect(await ada.question()).toMatchObject({ progress: { mark: 1 }, asked: { question: 2 } });
  });

  it("take one answer to a question that is open on two devices", async () => {
    const { signUp, record } = await course(await start());
    const ada = await signUp("Ada");
    const replies = [
      ...await Promise.all([ada.answer("x", 1), ada.answer("y", 1)]),
      await ada.answer("rld", 1),
    ];
    const stored = record("Ada").attempts.map(({ given }) => given);
    expect([stored.length, replies.map(({ review }) => review.given)]).toEqual([1, Array(3).fill(stored[0])]);
  });

  it("show nothing of an answer that cannot be flushed", async () => {
    let isFull = false;
    const files = watched(() => isFull && Promise.reject(new Error("No space left on device")));
    const { signUp, record } = await course(await start({ files }));
    const ada = await signUp("Ada");
    isFull = true;
    expect(await ada.answer("x")).toEqual({
      code: "EIO",
      message: expect.stringContaining("your answer was not saved"),
    });
    expect(record("Ada").attempts).toEqual([]);
  });

  it("count an answer that came in time and was stored after the deadline", async () => {
    let held = Promise.resolve();
    const server = await start({ files: watched(() => held) });
    const { operator, linked, marks } = await course(server, { roster: CANVAS });
    const [[ada, bo], gate, answers] = [await linked(), Promise.withResolvers<void>(), []];
    held = gate.promise;
    // The second stands behind the first, whose flush does not end.
    for (const student of [bo, ada]) await server.hasAdmitted(() => answers.push(student.answer("rld", 1)));
    const due = Date.now();
    await until(() => Date.now() > due);
    gate.resolve();
    await Promise.all(answers);
    await operator.out(`lab due week5 ${new Date(due).toISOString()}`);
    expect(await marks()).toEqual(["3", "1", "1", "0"]);
  });

  it("of version 1 keep every mark and question, lose their passwords, and get links", async () => {
    const server = await start();
    const folder = `${server.disk}.labs/week5`;
    const password =
      '"secret":{"salt":"c7e941bbc00e131a522c265ec991445b","rounds":100000,"hash":"2fe17427086d"}';
    const record = (student, isRight) =>
      `{"version":1,"student":"${student}",${password},"seed":"b","attempts":[{"question":1,` +
      `"isRight":${isRight},"given":"ab","misconception":"M.","at":"2026-12-29T10:00:00.000Z"}]}`;
    const files = {
      "lab.json": '{"version":1,"name":"week5","topics":["pointers"],"count":2}',
      [`${"a".repeat(32)}.json`]: record("00417", true),
      [`${"b".repeat(32)}.json`]: record("O'Brien", true),
      [`${"c".repeat(32)}.json`]: record("O’Brien", false),
    };
    await server.restart(async () => {
      await Deno.mkdir(folder, { recursive: true });
      for (const [name, text] of Object.entries(files)) await Deno.writeTextFile(`${folder}/${name}`, text);
    });
    const links = await sheetOf(server, "rules linux; lab links week5");
    expect(
      readdirSync(folder).filter((name) =>
        /salt|"version":1/.test(readFileSync(`${folder}/${name}`, "utf8"))
      ),
    ).toEqual([]);
    await server.restart();
    const ada = new Student(links.find(({ Student }) => Student === "00417").Link);
    expect((await ada.question()).asked.shown.passages.flat().join(" ").replace(/\s+/g, " ")).toBe(
      "This question follows ThreadOS's rules: mode w+ keeps the file's bytes. " +
        "A new thread runs this program on a new disk. 1 echo -n abcdefghi > f 2 open f w # fd 3 3 write 3 MN " +
        "4 seek 3 0 5 seek 3 1 6 dup2 3 5 7 open f w+ # fd 4 8 write 5 O 9 cat f What does line 9 print?",
    );
    await ada.answer("MO");
    const results = await sheetOf(server, "lab report week5 --csv");
    expect(Object.fromEntries(results.map((row) => [row.Student, row["Right in the end"]])))
      .toEqual({ "00417": "2", "O'Brien": "1", "O’Brien": "0" });
    await runWithFile(await server.operator(), "lab roster week5", CANVAS);
    expect((await sheetOf(server, "lab report week5 --gradebook"))[1]).toMatchObject({
      ID: "71",
      week5: "2",
    });
  });

  it("that cannot be read are named and left alone, and give the gradebook no mark", async () => {
    const { server, operator, linked, record, marks } = await course(await start(), { roster: CANVAS });
    const [, bo] = await linked();
    await bo.answerAll("rld");
    const { path, ...stored } = record("Núñez, Bo");
    const later = JSON.stringify({ ...stored, version: 3 });
    await Deno.writeTextFile(path, later);
    const { status, stderr } = await operator.run("lab report week5 --gradebook");
    expect([status, await marks()]).toEqual([1, ["3", "0", "", "0"]]);
    expect(stderr).toMatch(/"Núñez, Bo": cannot read .* a version above 2/);
    expect([(await bo.answer("b", 1)).code, await Deno.readTextFile(path)]).toEqual(["EIO", later]);

    await operator.out("lab assign week6 blocks");
    await server.restart(() => Deno.writeTextFile(`${server.disk}.labs/week5/lab.json`, "{"));
    expect(await (await server.operator()).out("lab list; lab delete week5 -y")).toMatch(
      /^week5 +cannot read .*\nweek6 .*http/,
    );
  });

  it("give sheets in which accents, commas and formulas stay text", async () => {
    const { server, signUp } = await course(await start());
    const names = ["=1+1", "@SUM(A1)", 'O"Neil, Pat; Jr', "Zoë 李"];
    for (const name of names) await (await signUp(name)).answer("=2+2");
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    for (const format of ["csv", "gradebook", "links"]) {
      const rows = rowsOf(
        await (await fetch(`${server.url}report?lab=week5&format=${format}`, { headers })).text(),
      );
      expect(rows.map(({ Student }) => Student).sort()).toEqual(["'=1+1", "'@SUM(A1)", names[2], names[3]]);
      expect(rows.flatMap(Object.values).filter((cell) => /^[=+@-]/.test(cell))).toEqual([]);
    }
    const report = await (await fetch(`${server.url}report?lab=week5&format=json`, { headers })).json();
    expect(Object.keys(report).sort()).toEqual([
      "count",
      "mistakes",
      "name",
      "problems",
      "rows",
      "rules",
      "topics",
    ]);
  });

  it("lose what a kill has left of them at the next start, and nothing else", async () => {
    const { server, signUp } = await course(await start());
    const ada = await signUp("Ada");
    await ada.answerAll("rld");
    const labs = `${server.disk}.labs`;
    const stored = () => readdirSync(labs, { recursive: true }).sort();
    writeFileSync(join(labs, "week5", "mine.tmp"), "the operator's own");
    const [before, record] = [stored(), `${"a".repeat(32)}.json`];
    const drafts = [record, "lab.json", "trial.json"].map((name) => `week5/${name}.tmp`);
    await server.restart(() => {
      for (const path of [...drafts, `.deleted-1/${record}`, `.deleted-2/${record}`]) {
        mkdirSync(dirname(join(labs, path)), { recursive: true });
        writeFileSync(join(labs, path), "answers");
      }
    });
    expect((await ada.question()).progress.mark).toBe(1);
    expect(stored()).toEqual(before);
  });

  it("are deleted only after asking, and leave nothing, not even a link", async () => {
    const { server, operator, signUp, record } = await course(await start());
    const [, bob] = [await signUp("Ada"), await signUp("Bob")];
    expect((await operator.run("lab delete week5")).stderr).toContain("add -y");
    await operator.out("lab delete week5 Ada -y");
    expect([record("Ada"), record("Bob").student]).toEqual([undefined, "Bob"]);
    expect((await operator.run("lab delete week5 Ada -y")).stderr).toContain('no student "Ada"');
    await operator.out("lab delete week5 -y");
    expect(await denoFiles.list(`${server.disk}.labs`)).toEqual([]);
    await operator.out("lab assign week5 blocks");
    expect((await bob.question()).code).toBe("EACCES");
  });
});
