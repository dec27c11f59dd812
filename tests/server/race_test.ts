import { describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { COMMANDS } from "../../core/features.ts";
import { findAmong, unpackOffer } from "../../core/features/race/offer.ts";
import { Race } from "../../core/features/race/race.ts";
import { RecordedRun } from "../../core/features/race/recorded_run.ts";
import { follow, parseSchedule } from "../../core/features/race/schedule.ts";
import { Shell } from "../../core/shell/shell.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { imageWith, text } from "../support/kernel.ts";
import { temporaryFolder, threados } from "../support/process.ts";
import { counter } from "../support/races.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("race in a room", () => {
  const start = stoppedAfterEach();

  it("shows its progress, lets others work, stops at Ctrl-C with what it has found, and holds nothing afterwards", async () => {
    const server = await start();
    const [racer, other] = [await server.connect({ terminal: true }), await server.connect()];
    // The loop makes each run of the shell slow, so the search outlasts the test on any machine.
    await other.out(`cat > counter <<'EOF'\nfor i in $(seq 9999); do :; done\n${counter({ threads: 5 })}EOF`);
    const held = server.pacer.memory.held;
    const running = racer.run("race sh counter");
    await racer.next(({ remark }) => /^[1-9]\d* outcomes? in [\d,]+ states so far/.test(remark));
    expect(await other.out("ls")).toBe("counter\n");
    racer.send({ type: "interrupt" });
    expect(await running).toMatchObject({
      stdout: expect.stringMatching(/count = 10[^]*not complete/),
      status: 130,
    });
    expect(server.pacer.memory.held - held).toBeLessThan(16 * 1024);
  });

  it("prints what it has found as JSON too, at Ctrl-C", async () => {
    const racer = await (await start()).connect({ terminal: true });
    await racer.out(`cat > counter <<'EOF'\nfor i in $(seq 9999); do :; done\n${counter({ threads: 5 })}EOF`);
    const running = racer.run("race --json sh counter");
    await racer.next(({ remark }) => /^[1-9]\d* outcomes? in/.test(remark));
    racer.send({ type: "interrupt" });
    const { complete, outcomes } = JSON.parse((await running).stdout);
    expect([complete, outcomes.map(({ files }) => files.count)]).toEqual([
      false,
      expect.arrayContaining(["10"]),
    ]);
  });

  it("hands a page all that it needs to run each order by itself", async () => {
    const server = await start();
    const client = await server.connect({ terminal: true });
    await client.out("x=7; open f w+; put() {\n write 3 $(($1 + x))\n}");
    await client.out("race 'put 1 & put 2'");
    expect(client.messages.at(-1).replay).toEqual({ title: "race 'put 1 & put 2'", kind: "race" });
    const headers = { authorization: `Bearer ${client.welcome.resume}` };
    const offer = unpackOffer(await (await fetch(`${server.url}timeline`, { headers })).bytes());
    const host = {
      runLine: Shell.runnerWith(COMMANDS),
      reserve: () => ({ resize() {} }),
      takeTurn: async () => {},
    };
    const race = await Race.prepare(offer.start, host);

    const endings = [];
    for (const { schedule, digest } of offer.outcomes) {
      const run = await RecordedRun.begin(race);
      await follow(run, parseSchedule(schedule));
      expect(run.scenes[0].threads.map(({ call, place }) => [call, place.source])).toEqual([
        ['write(3, "9")', " write 3 $(($1 + x))"],
        ['write(3, "8")', " write 3 $(($1 + x))"],
      ]);
      expect(findAmong(offer.outcomes, run.scenes.at(-1).outcome).digest).toBe(digest);
      const timeline = run.timeline("");
      moveTo(timeline, Infinity);
      endings.push(text(momentOf(timeline).peek("f")));
    }
    expect(endings).toEqual(["89", "98"]);
  });
});

describe("threados race", () => {
  const folder = stoppedAfterEach(temporaryFolder);

  async function race(script, ...flags) {
    const { dir, disk } = await folder();
    await Deno.writeFile(disk, await imageWith("old"));
    await Deno.writeFile(
      join(dir, "prog.sh"),
      typeof script === "string" ? new TextEncoder().encode(script) : script,
    );
    const result = await threados(["race", "prog.sh", ...flags], { cwd: dir });
    expect(await Deno.readFile(disk)).toEqual(await imageWith("old"));
    return result;
  }

  it("gives the outcomes and the schedules that a room gives, and runs one of them", async () => {
    const { outcomes } = JSON.parse((await race(counter(), "--json")).stdout);
    expect(outcomes[0]).toMatchObject({
      stderr: "",
      status: 0,
      files: { count: "2" },
      schedule: "3x3,4x10,3x7",
    });
    expect((await race(counter(), "--schedule", outcomes[1].schedule)).stdout).toMatch(
      /Outcome: count = 3\n$/,
    );
  });

  it("starts from a new disk, or from a copy of an image", async () => {
    expect((await race("ls; rm -f old")).stdout).toContain("prints nothing, and changes no file");
    expect((await race("ls; rm -f old", "--image", "DISK")).stdout).toContain("prints old, old is deleted");
  });

  it("reads a script from Windows, and takes a rule for sharing", async () => {
    const script = "\ufeff{ open a w; open b w; } &\r\n{ open b w; open a w; } &\r\nwait\r\n";
    expect((await race(script, "--sharing", "exclusive")).stdout).toContain("deadlock:");
  });

  it("follows Linux's rules on request", async () => {
    const script = "echo text > f; { fd=$(open f r) && read $fd 9; } 2> /dev/null & rm f; wait";
    const errorsWith = async (...flags) =>
      JSON.parse((await race(script, "--json", ...flags)).stdout).outcomes.map(({ stderr }) => stderr).join(
        "",
      );
    expect(await errorsWith()).toContain("EBUSY");
    expect(await errorsWith("--rules", "linux")).toBe("");
  });

  it("names what is wrong with a script", async () => {
    expect(await race("echo a\nif true")).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/^prog.sh: line 2: /),
    });
    expect(await race(Buffer.from("echo é", "latin1"))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("prog.sh is not UTF-8 text; save it as"),
    });
    expect(await race("#".repeat(300_000))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("too large"),
    });
  });
});
