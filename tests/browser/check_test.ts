// The page that `threados check --out` writes.

import { it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describeInBrowser, eventually, useBrowser } from "../support/browser.ts";
import { bug, describeWithJdk, inScratch, writeThreadOS } from "../support/java.ts";
import { threados } from "../support/process.ts";

describeWithJdk("a check's page", () =>
  describeInBrowser("from a file", () => {
    const browser = useBrowser();

    it("steps through a fault's calls with both disks, and asks for nothing", () =>
      inScratch(async (dir) => {
        const markup = {
          ...bug("w keeps the old length"),
          sound: "SysLib.rawwrite(block, data);",
          broken: "SysLib.rawwrite(block, data); // <img src=x>",
        };
        writeThreadOS(dir, [
          bug("deleting a missing file succeeds"),
          bug("reading in pieces repeats the start of the block"),
          markup,
        ]);
        await threados(["check", dir, "--out", join(dir, "out")]);
        const page = await browser.newPage();
        const requests: string[] = [];
        page.on("request", (request) => requests.push(request.url()));
        await page.goto(pathToFileURL(join(dir, "out/check.html")).href);
        const textOf = (name) => page.getByRole("region", { name, exact: true }).innerText();

        expect(await textOf("Clues")).toContain("// <img src=x>");
        await page.getByRole("button", { name: 'fd = open("f", "w+")' }).click();
        const free = async () =>
          [await textOf("Your disk"), await textOf("Our disk")].map((text) =>
            Number(text.match(/(\d+) free/)[1])
          );
        const before = await free();
        await page.keyboard.press("ArrowRight");
        await eventually(async () =>
          expect(await textOf("Clues")).toMatch(/It wrote block 4 at FileSystem\.java:\d+/)
        );
        await page.getByRole("button", { name: "Forward" }).click();
        await eventually(async () => expect(await free()).toEqual(before.map((blocks) => blocks - 1)));

        await page.getByLabel("Fault").selectOption({ index: 1 });
        await eventually(async () =>
          expect(await textOf("Calls")).toMatch(/delete\("f"\)\s+expected an error, got 0/)
        );
        expect(requests.filter((url) => !url.startsWith("data:")).length).toBe(1);
      }));
  }));
