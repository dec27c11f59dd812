// Rooms, roles and snapshots.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Client, credentialsOf, until } from "../support/client.ts";
import { boot, imageWith } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

const linksIn = (text) =>
  Object.fromEntries(
    [...text.matchAll(/(\w+) link: (\S+)/g)].map(([, role, link]) => [role.toLowerCase(), link]),
  );

const newRoom = async (client, name) => linksIn(await client.out(`room new ${name}`));

describe("rooms", () => {
  const start = stoppedAfterEach();

  it("have as many inodes as the server gives new disks, and say what to do when none is left", async () => {
    const member = await (await start({ inodes: 3 })).connect();
    for (const client of [member, await Client.connect((await newRoom(member, "red")).join)]) {
      expect((await client.run("touch a b c")).stderr).toMatch(/"c".*2 files.*operator to type format 12/);
    }
  });

  it("have their own disk, threads and keys, and last across a restart", async () => {
    const server = await start();
    const member = await server.connect();
    const [red, blue] = [await newRoom(member, "red"), await newRoom(member, "blue")];
    const owner = await Client.connect(red.operator);
    expect(owner.welcome).toMatchObject({ tid: 1, role: "operator", room: "red" });
    await owner.out("echo ours > f");
    expect(await member.out("ls")).toBe("");
    expect(member.changes).toEqual([]);

    for (
      const [url, key] of [[blue.join, credentialsOf(red.operator).key], [blue.join, null], [
        server.url,
        credentialsOf(red.operator).key,
      ]]
    ) {
      await expect(Client.connect(url, { key })).rejects.toThrow("key");
    }
    for (const line of ["room new more", "room list", "room delete blue -y"]) {
      expect((await owner.run(line)).stderr).toContain("EPERM");
    }
    await server.restart();
    expect(await (await Client.connect(red.join)).out("cat f")).toBe("ours\n");
    expect((await Client.connect(blue.join, credentialsOf(server.operatorLink))).welcome.role).toBe(
      "operator",
    );
    const response = await fetch(`${server.url}r/red`, { redirect: "manual" });
    await response.body?.cancel();
    expect(new URL(response.headers.get("location"), response.url).pathname).toBe("/r/red/");
  });

  it("have slugs for names, and limits on their number and on how fast they are made", async () => {
    const server = await start({ limits: { rooms: 4, roomsPerMinute: 3, roomsPerMinuteOfThread: 2 } });
    const [first, second, operator] = [
      await server.connect(),
      await server.connect(),
      await server.operator(),
    ];
    const refusal = async (client, name) => (await client.run(`room new ${name}`)).stderr;
    for (const name of ["../x", "A", "a.b", "''", "x".repeat(33)]) {
      expect(await refusal(first, name)).toContain("no name for a room");
    }
    await first.out("room new a; room new b");
    for (const name of ["a", "main"]) expect(await refusal(first, name)).toContain("already a room");
    expect(await refusal(first, "c")).toContain("a thread is 2 new rooms a minute");
    await second.out("room new c");
    expect(await refusal(second, "d")).toContain("the server is 3 new rooms a minute");
    await operator.out("room new d");
    expect(await refusal(operator, "e")).toContain("limit of 4 rooms");
  });

  it("load when first used, and unload when idle", async () => {
    const server = await start({ limits: { idleRoomMs: 300 } });
    const { join } = await newRoom(await server.connect(), "lab");
    const loaded = () => server.rooms.loaded().map(({ name }) => name);
    expect(loaded()).toEqual(["main"]);
    const client = await Client.connect(join);
    await client.out("touch f");
    await client.close();
    await until(() => loaded().length === 1);
    expect(await (await Client.connect(join)).out("ls")).toBe("f\n");
  });

  it("are listed and deleted by the server's operator, who is asked first", async () => {
    const server = await start();
    const operator = await server.operator();
    const { join } = await newRoom(operator, "lab");
    const inside = await Client.connect(join);
    expect(await operator.out("room list")).toMatch(/main +1\nlab +1\n/);
    expect((await operator.run("room delete lab")).stderr).toContain("-y");
    expect((await operator.run("room delete main -y")).status).toBe(1);
    const saver = await Client.connect(join, credentialsOf(server.operatorLink));
    await saver.out(Array.from({ length: 20 }, (_, i) => `snapshot save s${i} &`).join(" "));
    await operator.out("room delete lab -y");
    expect((await inside.closed).code).toBe(4000);
    expect([...Deno.readDirSync(`${server.disk}.rooms`)]).toEqual([]);
    await expect(Client.connect(join)).rejects.toThrow("404");
  });
});

describe("roles", () => {
  const start = stoppedAfterEach();

  it("a viewer sees everything, changes nothing, and hands on no more than it has", async () => {
    const server = await start();
    const links = await newRoom(await server.connect(), "lab");
    const [member, viewer] = [await Client.connect(links.join), await Client.connect(links.viewer)];
    await member.out("echo hi > f");
    expect(await viewer.out("cat f; open f r")).toBe("hi\n3\n");
    for (
      const line of [
        "echo x > f",
        "touch g",
        "rm f",
        "mv f g",
        "open f a",
        "sharing exclusive",
        "snapshot save s",
        "fsck --repair",
        "kill 1",
      ]
    ) {
      expect((await viewer.run(line)).stderr).toContain("EPERM");
    }
    expect(linksIn(await viewer.out("room links"))).toEqual({ viewer: links.viewer });
    expect((await Client.connect((await viewer.out("fork")).trim())).welcome.role).toBe("viewer");
    expect(await member.out("delete f")).toBe("0\n");
    expect((await (await Client.connect(server.viewerLink)).run("room new x")).stderr).toContain("EPERM");
  });

  it("read-only stops members, also on open descriptors, and the rules last across a restart", async () => {
    const server = await start();
    const [member, operator] = [await server.connect(), await server.operator()];
    await member.out("open f w");
    await operator.out("room readonly on; echo mine > g; sharing exclusive");
    expect((await member.run("write 3 x")).stderr).toMatch(/read-only.*EROFS/);
    await server.restart();
    expect(await (await server.connect()).out("room readonly; sharing")).toBe("on\nexclusive\n");
    await (await server.operator()).out("room readonly off");
    expect(await (await server.connect()).out("touch h")).toBe("");
  });

  it("only the operator sets Linux's rules, which hold for that room and last across a restart", async () => {
    const server = await start();
    const [member, operator] = [await server.connect(), await server.operator()];
    const lab = await newRoom(member, "lab");
    expect((await member.run("rules linux")).stderr).toContain("EPERM");
    expect(await member.out("rules")).toBe("threados\n");
    await operator.out("rules linux; sharing unix");
    const pastTheEnd = "rules; open f w; seek 3 9";
    expect(await member.out(pastTheEnd)).toBe("linux\n3\n9\n");
    await server.restart();
    expect(await (await server.connect()).out(pastTheEnd)).toBe("linux\n3\n9\n");
    expect(await (await Client.connect(lab.join)).out(pastTheEnd)).toBe("threados\n3\n0\n");
  });

  it("renewing the links voids the old keys, and the fork and resume tokens", async () => {
    const server = await start({ limits: { wrongKeyMs: 1 } });
    const old = await newRoom(await server.connect(), "lab");
    const [operator, member] = [await Client.connect(old.operator), await Client.connect(old.join)];
    const forks = [await operator.out("fork"), await member.out("fork")].map((link) => link.trim());
    const renewed = linksIn(await operator.out("room renew"));
    expect((await member.closed).code).toBe(4000);
    const resumes = [operator, member].map(({ welcome }) =>
      Client.connect(old.join, { key: null, resume: welcome.resume })
    );
    const attempts = await Promise.allSettled([
      ...resumes,
      ...[...Object.values(old), ...forks].map((link) => Client.connect(link)),
    ]);
    expect(attempts.map(({ reason }: any) => reason?.code)).toEqual(Array(7).fill("EACCES"));
    const { resume } = await operator.next(({ type }) => type === "credentials");
    expect((await Client.connect(old.join, { resume })).tid).toBe(operator.tid);
    await server.restart();
    expect((await Client.connect(renewed.join)).welcome.role).toBe("member");
  });

  it("an operator whose socket is lost during a renewal still gets the new keys", async () => {
    const server = await start();
    const operator = await server.operator({ terminal: true });
    const [room] = server.rooms.loaded();
    const old = room.settings.keys.operator;
    operator.socket.pause();
    operator.send({ type: "command", id: 1, line: "room new lab; room renew" });
    await until(() => room.settings.keys.operator !== old);
    const hello = { key: old, resume: operator.welcome.resume };
    const back = await server.connect(hello);
    expect((await back.next(({ type }) => type === "credentials")).key).toBe(room.settings.keys.operator);
    expect((await back.next(({ type }) => type === "room")).name).toBe("lab");
    await back.out("ls");
    await expect(server.connect(hello)).rejects.toThrow("does not open");
    operator.socket.resume();
  });

  it("of two who renew at once, only one gets keys", async () => {
    const server = await start();
    const rivals = [await server.operator(), await server.operator()];
    const answers = await Promise.all(
      rivals.map((rival) => rival.run("room renew").catch(() => ({ stdout: "" }))),
    );
    const links = answers.flatMap(({ stdout }) => linksIn(stdout).operator ?? []);
    expect(links).toHaveLength(1);
    expect((await Client.connect(links[0])).welcome.role).toBe("operator");
  });

  it("a child has its key's role only if it asks, and never less than its fork link gives", async () => {
    const server = await start();
    const fork = (await (await server.operator()).out("fork")).trim();
    const roleWith = async (link, keyCounts) =>
      (await Client.connect(fork, { ...credentialsOf(link), keyCounts })).welcome.role;
    expect(await roleWith(server.operatorLink, true)).toBe("operator");
    expect(await roleWith(server.operatorLink, undefined)).toBe("member");
    expect(await roleWith(server.viewerLink, true)).toBe("member");
    expect(await roleWith(`${server.url}#key=guess`, true)).toBe("member");
  });

  it("renewing on one shared server dismisses the old operator on the other", async () => {
    const first = await start({ shared: true });
    const second = await start({ shared: true, disk: first.disk, limits: { idleRoomMs: 100 } });
    const operator = await first.operator();
    await operator.out("room new lab");
    const elsewhere = await Client.connect(`${second.url}r/lab/`, credentialsOf(first.operatorLink));
    await expect(second.connect()).rejects.toThrow("503");
    const renewed = linksIn(await operator.out("room renew"));
    expect((await elsewhere.closed).code).toBe(4000);
    await Client.connect(renewed.operator);
    expect(await operator.out("name")).toBe("guest-1\n");
  });

  for (const line of ["room delete other -y", "room renew"]) {
    it(`the old operator on the other shared server cannot ${line} until then`, async () => {
      const first = await start({ shared: true });
      const second = await start({ shared: true, disk: first.disk });
      const operator = await first.operator();
      const lab = linksIn(await operator.out("room new lab"));
      await operator.out("room new other");
      const elsewhere = await Client.connect(`${second.url}r/lab/`, credentialsOf(first.operatorLink));
      await operator.out("room renew");
      expect((await elsewhere.run(line)).status).not.toBe(0);
      expect(await operator.out("room list")).toContain("other");
      await Client.connect(`${second.url}r/lab/`, credentialsOf(lab.operator));
    });
  }
});

describe("snapshots", () => {
  const start = stoppedAfterEach();
  const names = async (operator) =>
    (await operator.out("snapshot list")).split("\n").slice(1, -1).map((line) => line.split(" ")[0]);

  it("restore asks first, closes everyone's files, tells them, and can itself be undone", async () => {
    const server = await start();
    const [operator, member] = [await server.operator(), await server.connect()];
    await operator.out("echo one > f; snapshot save lesson; echo two > f");
    await member.out("open f r");
    expect((await operator.run("snapshot restore lesson")).stderr).toContain("-y");
    expect(await operator.out("snapshot restore lesson -y; cat f")).toBe("one\n");
    expect((await member.next(({ type }) => type === "notice")).text).toMatch(/files were closed/);
    await until(() => member.changes.some(({ detail }) => detail === 'restored the snapshot "lesson"'));
    expect((await member.run("read 3 1")).stderr).toContain("EBADF");
    await server.restart();
    expect(await (await server.operator()).out("cat f; snapshot restore auto-1-restore -y; cat f")).toBe(
      "one\ntwo\n",
    );
  });

  it("one is saved before a format, a test on this disk and a repair, and none before a refused one", async () => {
    const operator = await (await start()).operator();
    await operator.out("touch f");
    await operator.call("format", { files: 0 });
    await operator.call("format", { files: 8 });
    await operator.out("l Test7 --this-disk; echo x > f; rawwrite 5 junk");
    expect((await operator.run("fsck")).status).toBe(4);
    expect((await operator.run("fsck --repair")).status).toBe(1);
    expect(await operator.out("fsck > report; cat f")).toBe("x\n");
    expect(await names(operator)).toEqual(["auto-1-format", "auto-2-test7", "auto-3-repair"]);
  });

  it("the class's disk outlasts any number of loaded images, and the list says what each holds", async () => {
    const server = await start();
    const operator = await server.operator();
    const headers = { authorization: `Bearer ${credentialsOf(server.operatorLink).key}` };
    await operator.out("touch ada bob cy dee");
    for (let i = 1; i <= 12; i++) {
      await (await fetch(`${server.url}disk`, { method: "PUT", headers, body: await imageWith(`f${i}`) }))
        .text();
    }
    const list = await operator.out("snapshot list");
    expect(list).toMatch(/^auto-1-load .* 4 files: ada, bob, cy and 1 more$/m);
    expect(list).toMatch(/^auto-12-load .* 1 file: f11$/m);
    expect(await operator.out("snapshot restore auto-1-load -y; ls | wc -l")).toBe("4\n");
  });

  it("an old automatic one goes if a newer one is the same", async () => {
    const operator = await (await start({ blocks: 20 })).operator();
    await operator.out("touch f; snapshot save s");
    for (let i = 1; i <= 12; i++) await operator.out("snapshot restore s -y");
    expect(await names(operator)).toHaveLength(11);
  });

  it("at the limit nothing is erased, until the operator deletes some", async () => {
    const server = await start({ blocks: 20 });
    const folder = `${server.disk}.snapshots/v1`;
    await Deno.mkdir(folder, { recursive: true });
    await server.restart(async () => {
      for (let i = 1; i <= 99; i++) await Deno.writeTextFile(`${folder}/auto-${i}-load.disk`, `work ${i}`);
    });
    const operator = await server.operator();
    const { stderr } = await operator.run("touch a; format 4 -y; touch b; format 4 -y");
    expect(stderr).toContain("limit is 100 automatic snapshots");
    expect(await operator.out("ls")).toBe("b\n");
    expect((await operator.run("snapshot delete 'auto-*-load'")).stderr).toContain("deletes 99 snapshots");
    await operator.out("snapshot delete 'auto-*-load' -y; format 4 -y");
    expect(await names(operator)).toEqual(["auto-100-format", "auto-101-format"]);
  });

  for (
    const [how, stop] of Object.entries({
      "Ctrl-C": (runner) => runner.send({ type: "interrupt" }),
      kill: (runner, other) => other.out(`kill ${runner.tid}`),
    })
  ) {
    it(`${how} stops a test before it erases the disk`, async () => {
      const server = await start();
      const [runner, other] = [await server.operator({ terminal: true }), await server.operator()];
      await other.out("touch work");
      const running = runner.run("l Test5 --this-disk");
      await runner.next(({ remark }) => remark?.includes("Ctrl-C stops it"));
      await stop(runner, other);
      expect((await running).status).toBe(130);
      expect(await other.out("ps | grep -c Test5; ls")).toBe("0\nwork\n");
    });
  }

  it("an old empty one goes, a named one never, and saving past the quota is refused", async () => {
    const operator = await (await start({ blocks: 20 })).operator();
    for (let i = 1; i <= 20; i++) await operator.out(`snapshot save s${i}`);
    for (let i = 1; i <= 12; i++) await operator.out("format 4");
    const kept = await names(operator);
    expect(kept.length).toBe(30);
    expect(kept[0]).toBe("s1");
    expect(kept[20]).toBe("auto-3-format");
    expect(kept[29]).toBe("auto-12-format");
    const refusals = {
      "save more": "limit is 20",
      "save S1": "already",
      "save ../x": "no name",
      "delete ../../DISK": "no snapshot",
    };
    for (const [words, cause] of Object.entries(refusals)) {
      expect((await operator.run(`snapshot ${words}`)).stderr).toContain(cause);
    }
    await operator.out("snapshot delete s1; snapshot save more");
  });
});

describe("a data folder of version 1", () => {
  const start = stoppedAfterEach();

  it("opens with its rooms, keys, rules and snapshots", async () => {
    const server = await start();
    const { sys, kernel } = boot();
    const disk = `${server.disk}.rooms/lab/DISK`;
    await Deno.mkdir(`${disk}.snapshots/v1`, { recursive: true });
    for (const path of [`${disk}.snapshots/v1/before.disk`, disk]) {
      await sys.put("f", "x", { append: true });
      await Deno.writeFile(path, kernel.image);
    }
    const keys = { operator: "o", member: "m", viewer: "v" };
    await Deno.writeTextFile(
      `${disk}.keys.json`,
      JSON.stringify({ version: 1, keys, sharing: "exclusive", readOnlyForMembers: true }),
    );

    const clients = await Promise.all(
      ["o", "m", "v"].map((key) => Client.connect(`${server.url}r/lab/`, { key })),
    );
    expect(clients.map(({ welcome }) => welcome.role)).toEqual(["operator", "member", "viewer"]);
    expect(await clients[0].out("sharing; room readonly; wc -c f; snapshot restore before -y; wc -c f")).toBe(
      "exclusive\non\n2 f\n1 f\n",
    );
    expect(await clients[0].out("rules")).toBe("threados\n");
  });
});
