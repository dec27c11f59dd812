import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Client, until } from "../support/client.ts";
import { stoppedAfterEach } from "../support/server.ts";

const cardOf = (client) => client.messages.findLast(({ type }) => type === "card")?.card;
const tallyOf = (client) => until(() => cardOf(client)?.tally);
const barsOf = async (client) =>
  (await tallyOf(client)).bars.map(({ answer, count, isRight }) => [answer, count, isRight]);

async function answerOnCard(client, text) {
  const { id } = await until(() => cardOf(client));
  client.send({ type: "answer", card: id, text });
}

describe("a question to the class", () => {
  const start = stoppedAfterEach();

  /** The lecturer's descriptor 3 is at `world`. */
  async function lecture() {
    const server = await start();
    const lecturer = await server.operator({ name: "lecturer" });
    await lecturer.out("open notes w+; write 3 hello world; seek 3 6");
    const answerAll = async (...answers) => {
      const students = await Promise.all(answers.map(() => server.connect()));
      await Promise.all(students.map((student, i) => answerOnCard(student, answers[i])));
      await until(() => cardOf(lecturer)?.count === answers.length);
      return students;
    };
    return { server, lecturer, answerAll };
  }

  it("gives the lecturer's terminal the steps of reveal, marked as those of the card", async () => {
    const server = await start();
    const lecturer = await server.operator({ terminal: true });
    await lecturer.out("ask open notes w");
    await lecturer.out("reveal");
    const { stretch } = await tallyOf(lecturer);
    expect(lecturer.messages.findLast(({ replay }) => replay)?.replay)
      .toEqual({ title: "open notes w", stretch, kind: "card" });
  });

  it("runs nothing until reveal, then runs once, and shows everyone the bars and the cause", async () => {
    const { lecturer, answerAll } = await lecture();
    await lecturer.out("ask read 3 5");
    const [student] = await answerAll("hello", ' "hello" ', "“hello”", " world ", "World");
    expect(await lecturer.out("seek 3 0 cur; seek 3 6")).toBe("6\n6\n");

    expect(await lecturer.out("reveal")).toMatch(
      /^world\n1\. #{20} 3 wrong {2}hello\n2\. #{7} +1 right {2}world\n/,
    );
    expect(await barsOf(student)).toEqual([["hello", 3, false], ["world", 1, true], ["World", 1, false]]);
    const { why, stretch, cause } = await tallyOf(student);
    expect(why).toEqual([expect.stringContaining("read"), expect.stringMatching(/^Before that, .*6/)]);
    expect([cause, stretch.last - stretch.first, stretch.tid]).toEqual([4, 0, lecturer.tid]);

    await lecturer.out("seek 3 0; reveal");
    expect(await lecturer.out("seek 3 0 cur")).toBe("0\n");
    expect((await student.run("answer world")).stderr).toContain("too late");
  });

  it("takes a viewer's answer and a change of mind, and tells nobody else what was said", async () => {
    const { server, lecturer } = await lecture();
    const [viewer, other] = [
      await Client.connect(server.viewerLink, { name: "ada" }),
      await server.connect(),
    ];
    await lecturer.out("ask read 3 5");
    await viewer.out("answer firstthought");
    expect(await viewer.out("answer 'secondthought'")).toBe('Your answer is "secondthought".\n');
    await until(() => cardOf(lecturer).count === 1 && cardOf(viewer).answer === "secondthought");
    expect(await lecturer.out("ask; ls; log; ps")).toMatch(/1 answer so far.*\nnotes\n/s);
    await other.out("ask; log; ps");
    expect([cardOf(other).posed.text, cardOf(other).count]).toEqual(["read 3 5", undefined]);
    expect(JSON.stringify([lecturer.messages, other.messages])).not.toContain("thought");

    await lecturer.out("reveal");
    expect(await barsOf(other)).toEqual([["secondthought", 1, false], ["world", 0, true]]);
    expect(JSON.stringify(cardOf(other))).not.toMatch(/\bada\b/);
  });

  const RIGHT_AND_WRONG = {
    "seq 2": [["1 2", "1\\n2", " '1  2' "], ["12"]],
    "seq 9 | tail -1": [["9"], ["1"]],
    "printf '%s\\n' 'C:\\new'": [["C:\\new", "C:\\new\\n"], ["C: ew"]],
    "'read 3 2; echo $((1/0))'": [["wo"], ["rl"]],
    "read 3 0": [["nothing", "Nothing", "NOTHING.", '""'], ["error"]],
    "delete notes": [["-1", "−1", "Error", "ebusy", "-1 EBUSY", "-1 (EBUSY)"], ["0", "nothing", "-1 ENOENT"]],
    "cat missing": [["An error.", "enoent", "-1 ENOENT", "error: ENOENT"], ["-1", "nothing", "EBUSY"]],
    "fsize 3": [["11", "１１", "11."], ["1", "1 1"]],
    "echo it\\'s": [["it's", "it’s", "“it’s”"], ["its", "IT'S"]],
    "'cat nope 2>&1'": [["error", "ENOENT", "No such file or directory"], ["nothing"]],
    "'echo one; cat nope; echo two'": [["one error two", "one (ENOENT) two", "one two"], [
      "error",
      "error one two",
    ]],
    "'rm notes; echo $?'": [["error 1", "EBUSY, 1"], ["error 0", "error 11"]],
    "'echo a; echo b >&2'": [["a b", "a, b"], ["a", "a error"]],
    "printf 'a\\0b'": [["a\\x00b", "a\\0b"], ["ab"]],
    "echo nothing": [["nothing"], ['""']],
    "echo error": [["error"], ["Error", "ENOENT"]],
  };
  for (const [command, [right, wrong]] of Object.entries(RIGHT_AND_WRONG)) {
    it(`about ${command} takes ${right.join(", ")} as right`, async () => {
      const { lecturer, answerAll } = await lecture();
      await lecturer.out(`ask ${command}`);
      await answerAll(...right, ...wrong);
      await lecturer.run("reveal");
      expect((await barsOf(lecturer)).map(([, count, isRight]) => [count, isRight]))
        .toEqual([[right.length, true], ...wrong.map(() => [1, false])]);
    });
  }

  it("has one bar for all spellings of nothing, and one for those of error", async () => {
    const { lecturer, answerAll } = await lecture();
    await lecturer.out("ask fsize 3");
    await answerAll("Nothing", "nothing", '""', "Error", "an error");
    await lecturer.out("reveal");
    expect(await barsOf(lecturer)).toEqual([["", 3, false], ["error", 2, false], ["11", 0, true]]);
  });

  it("is refused at once if it is no command, and leaves the one that is up", async () => {
    const { lecturer } = await lecture();
    await lecturer.out("f() { echo 1; }; ask f");
    for (const line of ["Where is the pointer?", "open files are deleted when?", "ls | what", "seek"]) {
      expect((await lecturer.run(`ask ${line}`)).stderr).toContain(
        "For a question in words, type ask --choices",
      );
    }
    expect((await lecturer.run("ask sh missing")).stderr).toContain('there is no file "missing"');
    expect(await lecturer.out("ask")).toContain("\n  f\n");
    await lecturer.out(`ask open ${"x".repeat(40)} w`);
  });

  for (const moving of ["open out w; dup2 3 1", "exec > out"]) {
    it(`after ${moving} prints nothing, and puts nothing of its own into the file`, async () => {
      const server = await start();
      const [lecturer, student] = [await server.operator(), await server.connect()];
      await lecturer.out(moving);
      expect(await lecturer.out("ask echo hello")).toContain("What will this print?");
      await answerOnCard(student, "nothing");
      await until(() => cardOf(lecturer).count);
      await lecturer.out("reveal");
      expect([await barsOf(student), await student.out("cat out")]).toEqual([[["", 1, true]], "hello\n"]);
    });
  }

  it("shows the program that it runs, and runs no other", async () => {
    const { server, lecturer } = await lecture();
    const student = await server.connect();
    await lecturer.out("printf 'seek 3 1\\nread 3 2\\n' > myq; ask sh myq");
    expect((await until(() => cardOf(student))).posed).toEqual({
      text: "sh myq",
      program: "seek 3 1\nread 3 2\n",
    });
    await student.out("echo 'delete notes' > myq");
    expect((await lecturer.run("reveal")).stderr).toContain("no longer the one on the card");
    await lecturer.out("ask race l counter");
    expect(await student.out("ask")).toContain("wait");
  });

  it("may be in words, with choices of which the right one is named only at reveal", async () => {
    const { lecturer, answerAll } = await lecture();
    expect(await lecturer.out(`ask --choices "What's shared?" 'the inode' 'The entry.' a`))
      .toBe("What's shared?\na) the inode\nb) The entry.\nc) a\n");
    const [student] = await answerAll("B", "the entry", "a", "b)");
    expect((await student.run("answer d")).stderr).toContain("give a letter from a to c");
    expect(await lecturer.out("reveal")).toContain("4 answers.\n");
    expect(await barsOf(lecturer)).toEqual([["a) the inode", 1, false], ["b) The entry.", 3, false], [
      "c) a",
      0,
      false,
    ]]);
    expect(await lecturer.out("reveal b")).toMatch(
      /3 right {2}b\) The entry.\n.*\n3 of 4 answers were right/,
    );
    expect((await lecturer.run("ask --choices 'Why?' because")).stderr).toContain("2 to 6 choices");
    expect((await lecturer.run("ask ls; reveal b")).stderr).toContain("has no choices");
  });

  it("reaches those who join or come back, and a page has one answer however many terminals", async () => {
    const { server, lecturer } = await lecture();
    const away = await server.connect({ seat: "page" });
    await away.drop();
    await lecturer.out("ask read 3 5");
    const back = await server.connect({ resume: away.welcome.resume, seat: "page" });
    await answerOnCard(back, "one");
    await until(() => cardOf(back).answer);
    const second = await server.connect({ seat: "page" });
    expect((await until(() => cardOf(second))).answer).toBe("one");
    await second.out("answer two");
    await lecturer.out("reveal");
    expect(await barsOf(await server.connect())).toEqual([["two", 1, false], ["world", 0, true]]);

    await lecturer.out("ask --end");
    await until(() => cardOf(back) === null);
  });

  it("knows a browser by its cookie or by its seat, and counts each thread that has neither", async () => {
    const { server, lecturer } = await lecture();
    await lecturer.out("ask read 3 5");
    // The first two tabs of a first visit each got a cookie, and the third has no storage.
    for (const [cookie, seat] of [["a", "one"], ["b", "one"], ["a", "two"], ["c", "three"]]) {
      const headers = { cookie: `threados-browser=${cookie.repeat(32)}` };
      const tab = await Client.connect(server.joinLink, { seat }, { headers });
      await tab.out(`answer ${seat}`);
      await tab.close();
    }
    for (const shell of [await server.connect(), await server.connect()]) await shell.out("answer world");
    await lecturer.out("reveal");
    expect(await barsOf(lecturer)).toEqual([["world", 2, true], ["three", 1, false], ["two", 1, false]]);
  });

  it("lets the operator hide an unkind answer, which a terminal with a card never prints", async () => {
    const { server, answerAll } = await lecture();
    const projected = await server.operator({ terminal: true });
    await projected.out("ask echo kind");
    const [student] = await answerAll("unkind", "unkind", "kind");
    expect(await projected.out("reveal")).toBe("kind\n");
    expect(await projected.out("ask")).toBe("1 of 3 answers was right.\n");
    expect((await projected.run("reveal --hide 2")).stderr).toContain("bar 2 is the right answer");
    await projected.out("reveal --hide 1");
    await until(() => cardOf(student).tally?.bars[0].answer === null);
    const late = await server.connect();
    expect(await late.out("ask")).toContain("2 wrong  (hidden)");
    expect(JSON.stringify(late.messages)).not.toContain("unkind");
  });

  it("is led by the operator alone", async () => {
    const { server, lecturer } = await lecture();
    const student = await server.connect();
    await lecturer.out("ask read 3 5");
    for (const line of ["ask ls", "ask --end", "reveal", "reveal --hide 1", "present", "present off"]) {
      expect({ line, ...await student.run(line) })
        .toMatchObject({ line, stderr: expect.stringContaining("(EPERM)") });
    }
    const { id: card } = await until(() => cardOf(student));
    const revelation = { printed: "x", stderr: "", why: [] };
    for (
      const frame of [{ type: "hide", card }, { type: "pose", posed: { text: "ls" } }, {
        type: "settle",
        card,
        revelation,
      }]
    ) {
      expect((await student.ask(frame, "error")).code).toBe("EPERM");
    }
    expect(await lecturer.out("ask")).toContain("read 3 5\n0 answers so far");
  });

  it("says what is wrong with a question or an answer, and keeps the question that there is", async () => {
    const { server, lecturer } = await lecture();
    const student = await server.connect();
    expect((await student.run("answer 5")).stderr).toContain("there is no question now");
    await lecturer.out("ask ls");
    const earlier = await until(() => cardOf(student));
    await lecturer.out("ask read 3 5");
    expect((await lecturer.run("ask 'if true'")).status).toBe(2);
    expect((await lecturer.run(`ask echo '${server.operatorLink}'`)).stderr).toContain(
      "has a link with a key",
    );
    expect((await lecturer.run(`ask echo ${"x".repeat(1000)}`)).stderr).toContain("1,000 characters");
    expect((await student.run(`answer ${"x".repeat(201)}`)).stderr).toContain("200 characters");
    expect((await student.ask({ type: "answer", card: earlier.id, text: "notes" }, "error")).code).toBe(
      "ESTALE",
    );
    expect(await lecturer.out("ask")).toContain("read 3 5\n0 answers so far");
  });

  it("runs in the thread that asked, whichever terminal reveals it, and goes when that thread ends", async () => {
    const { server, lecturer } = await lecture();
    const other = await server.operator();
    await lecturer.out("ask read 3 5");
    const reading = lecturer.run("cat");
    await lecturer.next(({ action }) => action?.kind === "input");
    expect((await other.run("reveal")).stderr).toContain("lecturer (thread 1) asked, and is busy");
    lecturer.send({ type: "interrupt" });
    await reading;
    expect(await other.out("reveal")).toContain("right  world");
    expect(await lecturer.out("seek 3 0 cur")).toBe("11\n");

    await lecturer.out("ask ls");
    await until(() => cardOf(other).posed.text === "ls");
    await lecturer.close();
    await until(() => cardOf(other) === null);
    expect(JSON.stringify(other.messages)).toContain("the question is withdrawn");
  });

  it("takes no answer while its command runs, and stays open after Ctrl-C", async () => {
    const { server, lecturer } = await lecture();
    const student = await server.connect();
    await lecturer.out("ask cat");
    for (const revealer of [lecturer, await server.operator()]) {
      const revealing = revealer.run("reveal");
      await lecturer.next(({ action }) => action?.kind === "input", lecturer.messages.length);
      expect((await student.run("answer x")).stderr).toContain("too late");
      revealer.send({ type: "interrupt" });
      expect((await revealing).status).toBe(130);
      await until(async () => (await student.run("answer x")).status === 0);
    }
  });

  it("shows the class no pasted link, whether its command prints it or someone answers with it", async () => {
    const { server, lecturer } = await lecture();
    const student = await server.connect();
    await lecturer.out(`echo '${server.operatorLink}' > k; ask cat k`);
    await student.out(`answer 'see ${server.viewerLink}'`);
    await lecturer.out("reveal");
    const { printed, bars } = await tallyOf(student);
    expect([printed, bars.map(({ answer }) => answer)]).toEqual(["[link]\n", ["see [link]", "[link]"]]);
  });

  it("counts a whole class that answers at once, in six bars", async () => {
    const { lecturer, answerAll } = await lecture();
    await lecturer.out("ask read 3 5");
    await answerAll(...Array.from({ length: 45 }, (_, i) => i < 20 ? "hello" : i < 22 ? "world" : `x${i}`));
    expect(await lecturer.out("reveal")).toContain("and 19 other answers\n2 of 45 answers were right.");
    expect((await barsOf(lecturer)).map(([, count]) => count)).toEqual([20, 2, 1, 1, 1, 1]);
  });
});
