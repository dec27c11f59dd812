// The page and `threados shell` behind a proxy that has a password of its own.

import { afterEach, beforeEach, it } from "#bdd";
import { expect } from "#expect";
import { downloadOf, expectTexts, press } from "../browser/room.ts";
import { describeInBrowser, startBrowser, typeLine } from "../support/browser.ts";
import { threados } from "../support/process.ts";
import { Cluster, describeWithNginx } from "./cluster.ts";

describeWithNginx("a proxy with Basic authentication", () => {
  it("lets threados shell in if the link has the password", async () => {
    const cluster = new Cluster();
    try {
      await cluster.start({ password: "sesame" });
      const echoWith = (password) =>
        threados(["shell", cluster.operatorLink.replace("//", `//class:${password}@`), "-c", "echo in"], {
          denoFlags: ["--cert", cluster.certificateFile],
        });
      expect(await echoWith("sesame")).toMatchObject({ code: 0, stdout: "in\n" });
      expect((await echoWith("wrong")).stderr).toContain("401");
    } finally {
      await cluster.stop();
    }
  });

  describeInBrowser("in Chromium", () => {
    let cluster, browser;
    beforeEach(async () => {
      [browser] = await Promise.all([
        startBrowser(),
        (cluster = new Cluster()).start({ password: "sesame" }),
      ]);
    });
    afterEach(() => Promise.all([browser.close(), cluster.stop()]));

    it("lets the page edit, download and look back", async () => {
      const link = cluster.operatorLink.replace("//", "//class:sesame@");
      const page = await browser.open(link, { ignoreHTTPSErrors: true });
      await typeLine(page, "edit f");
      await page.locator(".cm-content:focus").fill("new");
      await page.keyboard.press("Control+s");
      await page.getByText("saved", { exact: true }).waitFor();
      const { bytes } = await downloadOf(page, () => typeLine(page, "download f"));
      expect(new TextDecoder().decode(bytes)).toBe("new");
      await press(page.locator(".editor"), "Close");
      await press(page, "Back");
      await expectTexts(page.locator(".sentence"), [/^guest-1 \(thread 1\) called open\("f", "r"\)/]);
    });
  });
});
