import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { buildClient } from "../../client/build.ts";
import { check } from "../../core/mod.ts";
import { readRecording } from "../../core/timeline/recording.ts";
import { Client, until } from "../support/client.ts";
import { boot, bytes, imageWith } from "../support/kernel.ts";
import { serveProcess, temporaryFolder, threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";

describe("threados", () => {
  const serve = stoppedAfterEach(serveProcess);
  const folder = stoppedAfterEach(temporaryFolder);
  const start = stoppedAfterEach();

  it("records a lesson as one page, and replaces only a recording", async () => {
    await buildClient();
    const { dir } = await folder();
    const [lesson, out] = [join(dir, "a.lesson"), join(dir, "a.html")];
    await Deno.writeTextFile(lesson, "ada$ open f w\n");
    await Deno.writeTextFile(out, "my home page");
    const record = (...flags) => threados(["record", lesson, "--out", out, ...flags]);
    expect(await record()).toMatchObject({ code: 1, stderr: expect.stringContaining("add --force") });
    expect((await record("--force")).stdout).toContain("a.html: 2 steps");
    expect((await record()).code).toBe(0);
    const { steps } = await readRecording((await Deno.readTextFile(out)).match(/hidden>([\w+/=]+)</)[1]);
    expect(steps.at(-1)).toMatchObject({ by: "ada", call: "open", file: "f" });

    expect((await threados(["record", lesson, "-f", "--out", lesson])).stderr).toContain("the lesson itself");
    await Deno.writeTextFile(lesson, "Notes\nada$ echo 'open\n");
    expect(await record()).toMatchObject({ code: 1, stderr: expect.stringContaining("a.lesson: line 2: ") });
  });

  it("names the folder or the file that is missing, and not a call of the host", async () => {
    const { dir, disk, names } = await folder();
    const [lesson, missing] = [join(dir, "a.lesson"), join(dir, "missing")];
    await Deno.writeTextFile(lesson, "ada$ open f w\n");
    await Deno.writeFile(disk, await imageWith("f"));
    const out = join(missing, "out");
    const noFolder = `threados: cannot write ${out}: there is no folder ${missing}\n`;
    const cases: [string[], string][] = [
      [["record", lesson, "--out", out], noFolder],
      [["playground", "--out", out], noFolder],
      [["fsck", disk, "--repair", "--out", out], noFolder],
      [["get", disk, "f", out], noFolder],
      [["mkfs", out], noFolder],
      [["record", lesson, "-f", "--out", dir], `threados: ${dir} is not a plain file, but a folder\n`],
      [["put", disk, missing], `threados: there is no file ${missing}\n`],
    ];
    for (const [args, message] of cases) expect((await threados(args)).stderr).toBe(message);
    expect(names()).toEqual(["DISK", "a.lesson"]);
  });

  it("has help and a version everywhere, and names a bad argument", async () => {
    const answers = [
      ["--help", 0, "mkfs IMAGE"],
      ["fsck --help", 0, "--repair"],
      ["ls --version", 0, "threados 0."],
      ["fcsk x", 2, 'did you mean "fsck"?'],
      ["serve --prot 1", 2, 'did you mean "--port"?'],
      ["serve --blocks 40000", 2, "13 to 32,767"],
      ["serve --inodes 0", 2, "--inodes is a whole number from 1"],
      ["serve --inodes 256 --blocks 20", 2, "--blocks is a whole number from 50 to"],
      ["serve --disk --port 1", 2, "FILE is missing after --disk"],
      ["serve --disk=", 2, "FILE is missing after --disk"],
      ["serve --prot=1", 2, 'no flag "--prot"; did you mean "--port"?'],
      ["serve --shared=no", 2, "--shared takes no value"],
      ["fsck --jsno x", 8, 'did you mean "--json"?'],
      ["record -h", 0, "-o, --out FILE"],
      ["cat x", 2, "NAME is missing"],
    ] as const;
    for (const [line, status, text] of answers) {
      const { code, stdout, stderr } = await threados(line.split(" "));
      expect(code).toBe(status);
      expect(stdout + stderr).toContain(text);
    }
  });

  it("makes an image, puts files in and gets them out, and replaces nothing unasked", async () => {
    const { dir, names } = await folder();
    const run = (line, input?) => threados(line.split(" "), { cwd: dir, input });
    await Deno.writeFile(join(dir, "data"), bytes(9000));
    for (const line of ["mkfs DISK --inodes 8", "put DISK data", "get DISK data copy"]) {
      expect((await run(line)).code).toBe(0);
    }
    await run("put DISK - typed", "abc");
    expect((await run("cat DISK data")).bytes).toEqual(bytes(9000));
    expect(Deno.readFileSync(join(dir, "copy"))).toEqual(bytes(9000));
    for (const line of ["mkfs DISK", "put DISK data", "get DISK typed copy"]) {
      expect((await run(line)).stderr).toContain("--force");
    }
    expect((await run("get DISK typed ./DISK --force")).stderr).toContain("is the image itself");
    for (const line of ["mkfs . --force", "fsck DISK --repair --out . --force"]) {
      expect((await run(line)).stderr).toContain("is not a plain file");
    }
    expect((await run("put NONE data")).stderr).toContain("there is no file");
    expect((await run("ls DISK")).stdout).toBe("data\ntyped\n");
    expect((await run("dump DISK inode 1")).stdout).toMatch(/length +9000/);
    expect(names()).toEqual(["DISK", "copy", "data"]);
  });

  it("writes to no image that is in use, and reads what a killed server left in the journal", async () => {
    const { dir, disk } = await folder();
    const server = await serve(["--disk", disk]);
    const { sys, kernel } = boot();
    await sys.put("f", "abc");
    await Deno.writeFile(join(dir, "other"), kernel.image);
    for (const line of ["put DISK - f", "mkfs DISK -f", "shell DISK -c ls", "get other f DISK -f"]) {
      expect((await threados(line.split(" "), { cwd: dir })).stderr).toContain("is in use");
    }
    await (await Client.connect(server.joinLink)).out("echo late > f");
    await server.signal("SIGKILL");
    expect((await threados(["cat", disk, "f"])).stdout).toBe("late\n");
    // The new image is the very one that the journal extends.
    await threados(["mkfs", disk, "--force"]);
    expect((await threados(["ls", disk])).stdout).toBe("");
  });

  it("fsck exits as fsck(8) does, and never changes the image", async () => {
    const { dir, disk } = await folder();
    const { sys, kernel: { image } } = boot();
    await sys.put("f", bytes(2000));
    const fsck = (...args) => threados(["fsck", ...args], { cwd: dir });
    await Deno.writeFile(disk, image);
    expect(JSON.parse((await fsck("DISK", "--json")).stdout))
      .toEqual({ verdict: "clean", findings: [], files: [{ inode: 1, name: "f", size: 2000 }] });

    new DataView(image.buffer).setInt32(8, 5);
    await Deno.writeFile(disk, image);
    await Deno.writeTextFile(join(dir, "text"), "hello");
    await Deno.writeFile(join(dir, "huge"), new Uint8Array(16 * 1024 * 1024 + 1));
    const codes = {
      "DISK": 4,
      "DISK --repair --out ./DISK --force": 8,
      "DISK --repair --out fixed": 1,
      "fixed": 0,
      "text": 8,
      "none": 8,
      ".": 8,
    };
    for (const [line, code] of Object.entries(codes)) {
      expect([line, (await fsck(...line.split(" "))).code]).toEqual([line, code]);
    }
    expect(JSON.parse((await fsck("huge", "--json")).stdout).findings[0].message).toContain("16 MiB");
    expect(Deno.readFileSync(disk)).toEqual(image);
    expect(check(Deno.readFileSync(join(dir, "fixed"))).verdict).toBe("clean");
  });

  it("shell runs a line against a server, with its input, its link's role and its status", async () => {
    const server = await start();
    const shell = (link, line, input?) => threados(["shell", link, "-c", line], { input });
    expect(await shell(server.joinLink, "cat > f; cat f; open none r", "a\nb\n")).toMatchObject({
      code: 1,
      stdout: "a\nb\n-1\n",
    });
    expect(await shell(server.operatorLink, "format 8 -y; exit 7")).toMatchObject({
      code: 7,
      stdout: "0\n",
      stderr: "",
    });
    expect(await shell(`${server.url}#key=guess`, "ls")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("does not open"),
    });
    expect((await shell(`${server.url}r/none`, "ls")).stderr).toContain("no such room");
  });

  it("shell gives a pipe the exact bytes, from an image and from a server's printed line", async () => {
    const { disk } = await folder();
    const { sys, kernel: { image } } = boot();
    await sys.put("f", bytes(100_000));
    await Deno.writeFile(disk, image);
    for (const target of [disk, `Join link: ${(await start({ image })).joinLink}`]) {
      expect((await threados(["shell", target, "-c", "cat f"])).bytes).toEqual(bytes(100_000));
    }
  });

  it("takes a flag whose hyphens a word processor has changed", async () => {
    const { disk } = await folder();
    expect((await threados(["mkfs", disk, "–inodes", "8", "−f"])).stdout).toContain("8 inodes");
  });

  it("takes a value behind = or a letter as it is, and one that starts with a hyphen", async () => {
    const { dir, names } = await folder();
    const out = async (...args) => (await threados(args, { cwd: dir })).stdout;
    expect(await out("mkfs", "–inodes=8", "--", "--help")).toBe("--help: 1,000 blocks, 8 inodes\n");
    expect(names()).toEqual(["--help"]);
    expect(await out("shell", "./--help", "--command=echo a=b–c")).toBe("a=b–c\n");
    expect(await out("shell", "./--help", "-cecho a=b–c")).toBe("a=b–c\n");
    expect(await out("shell", "--name", "-x", "-c", "ps", "./--help")).toContain(" -x ");
  });

  it("shell runs a script on an image, however Windows saved it", async () => {
    const { disk, names } = await folder();
    await threados(["mkfs", disk]);
    const script = "echo café > f &&\n  cat f\n\ncat none\n# the end\n";
    const windows = `\ufeff${script.replaceAll("\n", "\r\n")}`;
    const utf16 = () => Buffer.from(windows, "utf16le");
    for (const input of [script, windows, utf16(), utf16().swap16()]) {
      expect(await threados(["shell", disk], { input })).toMatchObject({ code: 1, stdout: "café\n" });
    }
    const asInput = (input) => threados(["shell", disk, "-c", "cat > f"], { input });
    expect((await asInput(utf16())).code).toBe(0);
    expect((await threados(["cat", disk, "f"])).stdout).toBe(script);
    const refusal = { code: 2, stderr: expect.stringContaining("the input is not UTF-8 text; save it as") };
    expect(await threados(["shell", disk], { input: Buffer.from(script, "latin1") })).toMatchObject(refusal);
    expect(await asInput(Buffer.from(script, "latin1"))).toMatchObject(refusal);
    expect(await threados(["shell", disk], { input: "exit 3\necho never\n" })).toMatchObject({
      code: 3,
      stdout: "",
    });
    expect(names()).toEqual(["DISK"]);
  });

  it("shell answers each line of a script before the next has come, a byte at a time", async () => {
    const server = await start();
    const client = await server.connect();
    async function* input() {
      for (const byte of Buffer.from("\ufeffecho é > first\r\n", "utf16le")) yield Uint8Array.of(byte);
      await until(() => client.changes.length > 0);
      yield Buffer.from("cat first", "utf16le");
    }
    expect(await threados(["shell", server.joinLink], { input: ReadableStream.from(input()) }))
      .toMatchObject({ code: 0, stdout: "é\n" });
  });
});
