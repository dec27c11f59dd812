import { describe, it } from "#bdd";
import { expect } from "#expect";
import { FEATURES } from "../../core/features.ts";
import { QUESTIONS } from "../../core/features/homework/questions.ts";
import { TOPICS } from "../../core/features/quiz/exercise.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { lastOf, stepAt, unpackTimeline } from "../../core/timeline/timeline.ts";
import { until } from "../support/client.ts";
import { course, exerciseOf, LESSON, linkIn, runWithFile, Student } from "../support/homework.ts";
import { HOST } from "../support/quiz.ts";
import { stoppedAfterEach } from "../support/server.ts";

const textOf = (scenes) =>
  scenes.map((scene) => typeof scene === "string" ? `[${scene}]` : scene.map(({ text }) => text).join(""))
    .join("");

describe("homework from a lesson", () => {
  const start = stoppedAfterEach();

  it("asks its questions once each, with what came before, and marks them by running it", async () => {
    const { operator, signUp } = await course(await start());
    const [ada, bob] = [await signUp("Ada"), await signUp("Bob")];
    const { asked } = await ada.question();
    expect(textOf(asked.shown.latest)).toBe(
      "[# One entry][A child shares its parent's entries.]" +
        "ada@1 $ open notes w+; write 3 hello world; seek 3 0\n3\n11\n0\nada@1 $ (read 3 8)\nhello wo",
    );
    expect(asked).toMatchObject({ question: 1, tries: 1, shown: { posed: { text: "read 3 3" } } });
    expect(await ada.answerAll("“rld”", "in the entry", "-1 enoent")).toEqual([true, true, true]);
    expect((await bob.answer("hel")).review).toMatchObject({
      feedback: ["Not right. It prints:", ["rld"], expect.stringContaining("Before that")],
      note: "The child moved the pointer to 8.",
    });
    expect(textOf((await bob.question()).asked.shown.earlier))
      .toMatch(/hello woada@1 \$ read 3 3\nrld\[The child moved the pointer to 8\.\]$/);
    expect((await bob.answer("c")).message).toBe("please answer with a letter from a to b");
    expect(await bob.answerAll("a", "Error")).toEqual([false, true]);
    expect(await bob.question()).toEqual({ progress: expect.objectContaining({ mark: 1, count: 3 }) });
    expect(await operator.out("lab report week5")).toMatch(
      /\nAda +3\/3 +3 +3\nBob +3\/3 +1 +1\n[^]*- The wrong answer "hel" to question 1, "read 3 3"\. \(1 student\)/,
    );
  });

  it("gives out neither an answer nor a later step early, and nothing of it is on the disk", async () => {
    const { operator, signUp } = await course(await start());
    const ada = await signUp("Ada");
    const tryAll = async () => {
      await ada.question();
      for (const path of ["answer", "picture"]) {
        for (const attempt of [-1, 0, 1, 2, 3, 4, "length"]) await ada.ask(`${path}?attempt=${attempt}`);
      }
      await ada.answer("x", 9);
      const heard = ada.heard.replaceAll("hello world", "");
      return [
        "rld",
        "pointer to 8",
        "is kept?",
        "pointer kept?",
        "reveal b",
        "sixth",
        "ENOENT) ",
        "no file",
        "unseen",
      ]
        .filter((text) => heard.includes(text));
    };
    expect(await tryAll()).toEqual([]);
    await ada.answer("x");
    expect(await tryAll()).toEqual(["rld", "pointer to 8", "pointer kept?"]);
    await ada.answer("a");
    expect((await tryAll()).slice(3)).toEqual(["sixth"]);
    await ada.answer("x");
    expect((await tryAll()).slice(4)).toEqual(["no file"]);
    expect(await operator.out("ls")).toBe("");
  });

  it("opens the picture at the line that decides the answer", async () => {
    const ada = await (await course(await start())).signUp("Ada");
    await ada.answer("x");
    const timeline = unpackTimeline(await ada.ask("picture?attempt=1"));
    expect(momentOf(timeline).inspection.entries.map(({ seekPtr }) => seekPtr)).toEqual([8]);
    expect(timeline.position).toBe(timeline.stops[2]);
    expect(stepAt(timeline, lastOf(timeline))).toMatchObject({ call: "read", value: 3 });
  });

  it("goes on after a restart, and has topics behind it, under the lab's rules", async () => {
    const server = await start();
    const lesson = "a$ (close 1; open f w) > /dev/null\na$ ask 'close 0; open f r'\n0\n0\n";
    const said = await runWithFile(
      await server.operator(),
      "lab assign w --lesson blocks --count 2 --rules linux",
      lesson,
    );
    const ada: any = await new Student(linkIn(said)).withName("Ada");
    expect(textOf((await ada.question()).asked.shown.latest)).not.toContain("[");
    await server.restart();
    expect(await ada.answerAll("0 0")).toEqual([true]);
    expect(await ada.question()).toMatchObject({
      progress: { count: 3 },
      asked: {
        question: 2,
        tries: 3,
        shown: { passages: expect.arrayContaining([expect.stringContaining("Linux's")]) },
      },
    });
  });

  it("is refused with its cause, and leaves no lab", async () => {
    const operator = await (await start()).operator();
    const cases = {
      "ada$ ls": "the lesson asks nothing",
      "": "the standard input is empty",
      "Only words.": "it has no line to type",
      "ada$ ask Where is it?": 'there is no command "Where"',
      "ada$ ls\nbob$ ask ls": "line 2 fails with ask: only the operator",
      "ada$ ask --choices Why? a b": "has no right choice",
      "ada$ ask seq 100": "prints too much to type",
      "ada$ ask ls\nada$ touch f; reveal": "line 2: give reveal a line of its own",
      "ada$ pipe; fork\nada$ ask read 3 2\nbob$ write 4 hi": "waits for a later line",
      "ada$ exec 2> errors\nada$ ask ls\nada$ ask why": "one of its ask lines fails",
      [`${"ada$ ask ls\n".repeat(51)}`]: "that makes 51 questions",
    };
    for (const [lesson, cause] of Object.entries(cases)) {
      expect(await runWithFile(operator, "lab assign w --lesson", lesson)).toContain(cause);
    }
    expect(await operator.out("lab list")).toBe("There is no homework.\n");
  });

  it("stops at Ctrl-C, and gives its memory back", async () => {
    const server = await start();
    const operator = await server.operator();
    const before = server.pacer.memory.held;
    const running = runWithFile(
      operator,
      "lab assign w --lesson",
      "ada$ while true; do :; done\nada$ ask ls",
    );
    await until(() => server.pacer.memory.held > before + 16e6);
    operator.send({ type: "interrupt" });
    expect(await running).not.toMatch(/Homework link|does not end/);
    await until(() => server.pacer.memory.held < before + 10_000);
  });

  it("can be tried by the operator, which leaves no mark", async () => {
    const { operator, marks } = await course(await start(), { roster: "Ada King" });
    const trial = new Student(linkIn(await operator.out("lab start week5")));
    expect(await trial.answerAll("rld", "b", "error")).toEqual([true, true, true]);
    expect(await marks()).toEqual(["0"]);
    expect(await operator.out("lab report week5")).not.toContain("Trial");
    const again = new Student(linkIn(await operator.out("lab start week5")));
    expect((await again.question()).progress).toMatchObject({ isTrial: true, attempts: 0 });
  });

  it("shows a lecture's lines as a plain session, and each note at its time", async () => {
    const lesson = [
      "$ ask 'echo a; echo b 2>&1'\na\nb\n$ reveal\n$ ask --end\n\nWhy one.\n",
      "$ touch f; ask ls\nWhat will this print?  ls\nf\n$ reveal\n## Why\nWhy two.\n# Wrap up\nBye.",
    ].join("");
    const said = await runWithFile(await (await start()).operator(), "lab assign w --lesson", lesson);
    const ada: any = await new Student(linkIn(said)).withName("Ada");
    expect((await ada.question()).asked.shown).toMatchObject({ earlier: [], latest: [] });
    expect((await ada.answer("a b")).review).toMatchObject({ isRight: true, note: "Why one." });
    const { earlier, latest } = (await ada.question()).asked.shown;
    expect([textOf(earlier), textOf(latest)])
      .toEqual(["you@1 $ echo a; echo b 2>&1\na\nb\n[Why one.]", "you@1 $ touch f; ask ls\n"]);
    expect((await ada.answer("f")).review.note).toBe("# Why\n\nWhy two.\n\n# Wrap up\n\nBye.");
  });

  it("has its ask and reveal where the shell sees them", async () => {
    const lesson = [
      "$ echo one \\; ask two # and then; reveal",
      "$ later() { ask ls; }",
      "$ if true; then ask echo three; fi",
      "three",
      "$ ask --choices Which? this that",
      "$ reveal b # and not a; why?",
    ].join("\n");
    const said = await runWithFile(await (await start()).operator(), "lab assign w --lesson", lesson);
    expect(said).toContain("It has 2 questions");
    const ada: any = await new Student(linkIn(said)).withName("Ada");
    expect(await ada.answerAll("three", "b")).toEqual([true, true]);
  });

  it("may come from a here-document", async () => {
    const operator = await (await start()).operator();
    expect(await operator.out(`lab assign w --lesson <<'END'\n${LESSON}END`)).toContain("It has 3 questions");
  });
});

describe("homework on topics", () => {
  const start = stoppedAfterEach();
  const WRONG = "zzzzzz";

  it("gives each student their own questions, and three tries at each", async () => {
    const { operator, signUp, record } = await course(await start(), { topics: "pointers --count 2" });
    const exercise = (name, question = 1, tryNumber = 1) =>
      exerciseOf(record(name), { topic: "pointers", question, tryNumber, difficulty: question - 1 });
    const [ada, bob] = [await signUp("Ada"), await signUp("Bob")];
    expect((await bob.question()).asked.shown.passages).toEqual((await exercise("Bob")).question);
    expect(record("Ada").seed).not.toBe(record("Bob").seed);
    const rights = [await exercise("Ada"), await exercise("Ada", 2, 2)].map(({ answer }) => answer);
    expect(await ada.answerAll(rights[0].toUpperCase(), WRONG, rights[1])).toEqual([true, false, true]);
    await bob.answerAll(WRONG, WRONG, WRONG);
    expect((await bob.question()).asked).toMatchObject({ question: 2, tryNumber: 1 });
    expect(ada.heard).not.toContain(record("Ada").seed);
    expect(await operator.out("lab report week5")).toMatch(
      /\nAda +2\/2 +1 +2\nBob +1\/2 +0 +0\n\nCommonest mistakes:\n- Another wrong answer on pointers. \(2 students\)\n$/,
    );
  });

  it("calls a misconception a false belief in the report", async () => {
    const { operator, signUp, record } = await course(await start(), { topics: "pointers" });
    const ada = await signUp("Ada");
    await ada.answer((await exerciseOf(record("Ada"), { topic: "pointers" })).mistakes[0][0]);
    const { misconception } = record("Ada").attempts[0];
    expect((await operator.out("lab report week5")).replace(/\s+/g, " ")).toContain(
      `The false belief "${misconception}"`,
    );
  });

  it("keeps the rules with which it was set: the room's, unless it was given others", async () => {
    const { operator } = await course(await start(), { topics: "tables" });
    await operator.out("lab assign given tables --rules linux; rules linux; lab assign rooms tables");
    for (const [lab, named] of Object.entries({ week5: "ThreadOS", given: "Linux", rooms: "Linux" })) {
      await operator.out(`rules ${named === "Linux" ? "threados" : "linux"}`);
      const { asked } = await new Student(linkIn(await operator.out(`lab start ${lab}`))).question();
      expect(asked.shown.passages[0]).toContain(`This question follows ${named}'s rules`);
    }
    expect((await operator.out("lab list")).match(/^\w+(?=.*\(linux\))/gm)).toEqual(["given", "rooms"]);
  });

  it("has a picture for each, which opens at the step that decides the answer", async () => {
    const opened = {};
    for (const topic of TOPICS) {
      const id = { topic, seed: "a", index: 0, count: 1, rules: "threados" } as const;
      const timeline = (await FEATURES.services.find(QUESTIONS).make(id, HOST)).picture();
      opened[topic] = `${stepAt(timeline, timeline.position).call} ${timeline.position}/${lastOf(timeline)}`;
    }
    expect(opened).toEqual({
      pointers: "write 5/10", // a read and a cat follow it
      tables: "open 6/6",
      blocks: "write 2/2",
      calls: "close 1/1",
      damage: "caption 1/1",
      races: "write 4/13", // the threads' ends follow it
      redirection: "write 11/13",
    });
  });

  it("says what is wrong with an assignment", async () => {
    const { operator } = await course(await start(), { topics: "pointers --count 2" });
    const cases = {
      "assign week5 blocks": "there is already a lab",
      "assign ../x blocks": "is no name for a lab",
      "assign x pointer": 'did you mean "pointers"?',
      "assign x": "TOPIC is missing",
      "assign x --lesson --count 3": "TOPIC is missing",
      "assign x blocks --count 51": "from 1 to 50",
      "assign x blocks races --count 1": "1 question cannot cover 2 topics",
      "links week5": "no students yet",
      "start week6": 'did you mean "week5"?',
    };
    for (const [line, message] of Object.entries(cases)) {
      expect((await operator.run(`lab ${line}`)).stderr).toContain(message);
    }
    expect(await operator.out("lab list")).toMatch(/^week5 +2 questions +pointers +http\S+\n$/);
    for (let i = 1; i < 20; i++) await operator.out(`lab assign l${i} blocks`);
    expect((await operator.run("lab assign more blocks")).stderr).toContain("the limit is 20 labs");
  });
});
