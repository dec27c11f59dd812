import { it } from "#bdd";
import { describeInBrowser, typeLine, waitUntilConnected } from "../support/browser.ts";
import { TestDisk } from "../support/damage.ts";
import { AXE, drop, expectAccessible, expectTexts, press, pressInMenu, showTab, useRoom } from "./room.ts";

describeInBrowser("every screen", () => {
  const room = useRoom();

  for (const colorScheme of ["light", "dark"]) {
    for (const viewport of [{ width: 390, height: 844 }, { width: 1920, height: 1080 }]) {
      it(`fits and has no serious axe finding, in ${colorScheme} at ${viewport.width} px`, async () => {
        const other = await room.user("writer", "open notes w+", "write 3 hello", "open log a");
        await other.run("open missing r");
        const page = await room.operate({ colorScheme, viewport, reducedMotion: "reduce", init: AXE });
        await typeLine(page, "open notes r");
        await expectTexts(page.locator(".entry .mode"), ["r", "w+", "a"]);
        await press(page, "Fork");
        await waitUntilConnected(page, 1);
        await expectAccessible(page, "Open files");

        await showTab(page, "Files");
        await press(page, "notes");
        await expectTexts(page.locator(".contents pre"), ["hello"]);
        await expectAccessible(page, "Files");

        await press(page, "Blocks");
        await page.getByLabel("Block number").fill("1");
        await page.locator(".dump").waitFor();
        await expectAccessible(page, "Disk");

        await showTab(page, "Activity");
        await expectAccessible(page, "Activity");

        const disk = new TestDisk();
        disk.setField(2, 4);
        await drop(page, "DISK", { bytes: disk.image });
        await page.locator(".findings").waitFor();
        await expectAccessible(page, "Report");

        await press(page, "Menu");
        await expectAccessible(page, "the menu");
        await press(page, "New room");
        await expectAccessible(page, "a dialog");

        await press(page.getByRole("dialog"), "Cancel");
        await pressInMenu(page, "Your rooms");
        await press(page, "Forget");
        await expectAccessible(page, "the rooms");

        const refused = await page.context().newPage();
        await refused.goto(new URL("#key=wrong", room.server.url).href);
        await refused.locator(".refused-screen").waitFor();
        await expectAccessible(refused, "the refusal");
      });
    }
  }
});
