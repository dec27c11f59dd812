import { describe, it } from "#bdd";
import { expect } from "#expect";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildClient } from "../../client/build.ts";
import { bytesInPage } from "../../core/base/page_data.ts";
import { unpackStart } from "../../core/features/lesson/playground.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

await buildClient();

async function startIn(path) {
  return unpackStart(await bytesInPage((await Deno.readTextFile(path)).match(/"start" hidden>([^<]+)/)[1]));
}

describe("threados playground", () => {
  const folder = stoppedAfterEach(temporaryFolder);
  const start = stoppedAfterEach();

  it("writes the file that the server offers, which alone may be framed", async () => {
    const { dir, joinLink } = await start();
    const out = join(dir, "p.html");
    await threados(["playground", "--out", out]);
    const page = await Deno.readTextFile(out);
    expect(page.length).toBeLessThan(2_000_000);
    expect(page).toMatch(/<!--\n.*@xterm\/xterm \d.*-->/s);

    const get = async (path, headers = {}) => {
      const response = await fetch(new URL(path, joinLink), { headers });
      return {
        status: response.status,
        headers: Object.fromEntries(response.headers),
        text: await response.text(),
      };
    };
    const { text, headers } = await get("playground");
    expect(text === page).toBe(true);
    expect([headers["x-frame-options"], headers["content-security-policy"]]).toEqual([undefined, undefined]);
    expect((await get("playground", { "If-None-Match": headers.etag })).status).toBe(304);
    for (const path of ["", "playground/", "r/main/playground", "role"]) {
      expect((await get(path)).headers["x-frame-options"]).toBe("DENY");
    }
  });

  it("names its file after the lesson, and replaces only a playground", async () => {
    const { dir, names } = await folder();
    await Deno.writeTextFile(join(dir, "a.lesson"), "ada$ ls\n");
    const run = (...args) => threados(args, { cwd: dir });
    await run("record", "a.lesson");
    expect((await run("playground", "a.lesson")).stderr).toContain("a.html exists and is no playground");
    expect((await run("playground", "a.lesson", "-f")).stdout).toMatch(/^a\.html: [\d,]+ bytes\n$/);
    expect((await run("playground", "a.lesson")).code).toBe(0);
    expect((await run("record", "a.lesson")).stderr).toContain("a.html exists and is no recording");
    expect((await run("playground", "a.lesson", "-f", "-o", "a.lesson")).stderr).toContain(
      "the lesson itself",
    );
    expect(names()).toEqual(["a.html", "a.lesson"]);
  });

  it("leaves the lecturer's comments and keys out", async () => {
    const { dir } = await folder();
    const lesson = "<!-- the answer is 4 -->\nSee http://a/#key=secret now.<!-- or 5 -->\n\nada$ ls\n";
    await Deno.writeTextFile(join(dir, "a.lesson"), lesson);
    await threados(["playground", "a.lesson"], { cwd: dir });
    expect(new TextDecoder().decode((await startIn(join(dir, "a.html"))).lesson.bytes))
      .toBe("\nSee [link] now.\n\nada$ ls\n");
  });

  it("takes an image that is packed with gzip, as the page does", async () => {
    const { dir } = await folder();
    const { image } = Kernel.boot({ blocks: 100 });
    await Deno.writeFile(join(dir, "d.gz"), gzipSync(image));
    await threados(["playground", "--image", "d.gz"], { cwd: dir });
    expect((await startIn(join(dir, "playground.html"))).image).toEqual(image);
    expect((await threados(["shell", "d.gz", "-c", "ls"], { cwd: dir })).stderr).toContain(
      "unpack it to change it",
    );
  });

  it("writes nothing for a lesson that cannot be played, a file that is no disk, or a disk too full", async () => {
    const { dir, names } = await folder();
    const kernel = Kernel.boot({ blocks: 4000 });
    for (let i = 0; i < 8; i++) await kernel.spawn().put(`f${i}`, randomBytes(130_000));
    await Deno.writeFile(join(dir, "full"), kernel.image);
    await Deno.writeTextFile(join(dir, "a.lesson"), "Notes\nada$ echo 'open\n");
    const complaint = async (...args) => (await threados(["playground", ...args], { cwd: dir })).stderr;
    expect(await complaint("a.lesson")).toContain("a.lesson: line 2: ");
    expect(await complaint("--image", "a.lesson")).toContain("a.lesson: not a ThreadOS disk");
    expect(await complaint("--image", "full")).toContain("must have under 2,000,000");
    expect(names()).toEqual(["a.lesson", "full"]);
  });
});
