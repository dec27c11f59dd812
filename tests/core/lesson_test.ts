import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Buffer } from "node:buffer";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { play } from "../support/lesson.ts";
import { readProjectFile } from "../support/platform.ts";

/** What each terminal has shown, but for remarks. */
function screensOf({ transcript }: any) {
  const byThread = Map.groupBy<any, any>(
    transcript.filter(({ style }) => style !== "muted"),
    ({ tid }) => tid,
  );
  return [...byThread.values()].map((texts) => texts.map(({ text }) => text).join(""));
}

const notesOf = ({ notes }: any) => notes.map(({ text }) => text).filter(Boolean);

describe("a lesson", () => {
  it("stops at each note and each typed line, and has a chapter for each heading", async () => {
    const timeline = await play(
      "# Pointers\n\nFirst **look**.\n\n```console\nada$ open f w+; write 3 hi\nnot shown\nbob$ cat f\n```\n## End\nDone.\n",
    );
    expect(timeline).toMatchObject({ title: "Pointers", kind: "lesson" });
    expect(timeline.chapters.map(({ title }) => title)).toEqual(["Pointers", "End"]);
    expect(notesOf(timeline)).toEqual(["First **look**.", "Done."]);
    expect(screensOf(timeline)).toEqual(["ada@1 $ open f w+; write 3 hi\n3\n2\n", "bob@2 $ cat f\nhi"]);
    const seen = timeline.stops.map((stop) => {
      moveTo(timeline, stop);
      const { threads, entries } = momentOf(timeline).inspection;
      return [threads.map(({ role }) => role).join(), entries[0]?.seekPtr];
    });
    expect(seen).toEqual([["", undefined], ["operator", 2], ["operator,member", 2], ["operator,member", 2]]);
  });

  it("follows Linux's rules once its operator has set them", async () => {
    const timeline = await play("ada$ open f w; seek 3 9\nada$ rules linux\nbob$ open f r+; seek 3 9\n");
    expect(screensOf(timeline)).toEqual([
      "ada@1 $ open f w; seek 3 9\n3\n0\nada@1 $ rules linux\n",
      "bob@2 $ open f r+; seek 3 9\n3\n9\n",
    ]);
  });

  it("in plain text tells a line's output from a note by running it", async () => {
    const timeline = await play(
      "ada$ open f w\n3\nNow write.\n$ seq 3 | wc -l\n…\nada@1 $ echo a\n\n3 ways\n",
    );
    expect(notesOf(timeline)).toEqual(["Now write.", "3 ways"]);
    expect(screensOf(timeline)).toEqual([
      "ada@1 $ open f w\n3\nada@1 $ seq 3 | wc -l\n3\nada@1 $ echo a\na\n",
    ]);
  });

  it("pasted from the page has no notes, and its answers are typed", async () => {
    const pasted = [
      "ada@1 $ echo hello world > n; open n r",
      "3",
      "ada@1 $ read 3 5",
      "hello",
      "seek pointer at 5 of 12",
      "ada@1 $ close 3; format 48",
      "this erases 1 file. Go ahead? [y/N] y",
      "0",
    ];
    const timeline = await play(pasted.join("\n"));
    expect([notesOf(timeline), timeline.steps.at(-1).call]).toEqual([[], "format"]);
  });

  it("in Markdown has its code and lists, and not its comments", async () => {
    const code = "```c\n#include <stdio.h>\n\nint main();\n```";
    const long = "Long. ".repeat(40).trim();
    const timeline = await play(
      `Title\n=====\n<!-- the answer\nada$ echo 5 -->\nIt costs US$5.\n${code}\n\n---\n- ada$ echo a\n2. ada$echo b\n\n${long}\n\nNext.`,
    );
    expect([timeline.title, ...notesOf(timeline)]).toEqual([
      "Title",
      `It costs US$5.\n${code}`,
      long,
      "Next.",
    ]);
    expect(screensOf(timeline)).toEqual(["ada@1 $ echo a\na\nada@1 $ echo b\nb\n"]);
  });

  it("takes commands of several lines, with or without the second prompt", async () => {
    const lesson = "ada$ cat > f <<EOF\nbob$ text\nEOF\nada$ for i in 1 2\n> do cat f\n> done\n";
    expect(screensOf(await play(lesson))[0]).toMatch(/> done\nbob\$ text\nbob\$ text\n$/);
  });

  it("goes on while a terminal waits, answers questions, and knows ^C and ^D", async () => {
    const lines = [
      "a$ sharing exclusive; open f w",
      "b$ open f r",
      "a$ close 3",
      "a$ open f w",
      "a$ ^C",
      "a$ cat > g",
      "typed",
      "^D",
      "b$ sleep 20ms | cat; cat g",
    ];
    const [a, b] = screensOf(await play(lines.join("\n")));
    expect(a).toMatch(/open f w\n\^C\n.*a@1 \$ cat > g\ntyped\n\^D\n$/s);
    expect(b).toBe("b@2 $ open f r\n3\nb@2 $ sleep 20ms | cat; cat g\ntyped\n");
  });

  it("lets a terminal wait for a job that ends by itself, and only as long as its next line needs", async () => {
    const timeline = await play("a$ sleep 0.2 &\na$ wait\nb$ ps\na$ echo done\n");
    const [a, b] = screensOf(timeline);
    expect(a).toBe("a@1 $ sleep 0.2 &\n[2]\na@1 $ wait\na@1 $ echo done\ndone\n");
    expect(screensOf(await play("a$ sleep 600 &\na$ wait\nb$ ps\n"))[1]).toMatch(/ a .* waits/);
    expect(b).toContain("TID");
  });

  it("leaves out a comment within a heading or a note, but not what only looks like one", async () => {
    const timeline = await play(
      "# One <!-- a -->\n\nSee `<!-- code -->`<!-- b\nc --> and \\<!-- this -->.\n\na$ echo '<!-- typed -->'\nThen<!-- d -->.\n",
    );
    expect([timeline.title, ...notesOf(timeline)])
      .toEqual(["One", "See `<!-- code -->`\n and \\<!-- this -->.", "Then."]);
    expect(screensOf(timeline)).toEqual(["a@1 $ echo '<!-- typed -->'\n<!-- typed -->\n"]);
  });

  it("types comments and empty lines as input, up to the ^D", async () => {
    const timeline = await play("a$ cat > p\n# mine\n\necho hi\n^D\nA note.\na$ cat p\n# Next\na$ sh p\n");
    expect(screensOf(timeline)[0]).toMatch(/cat p\n# mine\n\necho hi\na@1 \$ sh p\nhi\n$/);
    expect([notesOf(timeline), timeline.chapters.map(({ title }) => title)]).toEqual([["A note."], ["Next"]]);
  });

  it("tells a terminal of changes to the files that it watches, at the line that makes them", async () => {
    const { transcript, stops } = await play(
      "a$ touch f; watch f\nb$ echo hi >> f\nb$ echo x > g\nb$ echo hi >> f\n",
    );
    expect(transcript.filter(({ tid, text }) => tid === 1 && text.startsWith("b "))).toMatchObject([
      { text: 'b wrote to "f" (now 3 bytes)\n', step: stops[1] },
      { text: 'b wrote to "f" (now 6 bytes)\n', step: stops[3] },
    ]);
  });

  it("has the snapshots of a real room, the automatic ones too", async () => {
    const [a] = screensOf(
      await play(
        "a$ echo kept > f; format -y 48\na$ snapshot restore auto-1-format -y; cat f\na$ snapshot save ../x\n",
      ),
    );
    expect(a).toMatch(/cat f\nkept\n.*is no name for a snapshot/s);
  });

  it("opens the links that it prints, shows none of their keys, and keeps its steps", async () => {
    const timeline = await play(
      "a$ open f w; fork\nb$ write 3 hi; calls -n 0\na$ calls --clear; room new t\nc$ ls; who\n",
    );
    const [a, b, c] = screensOf(timeline);
    expect([a.match(/\[link\]/g).length, /[\da-f]{32}/.test(a)]).toEqual([4, false]);
    expect(b).toMatch(/\n2\n$/);
    expect(c).toMatch(/who\nTID.*\n +3 +c +operator +you\n$/);
    expect(timeline.first).toBe(1);
  });

  it("asks a quiz where there is no crypto.subtle, as in a page that came by plain HTTP", async () => {
    Object.defineProperty(crypto, "subtle", { value: undefined, configurable: true });
    const timeline = await play("a$ quiz --seed 1 pointers\n^D\n").finally(() =>
      delete (crypto as any).subtle
    );
    expect(screensOf(timeline)[0]).toMatch(/Question 1: pointers.*Your answer: \^D\n$/s);
  });

  it("is read alike however it was saved", async () => {
    const lesson = "Caf\u00e9 \u2026\nada$ echo \u00e9\n";
    const savings = [
      Buffer.from(`\ufeff${lesson}`),
      Buffer.from(lesson.replaceAll("\n", "\r\n").replace("$ ", "$\u00a0")),
      Buffer.from(`\ufeff${lesson}`, "utf16le"),
    ];
    for (const saved of savings) {
      const timeline = await play(saved);
      expect([notesOf(timeline), screensOf(timeline)]).toEqual([["Café …"], ["ada@1 $ echo é\né\n"]]);
    }
  });

  it("makes a child at the fork, and not at the child's first line", async () => {
    const { transcript }: any = await play(
      "a$ echo -n abcd > f; open f r; fork\na$ read 3 1; fork\na$ close 3\nb$ read 3 1\nc$ read 3 2\n",
    );
    const printed = transcript.filter(({ tid, style }) => tid > 1 && style === "plain").map(({ text }) =>
      text
    );
    expect(printed).toEqual(["read 3 1\n", "b", "read 3 2\n", "cd"]);
  });

  it("holds questions, whose commands run at their reveal", async () => {
    const { questions, stops }: any = await play(
      "a$ open f w+; write 3 hello; seek 3 1\na$ ask read 3 2\nThink.\na$ reveal\na$ read 3 2\n",
    );
    expect(questions).toMatchObject([{
      posed: { text: "read 3 2" },
      revealed: { tally: { printed: "el" } },
    }]);
    expect([questions[0].asked, questions[0].revealed.step]).toEqual([stops[1], stops[3]]);
  });

  const REFUSED = {
    "just notes": "it has no line to type",
    "a$ ls\0\0\x01": "it is not UTF-8 text; save it as",
    "\na$ echo 'open\nb$ ls": "line 2: the command does not end; a quote",
    "a$ sharing exclusive; open f w\nb$ open f r\nb$ ls": "line 3: b still waits in open f r",
    "a$ touch f; format 48\na$ ls": "line 2: a's last command still reads its terminal",
    "a$ ls\n<!-- open\na$ ls": "line 2: the comment has no -->",
    "a$ yes": "line 1: the lesson prints too much",
    "a$ ls\na$ open f w; while seek 3 0 > /dev/null; do :; done": "line 2: the lesson does too much",
  };
  for (const [lesson, message] of Object.entries(REFUSED)) {
    it(`is refused with: ${message}`, () => expect(play(lesson)).rejects.toThrow(message));
  }

  it("is refused if a line never ends", async () => {
    await expect(play("a$ while :; do :; done", { lineMs: 50 })).rejects.toThrow(
      "line 1: the command does not end",
    );
  });

  it("in the manual plays as the manual says", async () => {
    const [, lesson] = readProjectFile("docs/lessons.md").match(/```text\n(.*?)```/s);
    const timeline = await play(lesson);
    expect([timeline.title, timeline.stops.length, screensOf(timeline)[1]])
      .toEqual(["Two pointers", 5, "bob@2 $ open notes r\n3\nbob@2 $ read 3 2\nhe"]);
  });

  const PAGES = {
    "docs/teaching.md": readProjectFile("docs/teaching.md"),
    "docs/lectures.md": readProjectFile("docs/lectures.md"),
    "the example of docs/page.md": readProjectFile("docs/page.md").match(/```console.*?```/s)[0],
  };
  for (const [name, page] of Object.entries(PAGES)) {
    it(`made of ${name} prints what that says`, async () => {
      const timeline = await play(page);
      const shown = timeline.transcript.map(({ text }) => text).join("");
      const promised = [...page.matchAll(/```console\n(.*?)```/gs)].flatMap(([, block]) => block.split("\n"))
        .filter((line) => line !== "" && !/^\w+\$ |^http/.test(line));
      expect(promised.length).toBeGreaterThan(9);
      let from = 0;
      for (const piece of promised.flatMap((line) => line.split("…"))) {
        from = shown.indexOf(piece, from);
        expect({ piece, isShown: from >= 0 }).toEqual({ piece, isShown: true });
      }
    });
  }
});
