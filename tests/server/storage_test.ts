import { describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { Kernel, readFile } from "../../core/mod.ts";
import { denoFiles } from "../../server/storage/host_files.ts";
import { bootStored } from "../../server/storage/machine.ts";
import { recover } from "../../server/storage/recovery.ts";
import { Client, until } from "../support/client.ts";
import { FailingFiles } from "../support/failing_files.ts";
import { blocksTakenOn, bytes, imageWith, namesOn, requireClean, text } from "../support/kernel.ts";
import { itOnUnix } from "../support/platform.ts";
import { serveProcess, temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

/** The real files, but `control.before[operation]` runs ahead of each append or flush. */
function controlledFiles() {
  const before: any = {};
  async function create(path, mode) {
    const file = await denoFiles.create(path, mode);
    const guarded = (operation) => async (bytes) => (await before[operation]?.(path), file[operation](bytes));
    return { ...file, append: guarded("append"), flush: guarded("flush") };
  }
  return { before, files: { ...denoFiles, create } };
}

describe("the store", () => {
  const start = stoppedAfterEach();

  it("lets no reply, read or broadcast out before the flush", async () => {
    const { before, files } = controlledFiles();
    const server = await start({ files });
    const [writer, reader] = [await server.connect(), await server.connect()];
    const [flushing, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    before.flush = () => (flushing.resolve(), gate.promise);
    const written = writer.run("echo secret > f");
    await flushing.promise;
    const read = reader.run("cat f");
    // A malformed frame is answered at once, so everything sent before it has been handled.
    for (const client of [writer, reader, reader]) await client.ask("{", "error");
    expect(
      [...writer.messages, ...reader.messages].filter(({ type }) => !["welcome", "error"].includes(type)),
    ).toEqual([]);
    gate.resolve();
    expect((await written).status).toBe(0);
    expect((await read).stdout).toBe("secret\n");
  });

  it("answers calls while a checkpoint is being written", async () => {
    const { before, files } = controlledFiles();
    const server = await start({ files });
    const client = await server.connect();
    const [stuck, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    before.flush = (path) => path.endsWith("DISK.tmp") && (stuck.resolve(), gate.promise);
    await client.out("touch early");
    await stuck.promise;
    await client.out("touch late");
    gate.resolve();
    await until(() => namesOn(Deno.readFileSync(server.disk)).length === 2);
    expect(namesOn(Deno.readFileSync(server.disk))).toEqual(["early", "late"]);
  });

  it("takes back a dup and a dup2 that came after a failed write", async () => {
    const { before, files } = controlledFiles();
    const server = await start({ files });
    const client = await server.connect();
    await client.out("open f w+; open g w; dup 4");
    const descriptors = await client.out("lsof");
    const gate = Promise.withResolvers<void>();
    before.append = () => gate.promise;
    const running = client.run("write 3 lost; dup 3; dup2 3 5; sleep 60");
    await until(() => server.rooms.loaded()[0].kernel.threads.all().some(({ waiting }) => waiting));
    gate.reject(new Error("No space left on device"));
    await running;
    expect(await client.out("lsof")).toBe(descriptors);
    delete before.append;
  });

  for (const line of ["echo x > f", "{ echo x; sleep 60; } > f 2>&1", "echo x | { cat; sleep 60; } > f"]) {
    it(`leaves the user their terminal when the commit of ${line} fails`, async () => {
      const { before, files } = controlledFiles();
      const server = await start({ files });
      const client = await server.connect();
      const [{ kernel }] = server.rooms.loaded();
      before.append = async () => {
        await until(() => kernel.fs.find("f")?.length);
        throw new Error("No space left on device");
      };
      expect(await client.run(line)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("No space"),
      });
      expect(await client.run("ls; echo out; echo err >&2")).toMatchObject({
        stdout: "out\n",
        stderr: "err\n",
      });
      expect(kernel.threads.all().map(({ fds }) => fds.rows())).toEqual([[]]);
      delete before.append;
    });
  }

  for (const operation of ["append", "flush"]) {
    it(`acknowledges nothing when a ${operation} fails, turns read-only and says why`, async () => {
      const { before, files } = controlledFiles();
      const server = await start({ files });
      const [writer, other] = [await server.connect(), await server.connect()];
      await writer.out("open f w+; write 3 kept");
      await until(() => other.changes.length === 2);
      before[operation] = () => Promise.reject(new Error("No space left on device"));

      const failed = await writer.call("write", { fd: 3, data: btoa("lost") });
      expect(failed).toMatchObject({
        value: -1,
        error: { code: "EIO", message: expect.stringContaining("No space") },
      });
      expect((await other.next(({ type }) => type === "notice")).text).toContain("No space");
      expect((await writer.run("write 3 more")).stderr).toMatch(/read-only.*No space.*EROFS/);
      expect(await writer.out("fsize 3")).toBe("4\n");
      expect(await other.out("cat f")).toBe("kept");
      expect(other.changes.length).toBe(2);

      await server.restart(() => delete before[operation]);
      expect(await (await server.connect()).out("cat f; touch g")).toBe("kept");
    });
  }

  it("never tries again after a failed flush", async () => {
    const { before, files } = controlledFiles();
    const server = await start({ files });
    const client = await server.connect();
    before.flush = () => (delete before.flush, Promise.reject(new Error("Input/output error")));
    await client.run("touch lost");
    await (server.rooms.loaded()[0].storage as any).store.checkpoint();
    expect((await client.run("touch f")).stderr).toContain("read-only until a restart");
  });

  it("erases nothing if the snapshot before it cannot be saved", async () => {
    const server = await start();
    const operator = await server.operator();
    await operator.out("echo kept > f");
    await Deno.writeTextFile(`${server.disk}.snapshots`, "a file where the folder should be");
    expect((await operator.run("format 8 -y")).status).toBe(1);
    await server.restart();
    expect(await (await server.connect()).out("cat f")).toBe("kept\n");
  });

  it("keeps the journal bounded without any timer", async () => {
    const files: any = new FailingFiles();
    const { kernel, store } = await bootStored("/DISK", { files });
    const sys = kernel.spawn();
    let largest = 0;
    for (let i = 0; i < 100; i++) {
      await sys.put("f", bytes(130_000, i));
      await new Promise((resolve) => store.whenDurable(resolve));
      largest = Math.max(largest, (await files.stat("/DISK.journal")).size);
    }
    await store.close();
    expect(largest).toBeLessThan(10_000_000); // 13 MB were written
  });

  it("keeps both disks when another is copied over ours while we run", async () => {
    const server = await start();
    const client = await server.connect();
    await client.out("touch ours");
    const theirs = await imageWith("theirs");
    await Deno.writeFile(server.disk, theirs);
    expect((await client.next(({ type }) => type === "notice")).text).toContain("copied over");
    await server.restart();
    const names = [...Deno.readDirSync(server.dir)].map(({ name }) => name);
    expect(Deno.readFileSync(server.disk)).toEqual(theirs);
    expect(namesOn(Deno.readFileSync(join(server.dir, names.find((name) => name.includes("displaced"))))))
      .toEqual(["ours"]);
    expect(await (await server.connect()).out("ls")).toBe("theirs\n");
  });

  /** What is given to `next` runs just before the server next makes that operation on the disk file. */
  async function startWithMeddler(operation) {
    const actions = [];
    async function meddled(from, to) {
      if ([from, to].some((path) => path.endsWith("DISK"))) await actions.shift()?.();
      return denoFiles[operation](from, to);
    }
    const server = await start({ files: { ...denoFiles, [operation]: meddled } });
    return { server, client: await server.connect(), next: (action) => actions.push(action) };
  }

  const LATE_COPIES = [
    { how: "written into the file", before: "rename", copy: (disk, image) => Deno.writeFile(disk, image) },
    {
      how: "moved over the file",
      before: "link",
      copy: (disk, image) => Deno.writeFile(`${disk}~`, image).then(() => Deno.rename(`${disk}~`, disk)),
    },
  ];
  for (const { how, before, copy } of LATE_COPIES) {
    it(`keeps both disks when another is ${how} after a checkpoint's last look`, async () => {
      const { server, client, next } = await startWithMeddler(before);
      const theirs = await imageWith("theirs");
      next(() => copy(server.disk, theirs));
      expect((await client.run("touch ours; sync")).stderr).toContain("copied over");
      await server.restart();
      expect(Deno.readFileSync(server.disk)).toEqual(theirs);
      const { name } = [...Deno.readDirSync(server.dir)].find(({ name }) => name.includes("displaced"));
      expect(namesOn(Deno.readFileSync(join(server.dir, name)))).toEqual(["ours"]);
    });
  }

  itOnUnix("lets a copy that has only begun at a checkpoint's rename end in the disk file", async () => {
    const { server, client, next } = await startWithMeddler("rename");
    const theirs = await imageWith("theirs");
    let file;
    next(async () => file = await Deno.create(server.disk));
    await client.run("touch ours; sync");
    await new Blob([theirs as BlobPart]).stream().pipeTo(file.writable);
    await server.restart();
    expect(await (await server.connect()).out("ls")).toBe("theirs\n");
  });

  it("makes checkpoints on a host that has no hard links", async () => {
    const server = await start({
      files: { ...denoFiles, link: () => Promise.reject(new Error("no links")) },
    });
    await (await server.connect()).out("touch a; sync");
    expect(namesOn(Deno.readFileSync(server.disk))).toEqual(["a"]);
  });

  it("takes a disk file that was only touched, or removed, for its own", async () => {
    const server = await start();
    const client = await server.connect();
    await Deno.utime(server.disk, 1, 1);
    await client.out("touch a; sync");
    await Deno.remove(server.disk);
    await client.out("sync");
    expect(namesOn(Deno.readFileSync(server.disk))).toEqual(["a"]);
  });
});

describe("a full disk that has room again", () => {
  const start = stoppedAfterEach();

  /** `failOnce` runs an action whose commit fails, and waits until the room can be written again. */
  async function scene() {
    const { before, files } = controlledFiles();
    const server = await start({ files });
    const [operator, member] = [await server.operator(), await server.connect()];
    async function failOnce(action, hasRun = () => true) {
      await operator.out("sync");
      before.append = async () => {
        delete before.append;
        await member.ask("{", "error"); // by its answer, all that the member sent has arrived
        await until(hasRun); // on a busy machine, a call may still be waiting for its turn
        throw new Error("No space left on device");
      };
      const [result] = await Promise.all([
        action(),
        operator.next(({ text }) => text?.includes("no longer read-only")),
      ]);
      return result;
    }
    return { server, operator, member, failOnce };
  }

  for (const copying of ["cp original copy", "cat original > copy", "cat original | cat > copy"]) {
    it(`takes writes, but not those of a line whose ${copying} was undone`, async () => {
      const { operator, member, failOnce } = await scene();
      await member.out("echo only > original");
      expect(await failOnce(() => member.run(`${copying} && sleep 3 && rm original`)))
        .toMatchObject({ status: 1, stderr: expect.stringContaining("No space") });
      expect(await operator.out("touch kept; ls")).toBe("kept\noriginal\n");
    });
  }

  it("has the descriptors as they were before the calls that failed", async () => {
    const { server, member, failOnce } = await scene();
    await member.out("echo 0123456789 > f; open f w+; seek 3 2");
    const [{ kernel }] = server.rooms.loaded();
    const hasOpened = () => kernel.fs.fileTable.entries().length === 2;
    const results = await failOnce(() =>
      Promise.all([
        member.call("write", { fd: 3, data: btoa("ab") }),
        member.call("read", { fd: 3, length: 1 }),
        member.call("open", { name: "f", mode: "r" }),
      ]), hasOpened);
    expect(results.map(({ value }) => value)).toEqual([-1, -1, -1]);
    expect(await member.out("write 3 ab; cat f; open f r")).toBe("2\n01ab456789\n4\n");
  });

  it("lets those who only waited meanwhile succeed", async () => {
    const { server, operator, member, failOnce } = await scene();
    const follower = await server.connect();
    await operator.out("echo one > log; touch held; open held r");
    follower.send({ type: "command", id: 1, line: "tail -f log" });
    await follower.next(({ stdout }) => stdout === "one\n");
    await operator.out("sharing exclusive");
    const opened = member.call("open", { name: "held", mode: "w" });
    await until(async () => /waits in open/.test(await operator.out("ps")));
    const body = new TransformStream();
    const upload = fetch(`${server.url}file?name=up`, { method: "PUT", body: body.readable });
    const writer = body.writable.getWriter();
    await server.hasAdmitted(() => writer.write(bytes(5)));

    await failOnce(() => operator.run("touch lost"));
    await operator.out("close 3; sharing unix; echo two >> log");
    writer.close();
    expect((await opened).value).toBe(3);
    expect(await (await upload).json()).toEqual({ name: "up", size: 5 });
    await follower.next(({ stdout }) => stdout === "two\n");
  });
});

describe("a file that is deleted while it is open", () => {
  const start = stoppedAfterEach();
  const serve = stoppedAfterEach(serveProcess);
  const folder = stoppedAfterEach(temporaryFolder);
  const takenAfterCrash = async (disk) => blocksTakenOn((await recover(disk, denoFiles)).image);

  async function holderOn({ operatorLink }, disk) {
    const client = await Client.connect(operatorLink);
    await client.out("rules linux; yes | head -c 7000 > f; open f r; rm f");
    expect(await takenAfterCrash(disk)).toBe(15);
    return client;
  }

  it("has its blocks freed by the start after a kill", async () => {
    const { disk } = await folder();
    const server = await serve(["--disk", disk]);
    await holderOn(server, disk);
    await server.signal("SIGKILL");
    const client = await Client.connect((await serve(["--disk", disk])).joinLink);
    expect(await client.out("fsck")).toMatch(/^clean/);
    expect(await takenAfterCrash(disk)).toBe(0);
  });

  it("has them free in the DISK file after a normal stop", async () => {
    const server = await start();
    await holderOn(server, server.disk);
    await server.restart(() => {
      requireClean(Deno.readFileSync(server.disk));
      expect(blocksTakenOn(Deno.readFileSync(server.disk))).toBe(0);
    });
  });

  it("has them freed durably when its holder's connection stays lost", async () => {
    const server = await start({ limits: { awayMs: 1 } });
    await (await holderOn(server, server.disk)).drop();
    await until(async () => await takenAfterCrash(server.disk) === 0);
  });
});

describe("the server process", () => {
  const serve = stoppedAfterEach(serveProcess);
  const folder = stoppedAfterEach(temporaryFolder);

  it("loses nothing that it acknowledged when it is killed amid appends", async () => {
    const { disk } = await folder();
    const server = await serve(["--disk", disk]);
    const acknowledged = [0, 0, 0, 0];
    const appending = acknowledged.map(async (_, who) => {
      const client = await Client.connect(server.joinLink);
      await client.call("open", { name: `log${who % 2}`, mode: "a" });
      for (let n = 1; n < 9000; n++) {
        if ((await client.call("write", { fd: 3, data: btoa(`${who}:${n} `) })).value > 0) {
          acknowledged[who] = n;
        }
      }
    }).map((writer) => writer.catch(() => {}));
    await until(() => acknowledged.every((count) => count > 150));
    await server.signal("SIGKILL");
    await Promise.all(appending);

    const client = await Client.connect((await serve(["--disk", disk])).joinLink);
    const words = (await client.out("cat log0 log1")).split(" ");
    acknowledged.forEach((count, who) => {
      const own = words.filter((word) => word.startsWith(`${who}:`));
      expect(own.slice(0, count)).toEqual(Array.from({ length: count }, (_, i) => `${who}:${i + 1}`));
    });
    requireClean(Deno.readFileSync(disk));
  });

  for (const signal of ["SIGINT", "SIGTERM"]) {
    itOnUnix(`closes the sockets and writes the image on ${signal}, also when it comes twice`, async () => {
      const { disk, names } = await folder();
      const server = await serve(["--disk", disk]);
      const client = await Client.connect(server.joinLink);
      await client.out("open notes w; write 3 hello; sleep 99 &");
      server.signal(signal);
      expect(await server.signal(signal)).toBe(0);
      expect((await client.closed).code).toBe(1001);
      expect(text(await readFile(Kernel.boot({ image: Deno.readFileSync(disk) }).spawn(), "notes"))).toBe(
        "hello",
      );
      expect(names()).toEqual(["DISK", "DISK.keys.json"]);
    });
  }

  itOnUnix("refuses a second server on the same disk, also through a link", async () => {
    const { disk } = await folder();
    await serve(["--disk", disk]);
    await Deno.symlink(disk, `${disk}-link`);
    for (const path of [disk, `${disk}-link`]) {
      const { code, stderr } = await threados(["serve", "--port", "0", "--disk", path]);
      expect(code).toBe(1);
      expect(stderr).toContain("is in use");
    }
  });

  it("sets a journal aside when another disk was copied in while it was down", async () => {
    const { disk, names } = await folder();
    const server = await serve(["--disk", disk]);
    await (await Client.connect(server.joinLink)).out("touch ours");
    await server.signal("SIGKILL");
    const journal = Deno.readFileSync(`${disk}.journal`);
    await Deno.writeFile(disk, await imageWith("theirs"));
    expect(await (await Client.connect((await serve(["--disk", disk])).joinLink)).out("ls")).toBe("theirs\n");
    expect(Deno.readFileSync(join(disk, "..", names().find((name) => name.includes("set-aside"))))).toEqual(
      journal,
    );
  });

  it("does not start on a file that is no disk, or beside a newer journal, and touches neither", async () => {
    const { disk, names } = await folder();
    await Deno.writeTextFile(disk, "My thesis. ".repeat(999));
    expect((await threados(["serve", "--port", "0", "--disk", disk])).stderr).toContain(
      "not a ThreadOS disk",
    );
    expect(Deno.readTextFileSync(disk)).toBe("My thesis. ".repeat(999));
    expect(names()).toEqual(["DISK"]);
    await Deno.writeFile(disk, await imageWith("f"));
    await Deno.writeTextFile(`${disk}.journal`, "ThreadOS journal\0\0\0\x02");
    expect((await threados(["serve", "--port", "0", "--disk", disk])).stderr).toContain(
      "needs a newer ThreadOS",
    );
    expect(names()).toEqual(["DISK", "DISK.journal"]);
  });

  itOnUnix(
    "keeps its keys across restarts, for the owner alone, and logs them only in the links",
    async () => {
      const { disk } = await folder();
      const first = await serve(["--disk", disk]);
      const key = new URL(first.operatorLink).hash.slice("#key=".length);
      await (await Client.connect(first.operatorLink)).out("room new lab");
      await first.signal("SIGTERM");
      expect(first.output.match(/[\da-f]{32}/g)).toEqual([key]);
      expect(Deno.statSync(`${disk}.keys.json`).mode & 0o777).toBe(0o600);
      expect((await serve(["--disk", disk])).operatorLink).toContain(key);
      const env = { THREADOS_OPERATOR_KEY: "top secret", THREADOS_JOIN_KEY: "class" };
      const fixed = await serve(["--disk", `${disk}2`], { env });
      expect([fixed.operatorLink, fixed.joinLink].map((link) => new URL(link).hash)).toEqual([
        "#key=top%20secret",
        "#key=class",
      ]);
      expect((await Client.connect(fixed.operatorLink)).welcome.role).toBe("operator");
    },
  );
});
