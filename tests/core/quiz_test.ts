import { describe, it } from "#bdd";
import { expect } from "#expect";
import { COMMANDS } from "../../core/features.ts";
import { BLOCKS, LETTERS, NUMBER, YES_OR_NO } from "../../core/features/quiz/answers.ts";
import { choiceForm, mark } from "../../core/text/answers.ts";
import { ask as askInShell, judge } from "../../core/features/quiz/ask.ts";
import { Bench } from "../../core/features/quiz/bench.ts";
import { Draft } from "../../core/features/quiz/draft.ts";
import { textOf, TOPICS } from "../../core/features/quiz/exercise.ts";
import { makeExercise } from "../../core/features/quiz/make.ts";
import { MISCONCEPTIONS } from "../../core/features/quiz/misconceptions.ts";
import { StudentModel } from "../../core/features/quiz/model.ts";
import { Random } from "../../core/text/random.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { explain } from "../../core/inspect/explain.ts";
import { kernelIn } from "../../core/kernel/kernel.ts";
import { stateOf } from "../../core/kernel/state.ts";
import { SysLib } from "../../core/kernel/syslib.ts";
import { check, Kernel } from "../../core/mod.ts";
import { command } from "../../core/shell/command.ts";
import { CommandTable } from "../../core/shell/command_table.ts";
import { SHELL_COMMANDS } from "../../core/shell/commands/mod.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended } from "../../core/shell/terminal.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { lastOf, moveTo, packTimeline, unpackTimeline } from "../../core/timeline/timeline.ts";
import { openShell, text as decoded } from "../support/kernel.ts";
import { choicesIn, diskIn, exercises, HOST, numbersIn, programIn } from "../support/quiz.ts";

const samples = {};

/** 300 questions of a topic, from easy to hard. They are made once. */
const sample = (topic, rules = "threados") =>
  samples[`${topic} ${rules}`] ??= exercises(topic, { count: 300, rules });

const EACH = TOPICS.flatMap((topic) => RULE_SETS.map((rules) => [topic, rules]));

const smallDisk = (options?) => Kernel.boot({ blocks: 140, ...options });
const range = (first, end) => Array.from({ length: end - first }, (_, i) => first + i);

/** Those of a topic whose text matches, each with the groups of the match. There must be plenty. */
async function asking(rules, topic, pattern) {
  const found = (await sample(topic, rules)).filter(({ text }) => pattern.test(text));
  expect(found.length).toBeGreaterThan(25);
  return found.map((exercise) => ({ ...exercise, groups: exercise.text.match(pattern).slice(1) }));
}

function expectAnswer({ text, answer }, wanted) {
  expect(`${text}${answer}`).toBe(`${text}${wanted}`);
}

for (const rules of RULE_SETS) {
  describe(`the answer of an exercise, under rules ${rules},`, () => answersUnder(rules));
}

function answersUnder(rules) {
  it("on pointers is the last line that its script prints, and the script is the program in the question", async () => {
    for (const exercise of await sample("pointers", rules)) {
      // Only a room has the command that sets the rules.
      const script = exercise.script.replace(/^rules linux\n/, "");
      const { stdout, stderr } = await openShell(smallDisk({ rules })).run(script);
      expect(stderr).toBe("");
      expectAnswer(exercise, stdout.split("\n").at(-1));
      const listed = programIn(exercise.text).map((line) => line.replace(/ *#.*/, ""));
      expect(script.split("\n").filter((line) => line && line !== "echo")).toEqual(listed);
    }
  });

  it("on tables is what the shell's kernel has at that line", async () => {
    const kinds = {
      "open in line (\\d+) return": ({ printed }) => printed,
      [`delete in line (\\d+) ${rules === "linux" ? "free" : "succeed"}`]: ({ printed, kernel }) =>
        printed === "0" && kernel.fs.deletedFiles().length === 0 ? "yes" : "no",
      "line (\\d+), .* fd (\\d+) leads to": ({ kernel }, fd) =>
        kernel.threads.all().at(-1).fds.at(Number(fd)).count,
      "line (\\d+), .* inode of (\\w)": ({ kernel }, name) => kernel.fs.lookUp(name).count,
    };
    for (const [pattern, observe] of Object.entries(kinds)) {
      for (const exercise of await asking(rules, "tables", new RegExp(pattern))) {
        const [line, subject] = exercise.groups;
        let copy;
        const kernel = smallDisk({ rules });
        kernel.steps.listen(({ call }) => call === "sync" && (copy = kernel.copy()));
        const program = programIn(exercise.text).toSpliced(Number(line), 0, "echo HERE; sync");
        const { stdout } = await openShell(kernel).run(program.join("\n"));
        const printed = stdout.split("\nHERE")[0].split("\n").at(-1);
        expectAnswer(exercise, observe({ printed, kernel: copy }, subject));
      }
    }
  });

  it("on the blocks that a file takes is what its program takes from the disk", async () => {
    for (const exercise of await asking(rules, "blocks", /How many blocks/)) {
      const { kernel, out } = openShell(smallDisk({ rules }));
      const { freeBlocks } = kernel.fs.superBlock;
      await out(programIn(exercise.text).join("\n"));
      expectAnswer(exercise, freeBlocks - kernel.fs.superBlock.freeBlocks);
    }
  });

  it("on the block of a byte follows from the inode in the question", async () => {
    for (const exercise of await asking(rules, "blocks", /holds byte ([\d,]+)/)) {
      const [[byte], [file]] = [numbersIn(exercise.groups[0]), diskIn(exercise.text).files];
      expect(byte).toBeLessThan(file.length);
      expectAnswer(exercise, file.blocks[Math.floor(byte / 512)]);
    }
  });

  it("on the blocks that a call writes follows from the inode and the free list in the question", async () => {
    for (
      const exercise of await asking(
        rules,
        "blocks",
        /block (\d+) the directory[^]*A thread (.*) Which blocks/,
      )
    ) {
      const [{ files: [{ blocks, index, length }], free }, [directory, deed]] = [
        diskIn(exercise.text),
        exercise.groups,
      ];
      let written = [0, 1, ...blocks, ...index, ...deed.startsWith("deletes") ? [Number(directory)] : []];
      if (deed.includes("writes")) {
        const [at, size] = numbersIn(deed);
        const needed = Math.ceil((at + size) / 512);
        const added = Math.max(0, needed - blocks.length);
        const isIndexed = added > 0 && needed > 11;
        written = [
          ...blocks.slice(Math.floor(at / 512), needed),
          ...free.slice(0, added + Number(isIndexed && index.length === 0)),
          ...isIndexed ? index : [],
          ...added > 0 ? [0] : [],
          ...at + size > length ? [1] : [],
        ];
      }
      expectAnswer(exercise, written.sort((a, b) => a - b).join(", "));
    }
  });

  it("on calls is the only choice that leads to the second state when it is typed in the first", async () => {
    const tablesOf = (state) => {
      const ids = Object.keys(state.entries).map(Number);
      const entries = Object.values<any>(state.entries).map((row) => ({ ...row, id: 0 }));
      const descriptors = Object.values<any>(state.descriptors).map((
        { tid, fd, entry },
      ) => [tid, fd, ids.indexOf(entry)]);
      return JSON.stringify([
        Object.keys(state.threads).length,
        entries,
        descriptors.map(([, ...rest]) => rest).sort(),
        decoded(state.image),
      ]);
    };
    for (const exercise of await sample("calls", rules)) {
      const { picture, text } = exercise;
      const end = { ...picture, state: structuredClone(picture.state) };
      moveTo(end, 1);
      const fitting = [];
      for (const [letter, choice] of Object.entries(choicesIn(text))) {
        const [kernel, terminal] = [kernelIn(structuredClone(picture.state)), unattended({ write() {} })];
        const thread = kernel.threads.get(Number(text.match(/Then thread (\d+)/)[1]));
        if (choice === "start a child thread") kernel.spawn({ parent: thread });
        else {expect(
            await new Shell(new SysLib(kernel, thread), { commands: COMMANDS, terminal }).run(choice),
          ).toBe(0);}
        if (tablesOf(stateOf(kernel)) === tablesOf(end.state)) fitting.push(letter);
      }
      expectAnswer(exercise, fitting);
    }
  });

  it("on damage is the only fault of the disk in the question, and fsck finds as many on the disk on show", async () => {
    const seen = new Set();
    for (const exercise of await sample("damage", rules)) {
      const { text, picture } = exercise;
      const { files, free } = diskIn(text);
      const data = range(2, Number(text.match(/blocks 2 to (\d+)/)[1]) + 1);
      const held = files.flatMap(({ blocks, index }) => [...blocks, ...index]);
      const repeated = (items) => items.filter((item, i) => items.indexOf(item) < i);
      const surplus = ({ blocks, length }) => blocks.length - Math.ceil(length / 512);
      const faults = Object.entries({
        "neither free nor": data.filter((block) => !held.includes(block) && !free.includes(block)),
        "both free and": held.filter((block) => free.includes(block)),
        "in two files": repeated(held),
        "outside": held.filter((block) => !data.includes(block)),
        "too few": files.filter((file) => surplus(file) < 0),
        "too many": files.filter((file) => surplus(file) > 0),
        "circle": repeated(free),
        "no name": files.filter(({ name }) => !name),
        "same name": repeated(files.map(({ name }) => name)),
      }).filter(([, culprits]) => culprits.length > 0);
      expect(faults.length).toBeLessThan(2);
      expect(check(picture.state.image).findings.length).toBe(faults.length);
      const [words, culprits] = faults[0] ?? ["nothing"];
      const fitting = Object.entries(choicesIn(text)).filter(([, choice]) => choice.includes(words));
      expectAnswer(exercise, text.includes("Which one?") ? culprits : fitting.map(([letter]) => letter));
      seen.add(words);
    }
    expect(seen.size).toBe(10);
  });

  /** What f holds after an order, by a model that shares nothing with the race lab. */
  function afterOrder(question, order) {
    let file = question.match(/echo -n (\w+)/)[1];
    const inherited = { at: 0, mode: "w+" };
    const threads = threadsIn(question).map((lines) => ({ lines, entry: inherited, n: 0 }));
    for (const name of order) {
      const thread = threads["ABC".indexOf(name)];
      const [line, { entry, n }] = [thread.lines.shift(), thread];
      const [call, , argument, whence] = line.split(" ");
      if (call === "open") thread.entry = { at: 0, mode: argument };
      else if (call === "seek") entry.at = whence ? file.length : Number(argument);
      else if (call !== "write") thread.n = Number(file[entry.at++]);
      else {
        const [, sign, by] = line.match(/n (.) (\d)/) ?? [];
        const bytes = sign ? String({ "+": n + +by, "-": n - +by, "*": n * +by }[sign]) : argument;
        const at = entry.mode === "a" ? file.length : entry.at;
        [file, entry.at] = [file.slice(0, at) + bytes + file.slice(at + bytes.length), at + bytes.length];
      }
    }
    return file;
  }
  const threadsIn = (question) =>
    [...question.matchAll(/# thread \w\n(.*?)\n *\} &/gs)].map(([, lines]) =>
      lines.split("\n").map((line) => line.trim())
    );
  const ordersOf = (left) =>
    left.some(Boolean)
      ? left.flatMap((count, i) =>
        count ? ordersOf(left.with(i, count - 1)).map((rest) => "ABC"[i] + rest) : []
      )
      : [""];
  const ordersIn = (question) => ordersOf(threadsIn(question).map(({ length }) => length));

  it("on a race says whether any order gives the outcome", async () => {
    const quick = (await asking(rules, "races", /Can f hold (\w+)/)).filter(({ text }) =>
      threadsIn(text).flat().length < 11
    );
    for (const exercise of quick) {
      const { text, groups: [wanted] } = exercise;
      expectAnswer(
        exercise,
        ordersIn(text).some((order) => afterOrder(text, order) === wanted) ? "yes" : "no",
      );
    }
  });

  it("on a schedule reaches the outcome, and so does every other order that is accepted", async () => {
    for (const [i, exercise] of (await asking(rules, "races", /after which f holds (\w+)/)).entries()) {
      const { text, answer, form, objectionTo, groups: [wanted] } = exercise;
      expect([form.read(answer), afterOrder(text, answer)]).toEqual([answer, wanted]);
      for (const order of i < 4 ? ordersIn(text) : []) {
        const reached = afterOrder(text, order);
        expect(await objectionTo(order)).toBe(
          reached === wanted ? undefined : `After ${order}, f holds ${reached}.`,
        );
      }
    }
  });
}

describe("the exercises of a topic", () => {
  /** Without names and letters. A program also loses its counts and offsets, and a disk the numbers of its blocks. */
  const SHAPES = {
    pointers: (text) =>
      programIn(text).map((line) => line.replace(/(read|write|seek) (\d+) \S+|-n \w+/, "$1 $2")),
    tables: (text) => text.replace(/\b[fg] (w\+|a)\b.*|\b[fg]\b/g, ""),
    blocks: (text) =>
      text.replace(/(direct|lists|list): .*/g, (list) => numbersIn(list).length).replace(
        /block \d+|indirect: \d+/g,
        "",
      )
        .replace(/[\d,]{3,}/g, (bytes) => Math.ceil(numbersIn(bytes)[0] / 512)),
    calls: (text) => text.split("Which call")[0].replace(/^ +[fg]: .*|pointer \d+|\b[fg]\b/gm, ""),
    damage: (text, { answer }) => [
      diskIn(text).files.map(({ blocks }) => blocks.length),
      choicesIn(text)[answer] ?? text.match(/One .*/)[0],
    ],
    races: (text) => text.replace(/-n \w+|holds? \w+/g, "").replace(/write 3 [A-Z]+/g, "write"),
    redirection: (text) => text.replace(/-n \w+/g, ""),
  };

  for (const [topic, rules] of EACH) {
    it(`${topic} under ${rules} are hundreds of really different ones, which grow, and have no answer to bet on`, async () => {
      const all = await sample(topic, rules);
      expect(new Set(all.map(({ text }) => text)).size).toBe(300);
      const shapes = new Set(all.map((exercise) => String(SHAPES[topic](exercise.text, exercise))));

      expect(shapes.size).toBeGreaterThanOrEqual(200);
      const size = (some) => some.map(({ text }) => text.split("\n").length).reduce((a, b) => a + b);
      expect(size(all.slice(-50))).toBeGreaterThan(1.15 * size(all.slice(0, 50)));
      const counts = [...Map.groupBy(all, ({ answer }) => answer).values()].map(({ length }) => length);
      expect(Math.max(...counts)).toBeLessThan(0.4 * all.length);
    });

    it(`${topic} under ${rules} fit a phone, accept their own answers, and can be stepped through`, async () => {
      for (
        const [i, { question, form, answer, mistakes, explanation, timeline }] of (await sample(topic, rules))
          .entries()
      ) {
        expect(textOf(question, 39).split("\n").filter(({ length }) => length > 39)).toEqual([]);
        expect(explanation).toMatch(/^[^\n]{30,600}\.$/);
        expect(explanation).not.toMatch(/undefined|NaN/);
        expect(mark(` "${answer}" `, { form })?.given).toBe(answer);
        for (const [wrong] of mistakes) {
          expect([mark(wrong, { form })?.given, wrong === answer]).toEqual([wrong, false]);
        }
        if (i % 10 > 0) continue;
        const played = unpackTimeline(packTimeline(timeline));
        expect(played.steps.map(explain).join("\n")).toMatch(/\.$/);
        moveTo(played, lastOf(played));
        expect(momentOf(played).inspection.files.length).toBeGreaterThan(0);
      }
    });
  }

  it("depend on the whole of their seed, and on nothing else", async () => {
    for (const topic of TOPICS) {
      const ask = async (seed) =>
        textOf((await makeExercise({ topic, seed, difficulty: 0.5 }, HOST)).question);
      const long = "k".repeat(100);
      expect(await ask(`${long}1`)).toBe(await ask(`${long}1`));
      expect(await ask(`${long}1`)).not.toBe(await ask(`${long}2`));
    }
  });

  it("foresee every misconception", async () => {
    const all = (await Promise.all(EACH.map(([topic, rules]) => sample(topic, rules)))).flat();
    const named = new Set(all.flatMap(({ mistakes }) => mistakes.map(([, belief]) => belief)));
    expect([...named].sort()).toEqual(Object.keys(MISCONCEPTIONS).sort());
  });
});

describe("the model of a student's beliefs", () => {
  it("agrees with the kernel if it has no misconception", async () => {
    const random = Random.seeded("model");
    for (let round = 0; round < 100; round++) {
      const rules = RULE_SETS[round % 2];
      const draft = new Draft({ random, rules });
      draft.addFile("f", 8);
      for (let i = 0; i < 25; i++) {
        draft.make(random.pick(["open", "read", "write", "seek", "close", "dup", "dup2", "fork", "exit"]));
      }
      const [bench, model] = [new Bench({ rules }), new StudentModel([], rules)];
      for (const line of draft.program) {
        await bench.run(line);
        model.run(line);
        if (line.call !== "put") expect([line, model.printed]).toEqual([line, bench.printed.at(-1)]);
      }
      expect(model.files.get("f")).toBe(bench.textIn("f"));
    }
  });

  it("gives what each misconception would print", () => {
    const start: any[] = [{ call: "put", name: "f", data: "abcdef" }, {
      call: "open",
      name: "f",
      mode: "w+",
    }];
    const read = (fd) => ({ call: "read", fd, length: 2 });
    const cases: any = {
      childCopies: [[{ call: "fork" }, read(3), { call: "exit" }, read(3)], "cd", "ab"],
      dupCopies: [[{ call: "dup", fd: 3 }, read(3), read(4)], "cd", "ab"],
      opensShare: [[start[1], read(3), read(4)], "ab", "cd"],
      updateEmpties: [[{ call: "write", fd: 3, data: "X" }, { call: "cat", name: "f" }], "Xbcdef", "X"],
      neverReuses: [[{ call: "close", fd: 3 }, start[1]], "3", "4"],
    };
    for (const [belief, [lines, ...printed]] of Object.entries<any>(cases)) {
      expect(
        [undefined, belief].map((each: any) =>
          new StudentModel([...start, ...lines], "threados", each).printed
        ),
      )
        .toEqual(
          printed,
        );
    }
  });
});

describe("the picture of an exercise", () => {
  it("on damage shows the disk of the question, and nothing that fsck has found", async () => {
    for (
      const { text, picture, timeline, answer } of [
        ...await sample("damage"),
        ...await sample("damage", "linux"),
      ]
    ) {
      const { inspection: { disk, files }, block } = momentOf(unpackTimeline(packTimeline(picture)));
      expect([disk.findings, disk.readOnly, picture.steps[0].writes]).toEqual([[], undefined, []]);
      const listed = diskIn(text);
      expect(files.map(({ name, length, blocks }) => [name, length, blocks]))
        .toEqual(
          listed.files.map(({ inode, name, length, blocks }) => [name ?? `inode ${inode}`, length, blocks]),
        );
      expect(block(0).fields.at(-1)).toEqual(["freeList", String(listed.free[0])]);
      for (const each of range(0, disk.totalBlocks)) expect(block(each).title).not.toContain("lost");

      const explained = { ...timeline, state: structuredClone(timeline.state) };
      expect(momentOf(explained).inspection.disk.findings).toEqual([]);
      moveTo(explained, 1);
      expect(momentOf(explained).inspection.disk.findings.length).toBe(
        Number(choicesIn(text)[answer] !== "nothing"),
      );
    }
  });

  it("on calls has the two states, and not the call", async () => {
    for (const { picture: { steps } } of await sample("calls")) {
      expect(steps).toMatchObject([{ call: "caption", args: [], value: 0, read: [], files: [] }]);
    }
  });
});

describe("an answer", () => {
  it("may be typed in many ways, but must have the form that is asked for", () => {
    const choice = choiceForm(["dup 3", "close 3"]);
    const cases: any = [
      [LETTERS, { " “cdE” ": "cdE", "'ab'.": "ab", "a b": undefined, "": undefined, "\x1b[2J": undefined }],
      [NUMBER, { "007": "7", "４": "4", "4.5": undefined, "four": undefined }],
      [YES_OR_NO, { "Y": "yes", "No.": "no", "maybe": undefined }],
      [BLOCKS, { "9 1,0 and 4–6": "0, 1, 4, 5, 6, 9", "2 2": "2", "6-4": undefined, "1-99999": undefined }],
      [choice, { "B": "b", "(a)": "a", "close 3": "b", "c": undefined }],
    ];
    for (const [form, readings] of cases) {
      expect(Object.keys(readings).map((typed) => mark(typed, { form })?.given)).toEqual(
        Object.values(readings),
      );
    }
  });
});

describe("asking an exercise", () => {
  const id = { topic: "pointers", seed: "a secret", difficulty: 0.4 } as const;

  /** `shown` has what the terminal was given, in order. */
  async function ask(answers, { exercise = id }: any = {}) {
    const events = [];
    const made = await makeExercise(exercise, HOST);
    const marked = mark(answers.at(-1) ?? "", made);
    const terminal = {
      ...unattended({ write: (_, bytes) => events.push(decoded(bytes).replace(/\s+/g, " ")) }),
      readLine: () => Promise.resolve(answers.shift() ?? null),
      audience: { remark() {}, act() {}, offer: ({ title }) => events.push(`[${title}]`) },
    };
    let isRight;
    const run = async (_, invocation) => void (isRight = await askInShell(invocation, made, "Lab"));
    const commands = new CommandTable({
      ...SHELL_COMMANDS,
      "": [command({ name: "lab", summary: "", params: {}, run })],
    });
    await new Shell(smallDisk().spawn({ terminal }), { commands, terminal }).run("lab");
    const misconception = marked && (await judge(made, marked)).misconception;
    return { verdict: { isRight, misconception }, shown: events.join("") };
  }

  it("asks again until the answer has its form", async () => {
    const { answer, explanation } = await makeExercise(id, HOST);
    const { verdict, shown } = await ask(["", "12", ` "${answer}" `]);
    expect(verdict).toEqual({ isRight: true });
    const [before, after] = shown.split(" Right. ");
    expect(before).toMatch(/^ Lab .* print\? (Please answer with [^.]*\. Ctrl-D stops\. ){2}$/);
    expect(after).toBe(`${explanation} [Lab, explained]`);
  });

  it("names the misconception behind a wrong answer, and none behind another", async () => {
    const { answer, mistakes: [[wrong, name]] } = await makeExercise(id, HOST);
    const { belief, fact } = MISCONCEPTIONS[name];
    const { verdict, shown } = await ask([wrong]);
    expect(verdict).toEqual({ isRight: false, misconception: belief });
    for (const part of [`Not right. The answer is ${answer}.`, belief, fact]) expect(shown).toContain(part);
    expect((await ask(["zzz"])).verdict).toEqual({ isRight: false });
  });

  it("says so if a wrong answer is right under the other rules", async () => {
    const cases = [
      [
        { topic: "redirection", seed: "5", difficulty: 0.3, rules: "threados" },
        "linux",
        "Linux's",
        "ThreadOS's",
      ],
      [
        { topic: "redirection", seed: "5", difficulty: 0.3, rules: "linux" },
        "threados",
        "ThreadOS's",
        "Linux's",
      ],
    ] as const;
    for (const [exercise, other, theirs, ours] of cases) {
      const { answer } = await makeExercise({ ...exercise, rules: other }, HOST);
      const { verdict, shown } = await ask([answer], { exercise });
      expect(verdict).toEqual({
        isRight: false,
        misconception: `The question follows ${theirs} rules.`,
      });
      expect(shown).toMatch(
        new RegExp(
          `would be right under ${theirs} rules: .*0, 1 or 2\\. This question follows ${ours} rules\\.`,
        ),
      );
      expect((await ask(["zzz"], { exercise })).shown).not.toContain("would be right");
    }
  });

  it("reveals nothing at Ctrl-D", async () => {
    expect(await ask([])).toEqual({ verdict: {}, shown: expect.stringMatching(/print\? $/) });
  });
});

describe("quiz", () => {
  it("goes on through the topics until Ctrl-D, for a viewer, and leaves the disk and the tables alone", async () => {
    const answers = [];
    const topics = ["pointers", "tables", "blocks", "calls", "damage", "races"] as const;
    for (const [i, topic] of topics.entries()) {
      answers.push((await makeExercise({ topic, seed: `5 ${i} 1`, difficulty: i / 9 }, HOST)).answer, "");
    }
    const { kernel, out } = openShell(smallDisk(), { answers: answers.with(0, "zzz"), role: "viewer" });
    const before = stateOf(kernel);
    const printed = await out("quiz --seed 5");
    expect(printed.match(/(?<=^Question \d: ).*/gm)).toEqual([...topics, "pointers"]);
    expect(printed).toMatch(/\n5 of 6 right\.\n$/);
    expect(stateOf(kernel)).toEqual(before);
  });

  it("follows the room's rules, unless it is given others", async () => {
    for (
      const [rules, option, named] of [
        ["threados", "", "ThreadOS"],
        ["linux", "", "Linux"],
        ["threados", "--rules linux", "Linux"],
        ["linux", "--rules threados", "ThreadOS"],
      ]
    ) {
      const { out } = openShell(smallDisk({ rules }), { answers: [] });
      expect(await out(`quiz ${option}`)).toContain(`This question follows ${named}'s rules`);
    }
  });

  it("gives every topic a turn if it has no seed to keep to", async () => {
    const answers = [];
    for (const [i, topic] of TOPICS.entries()) {
      answers.push(
        (await makeExercise({ topic, seed: `0,0,0,0 ${i} 1`, difficulty: i / 9 }, HOST)).answer,
        "",
      );
    }
    const { out } = openShell(smallDisk(), { answers });
    crypto.getRandomValues = (zeros) => zeros;
    const printed = await out("quiz").finally(() => delete (crypto as any).getRandomValues);
    expect(printed.match(/(?<=^Question \d: ).*/gm)).toEqual([...TOPICS, "pointers"]);
  });

  it("asks other questions each time, unless it is given a seed", async () => {
    const { out } = openShell(smallDisk(), { answers: [] });
    expect(new Set([await out("quiz damage"), await out("quiz damage"), await out("quiz damage")]).size).toBe(
      3,
    );
  });

  it("stops at a word such as quit between two questions", async () => {
    const { out } = openShell(smallDisk(), { answers: ["zzz", " Quit", "zzz"] });
    expect(await out("quiz pointers")).toMatch(/\n0 of 1 right\.\n$/);
  });

  it("refuses a topic that it does not have, and to run on a private kernel", async () => {
    const { run } = openShell(smallDisk(), { answers: [] });
    expect(await run("quiz race")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "races"?'),
    });
    expect((await run("crash quiz")).stderr).toContain("neither in the background nor");
  });
});
