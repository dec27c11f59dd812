import { describe, it } from "#bdd";
import { expect } from "#expect";
import { readDeadline, spelled } from "../../core/features/homework/deadline.ts";
import { Client, credentialsOf } from "../support/client.ts";
import {
  CANVAS,
  course,
  LESSON,
  linkIn,
  rowsOf,
  runWithFile,
  sheetOf,
  Student,
} from "../support/homework.ts";
import { threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

const inOneLine = (text) => text.replace(/\s+/g, " ").trim();

describe("a course with a roster", () => {
  const start = stoppedAfterEach();

  it("goes from the gradebook's export to its import, in threados shell", async () => {
    const server = await start();
    const shell = (line, input?) => threados(["shell", server.operatorLink, "-c", line], { input });
    expect((await shell("lab assign week5 --lesson", LESSON)).stdout).toContain("It has 3 questions");
    const withGrades = CANVAS.replaceAll("\r\n", `,${"9".repeat(200_000)}\r\n`); // several frames
    expect((await shell("lab roster week5", withGrades)).stdout).toContain("3 students, from Canvas");
    const links = rowsOf((await shell("lab links week5")).stdout);
    expect(links.map((row) => row["SIS Login ID"])).toEqual(["aking", "bnunez", "aking2"]);
    await new Student(links[0].Link).answerAll("rld", "a", "error");
    await new Student(links[2].Link).answerAll("rld");
    expect(
      new TextDecoder("utf-8", { ignoreBOM: true }).decode(
        (await shell("lab report week5 --gradebook")).bytes,
      ),
    )
      .toBe([
        "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,week5",
        "Points Possible,,,,,3",
        '"King, Ada",71,00417,aking,Monday,2',
        '"Núñez, Bo",72,00418,bnunez,Monday,0',
        '"King, Ada",73,00419,aking2,Friday,1\r\n',
      ].join("\r\n"));
    expect((await shell("ls")).stdout).toBe("");
    expect((await shell("lab roster week5", "x".repeat(4_000_001))).stderr).toContain(
      "the limit for a roster",
    );
  });

  it("gives the gradebook its identifiers without the spaces that stood around them", async () => {
    const { server } = await course(await start(), { roster: CANVAS.replace(",71,00417,", ", 71, 00417 ,") });
    expect((await sheetOf(server, "lab report week5 --gradebook"))[1])
      .toMatchObject({ "ID": "71", "SIS User ID": "00417" });
  });

  it("loses no work and no link to a newer roster, or to a wrong one", async () => {
    const { operator, linked, marks } = await course(await start(), { roster: CANVAS });
    const [ada, bo, other] = await linked();
    await ada.answerAll("rld", "b");
    await other.answerAll("rld");
    const [head, points, ...rows] = CANVAS.split("\r\n");
    const newer = [head, points, rows[2], '"Ode, Cy",74,00420,code,Friday,,'].join("\n");
    expect(await runWithFile(operator, "lab roster week5", newer))
      .toContain('Added: "Ode, Cy". Dropped, with their work kept: "King, Ada", "Núñez, Bo".');
    expect([await marks(), (await ada.question()).code]).toEqual([["3", "1", "0"], "EPERM"]);
    expect(await operator.out("lab report week5")).toMatch(/King, Ada +2\/3 +2 +2 +71, not on the roster\n/);
    await runWithFile(operator, "lab roster week5", CANVAS);
    expect(await marks()).toEqual(["3", "2", "0", "1"]);
    expect((await linked()).map(({ link }) => link)).toEqual([ada.link, bo.link, other.link]);
  });

  it("refuses to guess which of two namesakes is which, once one of them has work", async () => {
    const twins = "Ada King\nAda King\nBo Núñez";
    const [idle, busy] = [
      await course(await start(), { roster: twins }),
      await course(await start(), { roster: twins }),
    ];
    const [, , bo] = await idle.linked();
    expect(await runWithFile(idle.operator, "lab roster week5", CANVAS)).toContain("3 students, from Canvas");
    expect((await idle.linked())[1].link).toBe(bo.link);
    await (await busy.linked())[1].answerAll("rld");
    expect(await runWithFile(busy.operator, "lab roster week5", CANVAS)).toContain(
      "does not tell which is which",
    );
    expect(await busy.marks()).toEqual(["0", "1", "0"]);
  });

  it("takes over the work of those who gave a name, and ends the links that anyone could have had", async () => {
    const { operator, link, signUp, linked, marks } = await course(await start());
    const [bo, stranger] = [await signUp("bo núñez"), await signUp("Zed")];
    await bo.answerAll("rld");
    await runWithFile(operator, "lab roster week5", CANVAS);
    expect(await marks()).toEqual(["3", "0", "1", "0"]);
    const codes = [bo, stranger, new Student(link)].map(async (each) => (await each.question()).code);
    expect(await Promise.all(codes)).toEqual(["EACCES", "EPERM", "EACCES"]);
    expect((await (await linked())[1].question()).progress).toMatchObject({ student: "Núñez, Bo", mark: 1 });
  });

  it("tells two of one name apart, and shows one student's answers with their times", async () => {
    const { operator, linked, record } = await course(await start(), {
      roster: CANVAS,
      hello: { zone: "Asia/Tokyo" },
    });
    await (await linked())[2].answerAll("hel", "b");
    expect((await operator.run("lab report week5 Ada King")).stderr).toContain('give one of "71", "73"');
    const inTokyo = new Date(Date.parse(record("King, Ada").attempts[0].at) + 9 * 3600_000).toISOString();
    expect(inOneLine(await operator.out("lab report week5 aking2")))
      .toContain(
        `TIME IN Asia/Tokyo 1 read 3 3 hel wrong ${inTokyo.slice(0, 19).replace("T", " ")} 2 Where is`,
      );
  });

  it("gives the page one student's answers by their id, and no other file", async () => {
    const { server, operator, linked } = await course(await start(), { roster: CANVAS });
    const [ada] = await linked();
    await ada.answerAll("hel");
    await operator.out("lab start week5");
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    const answersOf = async (id) =>
      await (await fetch(`${server.url}report?lab=week5&student=${id}`, { headers })).json();
    expect(await answersOf(credentialsOf(ada.link).key.split(".")[1])).toMatchObject([{ given: "hel" }]);
    for (const id of ["trial", "lab", "0".repeat(32)]) expect((await answersOf(id)).code).toBe("ENOENT");
  });

  it("stores the answers of 500 who answer at once, as of when they came", async () => {
    const roster = Array.from({ length: 1200 }, (_, i) => `s${i}@example.edu`).join("\n");
    const { server, linked, marks } = await course(await start(), { roster });
    const students = (await linked()).slice(0, 500);
    await server.restart();
    const replies = await Promise.all(students.map((student) => student.answer("rld", 1)));
    expect(replies.filter(({ review }) => review?.isRight).length).toBe(500);
    await server.restart();
    expect((await marks()).join("")).toBe("1".repeat(500) + "0".repeat(700));
  });
});

describe("a personal link", () => {
  const start = stoppedAfterEach();

  it("opens that homework, and gives no other right", async () => {
    const { server, linked } = await course(await start({ fixedKeys: { member: "a key for the class" } }), {
      roster: CANVAS,
    });
    const [ada, bo] = await linked();
    await expect(Client.connect(server.url, credentialsOf(ada.link))).rejects.toThrow(
      "does not open this room",
    );
    for (const path of ["report?lab=week5", "disk", "history", "role"]) {
      const response = await fetch(server.url + path, {
        headers: { authorization: `Bearer ${credentialsOf(ada.link).key}` },
      });
      expect([path, response.status, (await response.json()).code]).toEqual([path, 401, "EACCES"]);
    }
    const [mine, theirs] = [ada, bo].map(({ link }) => credentialsOf(link).key.split("."));
    for (const key of [[mine[0], theirs[1], mine[2]], [mine[0], "trial", mine[2]], mine.slice(0, 2), [""]]) {
      expect((await new Student(`${server.url}homework#key=${key.join(".")}`).question()).code).toBe(
        "EACCES",
      );
    }
    const member = await server.connect();
    for (
      const line of [
        "links week5",
        "report week5",
        "reset week5 71",
        "due week5 none",
        "roster week5",
        "delete week5 -y",
      ]
    ) {
      expect({ line, ...await member.run(`lab ${line}`) }).toMatchObject({
        line,
        stderr: expect.stringContaining("(EPERM)"),
      });
    }
    expect(await member.run("lab list; lab start week5")).toMatchObject({
      stdout: expect.not.stringContaining("http"),
      status: 1,
    });
  });

  it("can be replaced, which keeps the answers, and stays replaced when those are deleted", async () => {
    const { operator, linked } = await course(await start(), { roster: CANVAS });
    const [old] = await linked();
    await old.answerAll("rld");
    const fresh = new Student(linkIn(await operator.out("lab reset week5 00417")));
    expect([(await old.answer("b", 2)).code, (await fresh.question()).progress.mark]).toEqual(["EACCES", 1]);
    await operator.out("lab delete week5 71 -y");
    expect([(await old.question()).code, (await fresh.question()).progress.attempts]).toEqual(["EACCES", 0]);
    expect((await linked())[0].link).toBe(fresh.link);
  });

  it("is given once for a name, however that is spelled, and again only for the same ticket", async () => {
    const { operator, signUp, linked } = await course(await start());
    const ticket = "t".repeat(32);
    const first = await signUp("Pat O'Brien", ticket);
    for (const name of ["pat  O’BRIEN", "O'Brien, Pat"]) expect((await signUp(name)).code).toBe("EEXIST");
    expect([(await signUp("Pat O'Brien", ticket)).link, (await linked())[0].link]).toEqual([
      first.link,
      first.link,
    ]);
    await operator.out('lab reset week5 "Pat O’Brien"');
    expect((await signUp("Pat O'Brien", ticket)).code).toBe("EEXIST");
    await operator.out('lab delete week5 "pat o\'brien" -y');
    expect((await (await signUp("Pat O’Brien")).question()).progress.student).toBe("Pat O’Brien");
    expect(await signUp(" ?! ")).toEqual({ code: "EINVAL", message: "a name needs a letter or a digit" });
  });
});

describe("a deadline", () => {
  const start = stoppedAfterEach();

  it("is read in the user's zone, unless it has an offset, and is said back", async () => {
    const { operator, signUp } = await course(await start(), { hello: { zone: "America/Los_Angeles" } });
    const ada = await signUp("Ada");
    const cases = {
      "2099-01-15T23:59": [
        "Thursday 2099-01-15 23:59:00 in America/Los_Angeles (UTC-08:00).",
        "2099-01-16T07:59:00",
      ],
      "2099-07-15 23:59": [
        "Wednesday 2099-07-15 23:59:00 in America/Los_Angeles (UTC-07:00).",
        "2099-07-16T06:59:00",
      ],
      "2099-01-15": [
        "Thursday 2099-01-15 23:59:59 in America/Los_Angeles (UTC-08:00).",
        "2099-01-16T07:59:59",
      ],
      "2099-01-15T12:00+05:30": [
        "Thursday 2099-01-15 12:00:00 at UTC+05:30. That is Wednesday 2099-01-14 22:30:00 in America/Los_Angeles (UTC-08:00).",
        "2099-01-15T06:30:00",
      ],
    };
    for (const [time, [said, due]] of Object.entries(cases)) {
      expect(inOneLine(await operator.out(`lab due week5 ${time}`))).toBe(`The deadline is ${said}`);
      expect((await ada.question()).progress.due).toBe(`${due}.000Z`);
    }
    await operator.out("lab due week5 none");
    expect((await ada.question()).progress.due).toBe(undefined);
  });

  it("is refused where it could mean two moments, or none", () => {
    const read = (text) => () => readDeadline(text, "America/Chicago");
    for (const text of ["2027-03-14T02:30", "2027-11-07T01:30"]) expect(read(text)).toThrow("clocks change");
    for (const text of ["2027-02-29", "2027-01-15T25:00"]) {
      expect(read(text)).toThrow("no moment that exists");
    }
    for (const text of ["1/2/2027", "friday", "2027-01-15T11:59pm"]) {
      expect(read(text)).toThrow("no time in ISO 8601");
    }
    expect(spelled(read("2027‑11‑07t01:30z")())).toBe("Sunday 2027-11-07 01:30:00 in UTC");
  });

  it("leaves later answers uncounted, until that student gets an extension", async () => {
    const { operator, linked, marks, record } = await course(await start(), { roster: CANVAS });
    const [ada, bo] = await linked();
    await bo.answerAll("rld");
    await operator.out(`lab due week5 ${record("Núñez, Bo").attempts[0].at}`);
    await ada.answerAll("rld");
    expect(await bo.answer("b")).toMatchObject({
      review: { isRight: true, isLate: true },
      progress: { mark: 1 },
    });
    expect(await marks()).toEqual(["3", "0", "1", "0"]);
    expect(await operator.out("lab report week5")).toMatch(/Núñez, Bo +1\/3 +1 +1 +1 late\n/);
    expect((await operator.run("lab due week5 2001-01-01 Bo Núñez")).stderr).toContain(
      "after the class's deadline",
    );
    expect(await operator.out("lab due week5 2099-01-01 12:00Z bo nunez")).toContain(
      'extension of "Núñez, Bo"',
    );
    expect(await marks()).toEqual(["3", "0", "2", "0"]);
    await operator.out("lab due week5 2099-06-01T00:00Z");
    expect((await bo.question()).progress.due).toBe("2099-06-01T00:00:00.000Z");
  });
});

describe("lab list", () => {
  const start = stoppedAfterEach();

  it("gives a lab several lines where a table does not fit, and keeps its link whole", async () => {
    const { operator, link } = await course(await start(), { topics: "pointers tables blocks races" });
    await operator.out("lab due week5 2099-01-15T23:59Z; lab assign week6 blocks --count 1");
    await runWithFile(operator, "lab roster week6", CANVAS);
    const listed = async (columns) => {
      const id = ++operator.lastId;
      operator.send({ type: "command", id, line: "lab list", columns });
      await operator.next((frame) => frame.id === id && frame.status === 0);
      const frames = operator.messages.filter((frame) => frame.id === id);
      return frames.map(({ stdout = "" }) => stdout).join("").trimEnd().split("\n");
    };
    const rest = [`  ${link}`, "week6  1 question: blocks", "  3 students"];
    expect(await listed(80)).toEqual([
      "week5  10 questions: pointers tables blocks races",
      expect.stringMatching(/^ {2}due \w+ 2099-01-1\d /),
      ...rest,
    ]);
    const narrow = await listed(40);
    expect(narrow.slice(0, 2)).toEqual(["week5  10 questions: pointers tables", "    blocks races"]);
    expect(narrow.filter(({ length }) => length > 40)).toEqual([rest[0]]);
    expect(await listed(undefined)).toHaveLength(2);
  });
});
