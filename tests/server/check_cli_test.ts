// `threados check` on folders as students and graders have them.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { parse } from "csv-parse/sync";
import { zipSync } from "fflate";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { RULES } from "../../core/features/check/rules.ts";
import { findSubmission, notesOnUnused } from "../../server/java/submission.ts";
import { bug, checkAsJson, describeWithJdk, inScratch, javac, writeThreadOS } from "../support/java.ts";
import { itOnUnix } from "../support/platform.ts";
import { command, preloading, threados } from "../support/process.ts";
import { until } from "../support/wait.ts";

const NEVER_MADE = bug("the file system is never made");
const atBoot = (code) => ({
  file: "Kernel.java",
  sound: "scheduler.start();",
  broken: `scheduler.start(); ${code}`,
});

function put(dir, files) {
  for (const [path, content] of Object.entries<any>(files)) {
    fs.mkdirSync(join(dir, path, ".."), { recursive: true });
    fs.writeFileSync(join(dir, path), content);
  }
}

const contentsOf = (dir) =>
  fs.readdirSync(dir, { recursive: true }).sort().map((name) => [name, fs.statSync(join(dir, name)).mtimeMs]);

describe("finding a submission", () => {
  it("takes the only copy below a folder, and lists several", () =>
    inScratch((dir) => {
      put(dir, { "final/src/Filesystem.java": "", "p4/Kernel.java": "", "__MACOSX/FileSystem.java": "" });
      expect(findSubmission(dir).folder).toBe(join("final", "src"));
      put(dir, { "old/FileSystem.java": "" });
      expect(() => findSubmission(dir)).toThrow("There are 2 copies");
      put(dir, { "FileSystem.java": "" });
      expect(findSubmission(dir).notes).toEqual([
        `Other copies were not checked: ${join(dir, "old")}, ${join(dir, "final", "src")}.`,
      ]);
      expect(() => findSubmission(join(dir, "p4"))).toThrow("There is no FileSystem.java");
      expect(() => findSubmission(join(dir, "FileSystem.java"))).toThrow("is a file, and not a folder");
    }));

  it("looks for the course's classes beside src, but not in another team's", () =>
    inScratch((dir) => {
      put(dir, {
        "src/FileSystem.java": "",
        "team1/FileSystem.java": "",
        "team2/Disk.class": "",
        "team2/src/FileSystem.java": "",
      });
      expect(findSubmission(join(dir, "src")).missing).toContain("Disk");
      put(dir, {
        "lib/threados.jar": zipSync({ "Disk.class": new Uint8Array(1) }),
        "lib/other.jar": "no zip",
      });
      expect(findSubmission(join(dir, "team1")).missing).toContain("Disk");
      const { missing, notes } = findSubmission(join(dir, "src"));
      expect(missing).not.toContain("Disk");
      expect(notes).toEqual([`The course's classes are from ${join(dir, "lib", "threados.jar")}.`]);
    }));

  it("names a class of the student's that the kernel never uses", () =>
    inScratch((dir) => {
      put(dir, { "FileSystem.java": "", "Superblock.java": "", "Test5.java": "" });
      const program = new Map([["FileSystem", {
        source: { file: "src/FileSystem.java", lines: [] },
        methods: [],
      }]]);
      expect(notesOnUnused(findSubmission(dir), program)).toEqual([
        "The kernel never uses your Superblock.java.",
      ]);
    }));

  itOnUnix("reads no file through a link", () =>
    inScratch((dir) => {
      put(dir, { "team/FileSystem.java": "", "marks.txt": "private" });
      fs.symlinkSync(join(dir, "marks.txt"), join(dir, "team/Inode.java"));
      expect([...findSubmission(join(dir, "team")).sources.keys()]).toEqual(["FileSystem.java"]);
    }));
});

describe("the right to start a process", () => {
  it("is given up by every subcommand but check", async () => {
    const tells = preloading(
      `addEventListener("unload", () => console.log(Deno.permissions.querySync({ name: "run" }).state))`,
    );
    const stateIn = async (name) =>
      (await threados([name, "--help"], tells)).stdout.trim().split("\n").at(-1);
    expect([await stateIn("serve"), await stateIn("shell"), await stateIn("check")]).toEqual([
      "prompt",
      "prompt",
      "granted",
    ]);
  });

  it("is of no use without a JDK, so check says what to install", () =>
    inScratch(async (dir) => {
      const { code, stderr } = await threados(["check", writeThreadOS(dir)], { env: { PATH: dir } });
      expect([code, stderr]).toEqual([
        2,
        expect.stringMatching(/no javac on the PATH[^]*apt install default-jdk/),
      ]);
    }));
});

describeWithJdk("threados check on a folder", () => {
  it("takes it as it is, says which classes are the course's, and writes nothing there", () =>
    inScratch(async (dir) => {
      const [course, own] = [writeThreadOS(join(dir, "elsewhere/course")), join(dir, "team")];
      javac(course);
      const source = (name) =>
        fs.readFileSync(
          join(writeThreadOS(join(dir, "edited/all"), [bug("deleting a missing file succeeds")]), name),
          "utf8",
        );
      put(own, {
        "FileSystem.java": `\ufeff${source("FileSystem.java").replaceAll("\n", "\r\n")}`,
        "Inode.java": Buffer.from(`// caf\xe9\n${source("Inode.java")}`, "latin1"),
        "SuperBlock.java": Buffer.from(`\ufeff${source("SuperBlock.java")}`, "utf16le"),
        "Kernel_org.java": "public class Kernel { not Java",
        "Test5.java": 'class Test5 { Object file = new java.io.File("other"); }',
        "module-info.java": "module project {}",
        "FileSystem.class": "stale",
        "DISK": "theirs",
      });
      const before = contentsOf(own);
      expect(await checkAsJson(own)).toMatchObject({
        code: 2,
        error: expect.stringMatching(/course's classes are missing: Kernel/),
      });
      const { code, stdout } = await threados(["check", "--course", course], { cwd: own });
      expect(code).toBe(1);
      expect(stdout).toMatch(
        /^Test5: 19 of 19 passed. Beyond it, 1 fault.\nNot yours: (Directory, FileTable|FileTable, Directory)\./,
      );
      expect(stdout).toMatch(
        /\n1\. Deleting a missing file does not fail\. +\(assignment, section 4\.7\)\n {3}> delete\("f"\) +expected an error, got 0\n/,
      );
      expect(contentsOf(own)).toEqual(before);
    }));

  it("shows a compile error as javac gives it", () =>
    inScratch(async (dir) => {
      const { code, stderr } = await threados(["check", writeThreadOS(dir, [atBoot("int x = \x1b[2J")])]);
      expect(code).toBe(2);
      expect(stderr).toMatch(/\nKernel\.java:\d+: error: .*\n.*int x = \\x1b\[2J\n +\^/);
    }));

  it("refuses by name what starts a process, opens a socket or touches another file, and runs none of it", () =>
    inScratch(async (dir) => {
      const uses = {
        "starts a process: it uses java.lang.ProcessBuilder": 'new ProcessBuilder("true")',
        "starts a process: it uses java.lang.Runtime.exec":
          'Runtime.getRuntime().exec(new String[] { "true" })',
        "opens a socket: it uses java.net.Socket": "new java.net.Socket()",
        "other than DISK: it uses java.io.FileOutputStream": `new java.io.FileOutputStream(args == null ? ${
          JSON.stringify(join(dir, "made"))
        } : "DISK")`,
        "other than DISK: it uses java.io.PrintStream": 'new java.io.PrintStream("log")',
        "other than DISK: it uses java.io.File.getParentFile": 'new java.io.File("DISK").getParentFile()',
        "other than DISK: it uses java.nio.file.Paths.get": 'java.nio.file.Paths.get("log")',
        "inspects code: it uses java.lang.Class.getMethods": "Runtime.class.getMethods()",
      };
      const code = `try { ${Object.values(uses).join("; ")}; } catch (Exception e) {}`;
      const result = await threados(["check", writeThreadOS(dir, [atBoot(code)])]);
      expect([result.code, result.stderr]).toEqual([
        2,
        expect.stringMatching(/^threados: Refused, and not run: Kernel \(Kernel\.java:\d+\)/),
      ]);
      for (const words of Object.keys(uses)) expect(result.stderr).toContain(words);
      expect(fs.existsSync(join(dir, "made"))).toBe(false);
    }));

  it("gives their code no environment and no JDK class by reflection, and keeps what it says as text", () =>
    inScratch(async (dir) => {
      const reflects = `try { System.out.getClass().getConstructor(String.class).newInstance(${
        JSON.stringify(join(dir, "made"))
      }); } catch (Exception e) {}`;
      const tells = {
        ...NEVER_MADE,
        broken: `${reflects} if (args == null) throw new Error("\\033[2J" + System.getenv("SECRET"));`,
      };
      const { stdout } = await threados(["check", writeThreadOS(dir, [tells])], { env: { SECRET: "kept" } });
      expect(stdout).toContain("got Error: \\x1b[2Jnull");
      expect(fs.existsSync(join(dir, "made"))).toBe(false);
    }));

  it("gives a grader a line, a row or a result for each folder, whatever is wrong with the others", () =>
    inScratch(async (dir) => {
      writeThreadOS(join(dir, "=a"), [NEVER_MADE]);
      writeThreadOS(join(dir, "b"), [atBoot("oops")]);
      writeThreadOS(join(dir, "c"), [bug("no SysLib.fsize")]);
      const { code, stdout, stderr } = await threados(["check", "=a", "b", "c", "d", "--csv"], { cwd: dir });
      expect(code).toBe(2);
      expect(stderr.split("\n")).toEqual([
        "=a  Test5  0 of 19; 1 fault; Formatting the disk throws.",
        expect.stringMatching(/^b {3}not checked: It does not compile: Kernel\.java:\d+: error/),
        "c   Test5 19 of 19; 1 fault; SysLib has no fsize.",
        "d   not checked: There is no folder d.",
        "",
      ]);
      const rows = parse(stdout, { columns: true, bom: true }).map((
        row: any,
      ) => [row.Folder, row["Test5 passed"], row.format, row.fsize, row.reboot]);
      expect(rows).toEqual([["'=a", "0", "0", "", ""], ["b", "", "", "", ""], ["c", "19", "1", "0", "1"], [
        "d",
        "",
        "",
        "",
        "",
      ]]);

      const { tests } = JSON.parse((await threados(["check", "=a", "--gradescope"], { cwd: dir })).stdout);
      expect(tests.length).toBe(1 + RULES.length);
      expect(tests.slice(0, 3)).toMatchObject([
        { name: "Test5", score: 0, max_score: 19, status: "failed" },
        { score: 1, max_score: 1, status: "passed" },
        {
          name: "Formatting the disk (assignment, section 4.1)",
          score: 0,
          output: expect.stringMatching(/Kernel\.java:\d+/),
        },
      ]);
    }));

  itOnUnix("leaves no process and no folder after Ctrl-C", () =>
    inScratch(async (dir) => {
      const [own, temporary] = [
        writeThreadOS(join(dir, "own"), [bug("a loop spins with no disk access")]),
        join(dir, "tmp"),
      ];
      fs.mkdirSync(temporary);
      const child = command(["check", own], { env: { TMPDIR: temporary }, stdin: "null" }).spawn();
      const driver = () =>
        parseInt(String(spawnSync("pgrep", ["-P", `${child.pid}`, "-f", "threados.Driver"]).stdout));
      let pid;
      await until(() => pid = driver());
      child.kill("SIGINT");
      expect((await child.output()).code).toBe(2);
      expect(spawnSync("ps", ["-p", `${pid}`]).status).toBe(1);
      expect(fs.readdirSync(temporary)).toEqual([]);
    }));

  it("writes programs that show the faults in their own ThreadOS, and replaces only what it wrote", () =>
    inScratch(async (dir) => {
      const edits = ["the kernel never syncs the file system", "closing a shared descriptor gives -1"].map(
        bug,
      );
      const [own, out] = [writeThreadOS(join(dir, "own"), edits), join(dir, "new", "out")];
      await threados(["check", own, "--out", out]);
      fs.copyFileSync(join(out, "Fault2.java"), join(out, "Fault3.java"));
      fs.writeFileSync(join(out, "Fault4.java"), "class Fault4 {}");
      expect((await threados(["check", own, "--out", out])).code).toBe(1);
      expect(fs.readdirSync(out).sort()).toEqual(["Fault1.java", "Fault2.java", "Fault4.java", "check.html"]);
      expect((await threados(["check", own, "--out", join(out, "check.html")])).stderr).toMatch(
        /^threados: EEXIST.*\n$/,
      );

      fs.cpSync(out, own, { recursive: true });
      for (const [file, delay] of [["Disk.java", /\b20\b/], ["Scheduler.java", /\b1000\b/]] as const) {
        fs.writeFileSync(
          join(own, file),
          fs.readFileSync(join(own, file), "utf8").replace(delay, file[0] === "D" ? "0" : "5"),
        );
      }
      put(own, {
        "Boot.java": `public class Boot extends Thread {
          static String[] line;
          public static void main(String[] args) { line = args; SysLib.boot(); SysLib.exec(new String[] { "Boot" }); }
          public void run() { SysLib.exec(line); SysLib.join(); SysLib.sync(); System.exit(0); }
        }`,
      });
      javac(own);
      const load = (...line) => String(spawnSync("java", ["Boot", ...line], { cwd: own }).stdout);
      expect(load("Fault1")).toContain("type l Fault1 2");
      expect(load("Fault1", "2")).toContain(
        'open("f", "r"): expected a free descriptor from 3 to 31, got -1',
      );
      expect(load("Fault2")).toContain("child: close(fd): expected 0, got -1");
    }));
});
