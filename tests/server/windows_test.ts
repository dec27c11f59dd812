// Hosts other than Linux: the rules of Windows, and network shares.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { readdirSync } from "node:fs";
import { explain, isHostError } from "../../server/failures.ts";
import { startServer } from "../../server/server.ts";
import { denoFiles } from "../../server/storage/host_files.ts";
import { flawOfHostName } from "../../server/storage/paths.ts";
import { Client, until } from "../support/client.ts";
import { boot, imageWith, namesOn } from "../support/kernel.ts";
import { itOnUnix } from "../support/platform.ts";
import { temporaryFolder, threados } from "../support/process.ts";
import { namesAfterCrash, stoppedAfterEach } from "../support/server.ts";
import { windowsFiles } from "../support/windows_files.ts";

describe("under the rules of Windows", () => {
  const startWith = stoppedAfterEach();

  async function start() {
    const windows = windowsFiles();
    const server = await startWith({ files: windows.files });
    return { ...windows, server, operator: await server.operator() };
  }

  it("a room that is in use can be deleted", async () => {
    const { server, operator } = await start();
    const [link] = (await operator.out("room new lab")).match(/http\S+/);
    await (await Client.connect(link)).out("touch f; snapshot save s");
    await operator.out("room delete lab -y");
    expect(readdirSync(`${server.disk}.rooms`)).toEqual([]);
  });

  const HELD = [
    "DISK",
    "DISK.tmp",
    "DISK.journal",
    "DISK.journal.tmp",
    "DISK.keys.json",
    "auto-1-format.disk.tmp",
  ];
  for (const name of HELD) {
    it(`nobody notices a scanner that holds ${name} for a moment`, async () => {
      const { server, operator, hold, refusals } = await start();
      hold(name, 2);
      await operator.out("touch old; format 8 -y; sharing exclusive; touch new; sync");
      expect(refusals).toEqual([name, name]);
      expect(namesOn(Deno.readFileSync(server.disk))).toEqual(["new"]);
    });
  }

  it("writes go on while DISK is held for long, and reach it afterwards", async () => {
    const { server, operator, hold } = await start();
    hold("DISK");
    expect((await operator.run("touch a; sync")).stderr).toMatch(/journal has every change.*another process/);
    await operator.out("touch b");
    expect(await namesAfterCrash(server.disk)).toEqual(["a", "b"]);
    hold("DISK", 0);
    await until(() => namesOn(Deno.readFileSync(server.disk)).length === 2);
  });

  it("a server that stops while DISK is held keeps its journal", async () => {
    const { server, operator, hold } = await start();
    hold("DISK");
    await operator.out("touch a");
    await server.restart(() => hold("DISK", 0));
    expect(await (await server.connect()).out("ls")).toBe("a\n");
  });

  it("a disk that is copied over DISK while it is held is not replaced afterwards", async () => {
    const { server, operator, hold, refusals } = await start();
    hold("DISK");
    await operator.out("touch ours");
    await until(() => refusals.length > 0);
    Deno.writeFileSync(server.disk, await imageWith("theirs"));
    hold("DISK", 0);
    expect((await operator.next(({ type }) => type === "notice")).text).toContain("copied over");
    expect(namesOn(Deno.readFileSync(server.disk))).toEqual(["theirs"]);
  });

  it("a write that cannot be saved is refused, and the room comes back by itself", async () => {
    const { server, operator, hold } = await start();
    hold("DISK.journal");
    await operator.run("touch a; sync");
    expect((await operator.run("touch lost")).stderr).toMatch(/read-only for now.*another process/);
    hold("DISK.journal", 0);
    await operator.next(({ text }) => text?.includes("no longer read-only"));
    await operator.out("touch b");
    expect(await namesAfterCrash(server.disk)).toEqual(["a", "b"]);
  });

  it("rooms and snapshots may have the names of devices", async () => {
    const { server, operator } = await start();
    const [link] = (await operator.out("room new con")).match(/http\S+/);
    const inside = await Client.connect(link);
    await inside.out("touch f; snapshot save NUL; snapshot save aux.1; rm f; snapshot restore NUL -y");
    expect(await inside.out("ls")).toBe("f\n");
    expect(await inside.out("snapshot list")).toMatch(/^aux\.1 /m);
    expect(await operator.out("room list")).toMatch(/^con /m);
    expect((await fetch(`${server.url}r/prn/`, { method: "HEAD" })).status).toBe(404);
    await operator.out("room delete con -y");
  });

  itOnUnix("a room and a snapshot that Unix stored under such a name still open", async () => {
    const server = await startWith();
    const folder = `${server.disk}.rooms/con/DISK.snapshots/v1`;
    await Deno.mkdir(folder, { recursive: true });
    await Deno.writeFile(`${folder}/nul.disk`, await imageWith("old"));
    const inside = await Client.connect(server.operatorLink.replace("#", "r/con/#"));
    expect(await inside.out("snapshot restore nul -y; ls")).toBe("old\n");
  });
});

describe("a stored name as a host's file name", () => {
  const folder = stoppedAfterEach(temporaryFolder);

  for (const name of ["..\\..\\x", "a:b", "nul", "COM1.txt", "why?", "notes.", "notes "]) {
    it(`${JSON.stringify(name)} is refused on Windows alone`, () => {
      expect(flawOfHostName(name, "windows")).toContain("Windows");
      expect(flawOfHostName(name, "linux")).toBeUndefined();
    });
  }

  it("may only begin as a device's name does", () => {
    expect(flawOfHostName("console.txt", "windows")).toBeUndefined();
  });

  it("is refused by get where it means a folder, and a FILE can be given instead", async () => {
    const { dir, disk, names } = await folder();
    const { sys, kernel } = boot();
    await sys.put("..", "x");
    await Deno.writeFile(disk, kernel.image);
    expect((await threados(["get", "DISK", ".."], { cwd: dir })).stderr).toContain("add a FILE");
    await threados(["get", "DISK", "..", "dots"], { cwd: dir });
    expect(names()).toEqual(["DISK", "dots"]);
  });

  it("never replaces the image under another of its names", async () => {
    const { dir, disk } = await folder();
    await Deno.writeFile(disk, await imageWith("alias"));
    await Deno.link(disk, `${dir}/alias`);
    expect((await threados(["get", "DISK", "alias", "-f"], { cwd: dir })).stderr).toContain(
      "the image itself",
    );
  });
});

describe("a network share", () => {
  const folder = stoppedAfterEach(temporaryFolder);

  // Deno guards /proc as it guards \\server\share.
  itOnUnix("that Deno refuses is named as the cause, without a stack trace", async () => {
    for (
      const args of [["serve", "--port", "0", "--disk", "/proc/share/DISK"], ["mkfs", "/proc/share/DISK"]]
    ) {
      const { code, stderr } = await threados(args);
      expect(stderr).toMatch(/^threados: .*network paths, mapped drives.*local drive.*\n$/);
      expect(code).toBe(1);
    }
  });

  it("that cannot flush is named as the cause, and no disk is made", async () => {
    const { disk, names } = await folder();
    const flush = () => Promise.reject(new Error("Operation not supported (os error 45)"));
    const files = { ...denoFiles, create: async (path) => ({ ...await denoFiles.create(path), flush }) };
    const error = await startServer({ port: 0, disk, files }).catch((error) => error);
    expect(isHostError(error) && explain(error)).toMatch(/cannot flush a file.*local drive/);
    expect(names()).toEqual([]);
  });
});
