// The page behind a TLS proxy under a sub-path, with and without the last slash.

import { afterEach, beforeEach, it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  startBrowser,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { Cluster, describeWithNginx } from "./cluster.ts";

describeWithNginx("a sub-path behind TLS", () => {
  let cluster, links;
  const spellings = (link) => [link, link.replace("/#", "#")];

  beforeEach(async () => {
    await (cluster = new Cluster()).start();
    links = [cluster.operatorLink, await cluster.newRoom("lab")];
  });
  afterEach(() => cluster.stop());

  it("is in the links, and leads to each room's page, assets and socket", async () => {
    expect(links.map((link) => link.split("#")[0])).toEqual([cluster.url, `${cluster.url}r/lab/`]);
    for (const link of links) {
      for (const spelling of spellings(link)) {
        const page = await cluster.fetch(spelling);
        expect(page.status).toBe(200);
        const base = new URL(page.text.match(/<base href="(.*?)"/)[1], page.url);
        expect(base.href).toBe(link.split("#")[0]);
        const script = await cluster.fetch(link, { path: page.text.match(/assets\/[^"]+\.js/)[0] });
        expect(script.status).toBe(200);
      }
      expect(await (await cluster.connect(link)).out("echo hello")).toBe("hello\n");
    }
    expect(await cluster.fetch(links[0], { path: "healthz" })).toMatchObject({ status: 200, text: "ok\n" });
  });

  describeInBrowser("in Chromium", () => {
    let browser;
    beforeEach(async () => void (browser = await startBrowser()));
    afterEach(() => browser.close());

    it("gives a terminal in the right room, however its link ends", async () => {
      for (const [number, link] of links.entries()) {
        await (await cluster.connect(link)).out(`echo this is room ${number} > where`);
        for (const spelling of spellings(link)) {
          const page = await browser.newPage({ ignoreHTTPSErrors: true });
          await page.goto(spelling);
          await waitUntilConnected(page);
          await typeLine(page, "cat where");
          await waitForText(page, `this is room ${number}`);
          await page.close();
        }
      }
      expect(browser.problems).toEqual([]);
    });

    it("gives an editor that saves into the right room", async () => {
      const user = await cluster.connect(links[1]);
      await user.out("echo -n old > f");
      const page = await browser.open(links[1], { ignoreHTTPSErrors: true });
      await typeLine(page, "edit f");
      await page.locator(".cm-content:focus").fill("new");
      await page.keyboard.press("Control+s");
      await page.getByText("saved", { exact: true }).waitFor();
      expect(await user.out("cat f")).toBe("new");
    });
  });
});
