import { describe, it } from "#bdd";
import { expect } from "#expect";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { COMMANDS } from "../../core/features.ts";
import { flagsOf, usage } from "../../core/shell/command.ts";
import { serve } from "../../server/cli/serve.ts";
import { readProjectFile as read } from "../support/platform.ts";

const ROOT = new URL("../../", import.meta.url);
const PAGES = readdirSync(new URL("docs", ROOT), { recursive: true })
  .map((name) => `docs/${name.replaceAll("\\", "/")}`).filter((path) => path.endsWith(".md"));

const headingsIn = (file) =>
  [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));

describe("the manual", () => {
  it("has a library example that prints what its comments say", async () => {
    const [, code] = read("README.md").match(/```js\n(.*?)```/s);
    const args = ["eval", "-q", code];
    const { stdout } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env: { NO_COLOR: "1" } })
      .output();
    const promised = [...code.matchAll(/^console\.log.*\/\/ (.*\n)/gm)].map(([, line]) => line);
    expect(promised.length).toBe(2);
    expect(new TextDecoder().decode(stdout)).toBe(promised.join(""));
  });

  it("lists every command as it is declared, and every flag of serve", () => {
    const rows = read("docs/shell.md").replaceAll("\\|", "|").replace(/ +/g, " ");
    for (const command of COMMANDS.all) {
      expect(rows).toContain(`| \`${usage(command)}\` | ${command.summary} |`);
    }
    for (const { flag } of flagsOf(serve)) expect(read("docs/cli.md")).toContain(`| \`${flag}`);
  });

  it("has every folder of core/ and server/ in the internals, and names no file there that is gone", () => {
    const design = read("docs/internals/developing.md") + read("docs/internals/design.md");
    const tree = ["core", "server"].flatMap((top) =>
      readdirSync(new URL(top, ROOT), { recursive: true }).map((path) =>
        `${top}/${path.replaceAll("\\", "/")}`
      )
    );
    const folders = tree.filter((path) => /^\w+\/\w+$/.test(path));
    expect(folders).toContain("core/fs");
    expect(folders.filter((folder) => !design.includes(`| \`${folder}/\``))).toEqual([]);
    const named = [...design.matchAll(/(?<! as )`([\w/]+\.ts)`/g)].map(([, name]) => name);
    expect(named).toContain("core/kernel/syscall.ts");
    expect(named.filter((name) => !tree.some((path) => `/${path}`.endsWith(`/${name}`)))).toEqual([]);
  });

  it("has every page in the README, and no link that leads nowhere", () => {
    for (const page of PAGES) expect(read("README.md")).toContain(`(${page})`);
    for (const page of ["README.md", ...PAGES]) {
      const links = [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)];
      const broken = links.filter(([, path, heading]) => {
        const target = new URL(path, new URL(page, ROOT));
        return !existsSync(target) || heading && !headingsIn(target).includes(heading);
      });
      expect([page, ...broken.map(([link]) => link)]).toEqual([page]);
    }
  });

  it("stays under 30,000 words", () => {
    expect(["README.md", ...PAGES].map(read).join(" ").split(/\s+/).length).toBeLessThan(30_000);
  });
});
