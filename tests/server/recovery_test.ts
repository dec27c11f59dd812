// Files beside the disk that are damaged, deleted or left over.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { concat } from "../../core/base/bytes.ts";
import { blocksRecord, journalHeader } from "../../core/disk/journal.ts";
import { nameOfImage } from "../../server/storage/recovery.ts";
import { Client, until } from "../support/client.ts";
import { boot, namesOn } from "../support/kernel.ts";
import { describeOnUnix, itOnUnix } from "../support/platform.ts";
import { serveProcess, temporaryFolder, threados } from "../support/process.ts";
import { namesAfterCrash, stoppedAfterEach } from "../support/server.ts";

/** What a killed server leaves after eleven files were made: an empty disk, and a record for each. */
async function crashedDisk() {
  const { sys, kernel } = boot();
  const image = kernel.image.slice();
  const parts = [journalHeader(await nameOfImage(image))];
  kernel.steps.listen(({ writes }) =>
    parts.push(blocksRecord(kernel.image, new Set(writes.map(({ block }) => block))))
  );
  for (let i = 1; i <= 11; i++) await sys.put(`f${i}`, "x");
  return { image, journal: concat(parts), startOf: (record) => concat(parts.slice(0, record)).length };
}

describe("a journal", () => {
  const start = stoppedAfterEach();
  const folder = stoppedAfterEach(temporaryFolder);

  async function startWith(spoil) {
    const crashed = await crashedDisk();
    const journal = spoil(crashed) ?? crashed.journal;
    const server = await start({ image: crashed.image });
    await server.restart(() => Deno.writeFile(`${server.disk}.journal`, journal));
    const client = await server.connect();
    const kept = (word) =>
      readdirSync(server.dir).filter((name) => name.includes(word))
        .map((name) => Deno.readFileSync(join(server.dir, name)));
    const files = Number(await client.out("ls | wc -l"));
    return { journal, kept, files, notice: client.messages.find(({ type }) => type === "notice")?.text };
  }

  const DAMAGE = {
    "the first record's bytes": { at: (startOf) => startOf(1) + 99, files: 0, intact: 10 },
    "a record's length": { at: (startOf) => startOf(4) + 8, files: 3, intact: 7 },
    "the image's name": { at: () => 40, files: 0, intact: 11 },
    "the header": { at: () => 2, files: 0, intact: 11 },
  };
  for (const [place, { at, files, intact }] of Object.entries(DAMAGE)) {
    it(`with a flipped bit in ${place} is kept, with what is intact, and users are told`, async () => {
      const found = await startWith(({ journal, startOf }) => void (journal[at(startOf)] ^= 1));
      expect(found.files).toBe(files);
      expect(found.notice).toMatch(
        new RegExp(`damaged.* ${intact} intact records.* as DISK.journal.damaged-`),
      );
      expect(found.kept("damaged")).toEqual([found.journal]);
      expect(namesOn(found.kept("salvaged")[0])).toContain("f11");
    });
  }

  for (const offset of [9, 99]) {
    it(`with a flipped bit at byte ${offset} of its last record is kept too`, async () => {
      const found = await startWith(({ journal, startOf }) => void (journal[startOf(11) + offset] ^= 1));
      expect(found).toMatchObject({ files: 10, notice: expect.stringContaining("damaged at its end") });
      expect(found.kept("damaged")).toEqual([found.journal]);
    });
  }

  const ENDS = {
    "zeros over its last records": ({ journal }) => journal.fill(0, -9000),
    "zeros from the start of a record on": ({ journal, startOf }) => journal.fill(0, startOf(9)),
    "a bad record before a torn one": ({ journal, startOf }) => {
      journal[startOf(10) + 99] ^= 1;
      return journal.subarray(0, -100);
    },
  };
  for (const [damage, spoil] of Object.entries(ENDS)) {
    it(`with ${damage} is kept too`, async () => {
      const found = await startWith(spoil);
      expect(found.notice).toContain("damaged at its end");
      expect(found.kept("damaged")).toEqual([found.journal]);
    });
  }

  it("that is damaged is mentioned also after its room was unloaded in between", async () => {
    const [server, { image, journal }] = [await start({ limits: { idleRoomMs: 50 } }), await crashedDisk()];
    const [, link] = (await (await server.operator()).out("room new lab")).match(/link: (\S+)/);
    journal[200] ^= 1;
    await Deno.writeFile(`${server.disk}.rooms/lab/DISK`, image);
    await Deno.writeFile(`${server.disk}.rooms/lab/DISK.journal`, journal);
    await (await fetch(`${server.url}r/lab/ready`)).text();
    await until(() => server.rooms.loaded().length === 1);
    const client = await Client.connect(link);
    await client.out("ls");
    expect(client.messages.find(({ type }) => type === "notice")?.text).toContain("the journal is damaged");
  });

  it("whose last record is cut short is no cause for alarm", async () => {
    const found = await startWith(({ journal }) => journal.subarray(0, -100));
    expect(found).toMatchObject({ files: 10, notice: undefined });
    expect(found.kept("damaged")).toEqual([]);
  });

  it("that is damaged is mentioned by the tools that only read", async () => {
    const [{ disk }, { image, journal }] = [await folder(), await crashedDisk()];
    journal[200] ^= 1;
    await Deno.writeFile(disk, image);
    await Deno.writeFile(`${disk}.journal`, journal);
    expect((await threados(["ls", disk])).stderr).toContain("the journal is damaged");
  });

  const MISHAPS = {
    deleted: Deno.removeSync,
    emptied: Deno.truncateSync,
    moved: (path) => Deno.renameSync(path, `${path}-old`),
  };
  for (const [mishap, befall] of Object.entries(MISHAPS)) {
    (mishap === "emptied" ? itOnUnix : it)(
      `that is ${mishap} is written again before the next write is answered`,
      async () => {
        const server = await start();
        const client = await server.connect();
        await client.out("touch before");
        befall(`${server.disk}.journal`);
        await client.out("touch after");
        expect(await namesAfterCrash(server.disk)).toEqual(["before", "after"]);
      },
    );
  }

  it("that is deleted under an idle room comes back", async () => {
    const server = await start();
    await Deno.remove(`${server.disk}.journal`);
    await until(() => existsSync(`${server.disk}.journal`));
    await (await server.connect()).out("touch f");
    expect(await namesAfterCrash(server.disk)).toEqual(["f"]);
  });
});

describeOnUnix("a lock file that is deleted", () => {
  const start = stoppedAfterEach();

  it("is made again, so that a second server is still refused", async () => {
    const server = await start();
    await Deno.remove(`${server.disk}.lock`);
    await until(() => existsSync(`${server.disk}.lock`));
    expect((await threados(["serve", "--port", "0", "--disk", server.disk])).stderr).toContain("is in use");
  });

  it("and taken by another makes the first server keep its disk apart", async () => {
    const server = await start();
    const client = await server.connect();
    await client.out("touch ours");
    Deno.removeSync(`${server.disk}.lock`);
    using lock = Deno.openSync(`${server.disk}.lock`, { create: true, write: true });
    lock.lockSync(true);
    expect((await client.next(({ type }) => type === "notice")).text).toContain("another ThreadOS has taken");
    const kept = await until(() => readdirSync(server.dir).find((name) => /displaced.*Z$/.test(name)));
    expect(namesOn(Deno.readFileSync(join(server.dir, kept)))).toEqual(["ours"]);
  });
});

describe("a data folder", () => {
  const start = stoppedAfterEach();
  const serve = stoppedAfterEach(serveProcess);
  const folder = stoppedAfterEach(temporaryFolder);

  it("is cleared of what a kill left, and of nothing else", async () => {
    const server = await start();
    await (await server.operator()).out("room new lab");
    const leftovers = [
      ...["tmp", "replaced.tmp", "journal.tmp", "keys.json.tmp", `keys.json.${crypto.randomUUID()}.tmp`].map((
        end,
      ) => `DISK.${end}`),
      "DISK.snapshots/v1/a.disk.tmp",
      "DISK.rooms/.new-1/DISK.keys.json",
      "DISK.rooms/.deleted-1/DISK",
      "DISK.rooms/lab/DISK.tmp",
    ].map((name) => join(server.dir, name));
    const others = ["thesis.tmp", "DISK.mine.tmp", "DISK2.tmp"].map((name) => join(server.dir, name));
    await server.restart(async () => {
      for (const path of [...leftovers, ...others]) {
        await Deno.mkdir(dirname(path), { recursive: true });
        await Deno.writeTextFile(path, "x");
      }
    });
    await until(() => !leftovers.some(existsSync));
    expect(readdirSync(`${server.disk}.rooms`)).toEqual(["lab"]);
    expect(others.filter(existsSync)).toEqual(others);
  });

  itOnUnix("is cleared also behind a room that cannot be read", async () => {
    const server = await start();
    await (await server.operator()).out("room new lab");
    await server.restart(async () => {
      await Deno.symlink("circle", `${server.disk}.rooms/circle`);
      await Deno.writeTextFile(`${server.disk}.rooms/lab/DISK.tmp`, "x");
    });
    await until(() => readdirSync(`${server.disk}.rooms/lab`).length === 1);
    expect(readdirSync(`${server.disk}.rooms/lab`)).toEqual(["DISK.keys.json"]);
  });

  itOnUnix("that is deleted under the server comes back, with the disk and the keys", async () => {
    const server = await start();
    const client = await server.connect();
    await client.out("touch before; sync");
    Deno.removeSync(server.dir, { recursive: true });
    await client.out("touch after; sync");
    await server.restart();
    expect(await (await server.operator()).out("ls")).toBe("after\nbefore\n");
  });

  itOnUnix("gives nobody the name of a room in use whose folder is deleted", async () => {
    const server = await start();
    const operator = await server.operator();
    const [, link] = (await operator.out("room new lab")).match(/link: (\S+)/);
    const inside = await Client.connect(link);
    Deno.removeSync(`${server.disk}.rooms/lab`, { recursive: true });
    expect((await operator.run("room new lab")).stderr).toContain("already a room");
    await operator.out("room delete lab -y");
    expect((await inside.closed).code).toBe(4000);
    expect(readdirSync(`${server.disk}.rooms`)).toEqual([]);
  });

  itOnUnix("with strange entries shows a room's operator no path, and its other snapshots", async () => {
    const server = await start();
    const operator = await server.operator();
    await operator.out("snapshot save good");
    await Deno.mkdir(`${server.disk}.snapshots/v1/odd.disk`);
    expect(await operator.out("snapshot list")).toMatch(/^odd .* cannot be read$/m);
    await operator.out("snapshot delete good");
    await Deno.remove(`${server.disk}.keys.json`);
    await Deno.symlink(join(server.dir, "unplugged/keys"), `${server.disk}.keys.json`);
    const { stderr, status } = await operator.run("room readonly on");
    expect(status).toBe(1);
    expect(stderr).not.toContain(server.dir);
  });

  itOnUnix("keeps a link to a disk that does not exist yet, and makes the disk where it leads", async () => {
    const { dir, disk } = await folder();
    await Deno.mkdir(join(dir, "elsewhere"));
    await Deno.symlink("elsewhere/real", disk);
    await (await Client.connect((await serve(["--disk", disk])).joinLink)).out("touch f; sync");
    expect(Deno.lstatSync(disk).isSymlink).toBe(true);
    expect(namesOn(Deno.readFileSync(join(dir, "elsewhere/real")))).toEqual(["f"]);
  });

  itOnUnix("is not started on a link into a folder that is missing", async () => {
    const { disk, names } = await folder();
    await Deno.symlink("unplugged/DISK", disk);
    expect((await threados(["serve", "--port", "0", "--disk", disk])).stderr).toMatch(
      /is a link to.*not exist/,
    );
    expect(names()).toEqual(["DISK"]);
  });

  for (const file of ["DISK", "DISK.keys.json"]) {
    it(`with a room whose ${file} is damaged tells the log, once, and visitors no path`, async () => {
      const { dir, disk } = await folder();
      const server = await serve(["--disk", disk]);
      await (await Client.connect(server.operatorLink)).out("room new lab");
      await Deno.writeTextFile(join(`${disk}.rooms`, "lab", file), "My thesis. ".repeat(999));
      for (const path of ["file?name=f", "ready", "role"]) {
        expect(await (await fetch(`${server.joinLink}r/lab/${path}`)).json())
          .toEqual({ code: "EIO", message: "the server cannot open this room's files; its log says why" });
      }
      await server.stop();
      expect(server.output.match(/room lab cannot be opened: .*/g)).toEqual([expect.stringContaining(dir)]);
    });
  }
});
