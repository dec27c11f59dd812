// The lessons that the playground offers: what their notes claim is what their commands do.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { play } from "../support/lesson.ts";
import { readProjectFile } from "../support/platform.ts";

const [SHARING, REDIRECTION, BLOCKS] = ["1-sharing", "2-redirection", "3-blocks"].map((name) =>
  readProjectFile(`client/playground/lessons/${name}.lesson`)
);

/** Each typed line, with what all terminals printed for it and the state that it left. */
async function linesOf(lesson: string) {
  const timeline = await play(lesson);
  const lines = timeline.stops.flatMap((stop, i) => {
    const texts = timeline.transcript.filter(({ step }) =>
      step <= stop && step > (timeline.stops[i - 1] ?? 0)
    );
    const shown = texts.filter(({ style }) => style !== "muted").map(({ text }) => text).join("");
    const [, name, command, printed] = shown.match(/^(\w+)@\d+ \$ (.*)\n([^]*)$/) ?? [];
    if (!name) return [];
    moveTo(timeline, stop);
    const { inspection, peek } = momentOf(timeline);
    const { threads, entries, files, disk } = inspection;
    return [{
      typed: `${name}$ ${command}`,
      printed,
      hasError: texts.some(({ style }) => style === "error"),
      entries,
      files,
      disk,
      threads: Object.fromEntries(threads.map((thread) => [thread.name, thread])),
      texts: Object.fromEntries(files.map(({ name }) => [name, new TextDecoder().decode(peek(name))])),
      steps: timeline.steps.slice(timeline.stops[i - 1] ?? 0, stop),
    }];
  });
  /** The last of these lines, which are typed in this order. */
  const after = (...typed: string[]) =>
    lines[
      typed.reduce((from, wanted) => {
        const found = lines.findIndex((line, i) => i > from && line.typed === wanted);
        if (found < 0) throw new Error(`the lesson does not type ${wanted}`);
        return found;
      }, -1)
    ];
  return { timeline, lines, after };
}

/** Plays a lesson up to its "Try it from here", and then types what that note suggests. */
function tried(lesson: string, ...typed: string[]) {
  const start = lesson.indexOf("**Try it from here**");
  const end = lesson.indexOf("\n", start);
  for (const line of typed) expect(lesson.slice(start, end)).toContain(`\`${line.split("$ ")[1]}\``);
  return linesOf(`${lesson.slice(0, end)}\n\n${typed.join("\n")}\n`);
}

const slotsOf = ({ descriptors }) => Object.fromEntries(descriptors.map(({ fd, entry }) => [fd, entry]));
const pointersOf = ({ entries }) => entries.map(({ seekPtr }) => seekPtr);
const writtenBy = ({ steps }) => steps.flatMap(({ writes }) => writes.map(({ block }) => block));

describe("a shipped lesson", () => {
  const cases = [
    ["Sharing a file", SHARING, []],
    ["Redirection and pipes", REDIRECTION, [
      "mia$ cat list ghost > a 2>&1",
      "mia$ cat list ghost 2>&1 > b",
      "mia$ close 4",
    ]],
    ["From a write to the blocks", BLOCKS, []],
  ] as const;
  for (const [title, lesson, failing] of cases) {
    it(`"${title}" is short, and fails only where it means to`, async () => {
      const { timeline, lines } = await linesOf(lesson);
      expect(lesson.split("\n")[0]).toBe(`# ${title}`);
      expect(timeline.stops.length - 1).toBeLessThanOrEqual(30);
      expect(timeline.notes.filter(({ text }) => text.length > 200)).toEqual([]);
      expect(lines.filter(({ threads }) => Object.keys(threads).length > 3)).toEqual([]);
      expect(timeline.questions.length).toBeGreaterThan(0);
      expect(timeline.questions.filter(({ revealed }) => !revealed)).toEqual([]);
      const failed = lines.filter(({ hasError, steps }) => hasError || steps.some(({ error }) => error));
      expect(failed.map(({ typed }) => typed)).toEqual(failing);
    });
  }
});

describe("the lesson on sharing", () => {
  it("gives each open its own pointer", async () => {
    const { after } = await tried(SHARING, "leo$ seek 3 1");
    expect(pointersOf(after("leo$ open zoo r; read 3 6"))).toEqual([3, 6]);
    expect(after("mia$ reveal").printed).toBe("bee");
    expect(pointersOf(after("leo$ seek 3 1"))).toEqual([6, 1]);
  });

  it("has a child and its parent write in turn to redirected output", async () => {
    const { after } = await linesOf(SHARING);
    const { kid, leo } = after("leo$ echo tock").threads;
    expect(kid).toMatchObject({ pid: leo.tid, descriptors: [{ fd: 1, entry: slotsOf(leo)[1] }] });
    expect(after("leo$ exec > /dev/tty; cat clock").printed).toBe("tick\ntock\n");
  });

  it("leaves the old bytes to the reader of a replaced file", async () => {
    const { after } = await linesOf(SHARING);
    expect(after("leo$ echo elkfoxyak > new; mv new zoo", "mia$ reveal").printed).toBe("cow");
    expect(after("leo$ cat zoo").printed).toBe("elkfoxyak\n");
  });

  it("reads a removed file, and frees its block at the last close", async () => {
    const { after } = await linesOf(SHARING);
    const [read, closed] = [after("mia$ read 3 6"), after("mia$ read 3 6", "mia$ close 3")];
    expect([after("leo$ rm zoo; ls").printed, read.printed]).toEqual(["clock\n", "elkfox"]);
    expect(read.files.filter(({ isDeleted }) => isDeleted)).toMatchObject([{ blocks: [7] }]);
    expect(closed.files.flatMap(({ blocks }) => blocks)).not.toContain(7);
    expect(closed.disk.freeBlocks).toBe(read.disk.freeBlocks + 1);
  });
});

describe("the lesson on redirection", () => {
  const ERROR = 'cat: there is no file "ghost" (ENOENT)\n';

  it("makes < of open, dup2 and close in a child", async () => {
    const { after } = await linesOf(REDIRECTION);
    const entry = slotsOf(after("kid$ open list r").threads.kid)[3];
    const { kid, mia } = after("kid$ dup2 3 0; close 3").threads;
    expect([kid.pid, slotsOf(kid), slotsOf(mia)]).toEqual([mia.tid, { 0: entry }, {}]);
    expect(after("kid$ wc -w").printed).toBe("2\n");
  });

  it("opens a file into the slot that was just closed", async () => {
    const { printed, threads, entries } = (await linesOf(REDIRECTION)).after("kid$ close 0; open list r");
    expect([printed, slotsOf(threads.kid)]).toEqual(["0\n0\n", { 0: entries[0].id }]);
  });

  it("leads three slots to one entry", async () => {
    const { after } = await tried(REDIRECTION, "kid$ echo hi; rm ghost", "mia$ cat log");
    const { threads, entries: [{ id, count }] } = after("kid$ exec 0<&3 1>&3 2>&3 3>&-");
    expect([slotsOf(threads.kid), count]).toEqual([{ 0: id, 1: id, 2: id }, 3]);
    expect(after("mia$ cat log").printed).toMatch(/^hi\nrm: .*ENOENT/);
  });

  it("sends the error to the file or to the screen, by the order of the redirections", async () => {
    const { after } = await linesOf(REDIRECTION);
    expect(after("mia$ cat list ghost > a 2>&1").printed).toBe("");
    expect(after("mia$ cat a").printed).toBe(`salt rice\n${ERROR}`);
    expect(after("mia$ cat list ghost 2>&1 > b").printed).toBe(ERROR);
    expect(after("mia$ ask cat b", "mia$ reveal").printed).toBe("salt rice\n");
  });

  it("shows a pipe's reader its end only when the spare write end is closed", async () => {
    const { after } = await linesOf(REDIRECTION);
    const written = after("mia$ write 4 ping");
    expect(after("kid$ cat <&3").threads.kid.waiting.pipe).toBeDefined();
    expect(written.printed).toContain("ping");
    expect(written.threads.kid.waiting.pipe).toBeDefined();
    expect(after("mia$ close 4").printed).toMatch(/kid .* descriptor 4 keeps the write end open \(EDEADLK\)/);
    expect(after("kid$ close 4; cat <&3 && echo done").printed).toBe("0\ndone\n");
  });
});

describe("the lesson on blocks", () => {
  it("writes the superblock only for a new block", async () => {
    const { after } = await linesOf(BLOCKS);
    expect(writtenBy(after("mia$ write 3 rain"))).toEqual([0, 5, 1]);
    expect(writtenBy(after("mia$ write 3 bow"))).toEqual([5, 1]);
  });

  it("fills the gap behind the end with zeros, at the write", async () => {
    const { after } = await linesOf(BLOCKS);
    expect([after("mia$ seek 3 10").printed, after("mia$ reveal").printed]).toEqual(["10\n", "7\n"]);
    expect(after("mia$ write 3 sun").texts.diary).toBe("rainbow\0\0\0sun");
    expect(after("mia$ hexdump diary").printed).toMatch(/77\s+00\s+00\s+00\s+73/);
  });

  it("appends after a seek to 0 in mode a, and overwrites in mode r+", async () => {
    const suggested = "mia$ open days r+; write 4 sun; cat days";
    const { after } = await tried(BLOCKS, suggested);
    expect(pointersOf(after("mia$ open days a; seek 3 0"))).toEqual([0]);
    expect(after("mia$ open days a; seek 3 0", "mia$ reveal").printed).toBe("mon\ntue\n");
    expect(after(suggested).printed).toBe("4\n3\nsun\ntue\n");
  });

  it("shows what each of the six partial sets of an append's writes leaves", async () => {
    const { after } = await linesOf(BLOCKS);
    /** Of each cut: the latest write, fsck's verdict and the file. It reads the wide layout and the narrow one. */
    const cutsOf = (flags: string) => {
      const { printed } = after(`mia$ crash ${flags}write 3 hi`);
      expect(printed.match(/clean, write \w+/g).map((text) => text.split(" ")[2])).toEqual([
        "undone",
        "undone",
        "done",
      ]);
      const cuts = printed.matchAll(
        /(superblock|data|inodes)\b[^]*?(?:damaged:\s+(\S+)|clean)[^]*?"log" is (\w+)/g,
      );
      return [...cuts].map(([, holds, finding = "clean", file]) => `${holds} ${finding} ${file}`);
    };
    expect(after("mia$ seq 155 > log; wc -c log").printed).toBe("512 log\n");
    expect(after("mia$ crash write 3 hi").printed).toMatch(/holds\s+block\s+8\./);
    expect(cutsOf("")).toEqual([
      "superblock leaked-blocks old",
      "data leaked-blocks old",
      "inodes clean new",
    ]);
    expect(cutsOf("--order 2,3,1 ")).toEqual([
      "data free-list-broken old",
      "inodes stale-superblock new",
      "superblock clean new",
    ]);
    expect(cutsOf("--order 3,1,2 ")).toEqual([
      "inodes free-and-used garbage",
      "superblock clean garbage",
      "data clean new",
    ]);
  });
});
