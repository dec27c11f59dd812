// How the Markdown of a lesson's notes and headings is shown.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser } from "../support/browser.ts";
import { threados } from "../support/process.ts";
import { AXE, drop, expectAccessible, expectTexts, press, useRoom } from "./room.ts";

describeInBrowser("a lesson's Markdown", () => {
  const room = useRoom();

  async function play(lesson, page?) {
    page ??= await room.join({ init: AXE });
    await drop(page, "a.lesson", { bytes: new TextEncoder().encode(lesson) });
    await page.locator(".stage").waitFor();
    return page;
  }

  /** Each pair is a note, and the HTML of what is shown for it. */
  async function expectShown(pairs, page?) {
    page = await play(pairs.map(([note]) => `${note}\n\na$ true\n\n`).join(""), page);
    const shown = [];
    for (const [index, [note]] of pairs.entries()) {
      await expectTexts(page.locator(".stage .prompt"), Array(index).fill("a@1 $"));
      shown.push([note, await page.locator(".note").innerHTML()]);
      for (let i = 0; i < 2; i++) await press(page, "Next");
    }
    expect(shown).toEqual(pairs);
  }

  it("has its entities decoded once, in prose and not in code", () =>
    expectShown([
      ["R&amp;D &larr; &#8593; &#x2193; &NotEqualTilde; 1&nbsp;B", "<p>R&amp;D ← ↑ ↓ ≂̸ 1&nbsp;B</p>"],
      ["&amp;lt; &#38;lt; \\&lt; \\*a\\* &ast;b&ast;", "<p>&amp;lt; &amp;lt; &amp;lt; *a* *b*</p>"],
      ["&notes; &copy a&b &#0;", "<p>&amp;notes; &amp;copy a&amp;b \ufffd</p>"],
      ["`&copy;` **&copy;** [&copy;](x)", "<p><code>&amp;copy;</code> <b>©</b> ©</p>"],
      ["```\n&copy; <br>\n```", "<pre>&amp;copy; &lt;br&gt;</pre>"],
      ["|&pi;|\n|-|\n|&mu;|", "<table><tbody><tr><th>π</th></tr><tr><td>μ</td></tr></tbody></table>"],
    ]));

  it("lets no entity bring in a control or a mark that reorders the line", () =>
    expectShown([["a&#27;b&#x202e;c&#8232;d", "<p>a\\x1bb\\xe2\\x80\\xaec\\xe2\\x80\\xa8d</p>"]]));

  it("shows every tag as text, with no request", async () => {
    const page = await room.join();
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await expectShown([
      ["a<br>b<BR />c<sub>*i*</sub>", "<p>a&lt;br&gt;b&lt;BR /&gt;c&lt;sub&gt;<i>i</i>&lt;/sub&gt;</p>"],
      ["<kbd><kbd>&uarr;</kbd>+*x*</kbd>", "<p>&lt;kbd&gt;&lt;kbd&gt;↑&lt;/kbd&gt;+<i>x</i>&lt;/kbd&gt;</p>"],
      ["<file>\nis *it* &amp; <!-- no -->so", "<p>&lt;file&gt;\nis <i>it</i> &amp; so</p>"],
      ["for <i> and <b>x</b></u>", "<p>for &lt;i&gt; and &lt;b&gt;x&lt;/b&gt;&lt;/u&gt;</p>"],
      ["a <b id=x>b</b> &lt;b&gt;c&lt;/b&gt;", "<p>a &lt;b id=x&gt;b&lt;/b&gt; &lt;b&gt;c&lt;/b&gt;</p>"],
      ["<img src=/bait> ![&deg;](/bait)", "<p>&lt;img src=/bait&gt; °</p>"],
    ], page);
    expect(requests.filter((url) => url.includes("bait"))).toEqual([]);
  });

  it("gives a task its box", async () => {
    const page = await play("- [x] seek\n- [ ] read\n- rest\n\na$ true\n");
    await expectTexts(page.locator(".note li"), ["seek", "read", "rest"]);
    const boxes = page.locator(".note").getByRole("checkbox", { disabled: true });
    expect(await boxes.evaluateAll((all) => all.map(({ checked }) => checked))).toEqual([true, false]);
    await expectAccessible(page, "a list of tasks");
  });

  it("has plain headings in the bar, and in a recording's header and title", async () => {
    const lesson = "# *I/O* &amp; `&lt;`\na$ true\n## 2<sup>9</sup> in <file>&#x202e; ##\na$ true\n";
    const [title, second] = ["I/O & &lt;", "2<sup>9</sup> in <file>\\xe2\\x80\\xae"];
    const page = await play(lesson);
    await expectTexts(page.locator(".moment b"), [title]);
    expect(await page.locator(".moment option:enabled").allTextContents()).toEqual([title, second]);

    const [source, recording] = ["a.lesson", "a.html"].map((name) => join(room.server.dir, name));
    await Deno.writeTextFile(source, lesson);
    expect(await threados(["record", source, "--out", recording])).toMatchObject({ code: 0 });
    await page.goto(pathToFileURL(recording).href);
    await expectTexts(page.locator(".top b"), [title]);
    expect(await page.title()).toBe(`${title} · ThreadOS Live`);
  });
});
