import { describe, it } from "#bdd";
import { expect } from "#expect";
import { endsWith, fails, prints } from "../support/command_tables.ts";
import { openShell } from "../support/kernel.ts";

const FILES = "seq 3 > a; echo b > b; seq 1000 > notes";

describe("what is typed from habit", () => {
  for (
    const [habit, plain] of [
      ["ls -la", "ls -l"],
      ["ls -lh", "ls -l"],
      ["ls -1", "ls"],
      ["ls .", "ls"],
      ["ps aux", "ps"],
      ["ps -ef", "ps"],
      ["df -h", "df"],
      ["head -c 1K notes", "head -c 1024 notes"],
      ["tail -c 1kB notes", "tail -c 1000 notes"],
    ]
  ) {
    it(`${habit} is ${plain}`, async () => {
      const { out } = openShell();
      await out(FILES);
      expect(await out(habit)).toBe(await out(plain));
    });
  }

  prints([
    ["ls -i", "1  a\n2  b\n3  notes\n"],
    ["rm -rf a missing; ls", "b\nnotes\n"],
    ["cp -f b a; mv -f a c; cat c", "b\n"],
    ["tail -n +2 a", "2\n3\n"],
    ["tail -c +5 a", "3\n"],
    ["seq 5000 | tail -n +4999", "4999\n5000\n"],
    ["help df", "df\n  show how full the disk is\n"],
  ], FILES);
  endsWith([["grep -q 2 a", 0], ["grep -q x a", 1], ["yes | grep -q y", 0]], FILES);

  for (const signal of ["-9", "-KILL", "-SIGTERM", "-s KILL"]) {
    it(`kill ${signal} ends each thread that it names`, async () => {
      const { kernel, out } = openShell();
      const tids = [kernel.spawn(), kernel.spawn()].map(({ tcb }) => tcb.tid);
      await out(`kill ${signal} ${tids.join(" ")}`);
      expect(kernel.threads.all().length).toBe(1);
    });
  }
});

describe("what cannot work says why", () => {
  fails([
    ["mkdir d", 127, "there is one directory"],
    ["ln a c", 127, "a file has exactly one name"],
    ["chmod +x a", 127, "no owner and no permissions"],
    ["sudo ls", 127, "your role comes from the link"],
    ["vi a", 127, "edit NAME"],
    ["less a", 127, "cat prints a file"],
    ["kill -0 2", 2, 'there is no signal "-0"'],
    ["kill -s STOP 2", 2, 'there is no signal "STOP"'],
    ["ps 3", 2, "one word too many"],
    ["--ordr=1 touch f", 127, "help lists them"],
    ["head -c 1X a", 2, "such as 512 or 1K"],
  ], FILES);
});

describe("a missing file among several", () => {
  const cause = 'there is no file "ntoes" (ENOENT); did you mean "notes"?';
  fails([
    ["cat a ntoes b", 1, cause, "1\n2\n3\nb\n"],
    ["head -1 ntoes a b", 1, cause, "==> a <==\n1\n\n==> b <==\nb\n"],
    ["tail -1 a ntoes b", 1, cause, "==> a <==\n3\n\n==> b <==\nb\n"],
    ["wc -l a ntoes b", 1, cause, "3 a\n1 b\n4 total\n"],
    ["grep b ntoes b", 2, cause, "b:b\n"],
    ["grep -q b ntoes b", 0, cause],
    ["ls a ntoes b", 1, cause, "a\nb\n"],
    ["rm a ntoes || ls a", 0, "ntoes", "a\n"],
  ], FILES);

  it("does not stop stat", async () => {
    const { run, out } = openShell();
    await out(FILES);
    expect(await run("stat ntoes b")).toMatchObject({ stdout: await out("stat b"), status: 1 });
  });
});
