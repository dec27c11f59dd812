// Playgrounds as `threados playground` writes them, and a course site to put them on.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "#expect";
import { temporaryFolder, threados } from "./process.ts";

export const LESSON = `# Week 5

Try **write $fd X**.

ada$ fd=$(open notes w+); write $fd hello
ada$ pipe; { close 5 > /dev/null; cat <&4; } &
bob$ cat > typed
one
^D
ada$ write $fd later
`;

/** A folder, which a static host on loopback serves under /css430/. It notes what it is asked for. */
export async function courseSite() {
  const { dir, stop } = await temporaryFolder();
  const asked = [];
  const host = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    const name = new URL(url).pathname.replace("/css430/", "");
    asked.push(name);
    const page = await Deno.readFile(join(dir, name)).catch(() => null);
    return new Response(page, { status: page ? 200 : 404, headers: { "Content-Type": "text/html" } });
  });
  const addressesOf = (name) => ({
    file: pathToFileURL(join(dir, name)).href,
    http: `http://127.0.0.1:${host.addr.port}/css430/${name}`,
  });
  return {
    dir,
    asked,
    async publish(name, { lesson, flags = [] }: any = {}) {
      if (lesson) await Deno.writeTextFile(join(dir, "week5.lesson"), lesson);
      const args = ["playground", ...lesson ? ["week5.lesson"] : [], ...flags, "--out", name];
      expect(await threados(args, { cwd: dir })).toMatchObject({ code: 0 });
      return addressesOf(name);
    },
    /** A long page with the playground far down, in a frame that may only run scripts. */
    async frame(name) {
      const frame = `<iframe sandbox="allow-scripts" src="${name}" width=1200 height=700></iframe>`;
      await Deno.writeTextFile(join(dir, "site.html"), `<!DOCTYPE html><p style="height:200vh"></p>${frame}`);
      return addressesOf("site.html");
    },
    stop: () => host.shutdown().then(stop),
  };
}
