// What the crash lab says of the files at each cut, and of the cause of its damage.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { COMMANDS } from "../../core/features.ts";
import { peek } from "../../core/inspect/layout.ts";
import { Kernel } from "../../core/mod.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended } from "../../core/shell/terminal.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { moveTo, unpackTimeline } from "../../core/timeline/timeline.ts";
import { boot, seeded, text } from "../support/kernel.ts";

/** `files` are the table's lines on them, and `cuts` what the page shows at each step. */
async function crash(setup, command, options?) {
  let [stdout, timeline] = ["", undefined];
  const terminal = unattended({
    write: (_, bytes) => stdout += text(bytes),
    audience: { remark() {}, act() {}, offer: (_, packed) => timeline = unpackTimeline(packed) },
  });
  const kernel = Kernel.boot({ blocks: 80 });
  const shell = new Shell(kernel.spawn({ terminal }), { commands: COMMANDS, terminal });
  await shell.run(setup);
  stdout = "";
  expect(await shell.run(`crash ${command}`, options)).toBe(0);
  const cuts = timeline.steps.map(({ notice }, i) => {
    moveTo(timeline, i + 1);
    const { findings } = momentOf(timeline).inspection.disk;
    return { caption: notice, findings, image: timeline.state.image.slice() };
  });
  return { stdout, cuts, files: [...stdout.matchAll(/^ {20,}(.*)/gm)].map(([, line]) => line) };
}

const TWO_FILES = "echo old > cfg; echo new > t";
const EMPTIED = '"cfg" is empty (data missing)';

describe("the files at a cut", () => {
  it("are named in the table, in a narrow terminal and in the timeline, also where fsck finds nothing", async () => {
    const wanted = [...Array(3).fill(`${EMPTIED}; "t" is old`), '"cfg" is new; "t" is missing'];
    const { stdout, files, cuts } = await crash(TWO_FILES, "mv t cfg");
    expect(files).toEqual(wanted);
    expect(cuts.map(({ caption }) => caption)).toEqual(wanted.map((each) => expect.stringContaining(each)));
    expect(stdout).toMatch(/superblock +clean +clean, rename undone\n +"cfg" is empty/);
    const narrow = (await crash(TWO_FILES, "mv t cfg", { columns: 40 })).stdout;
    expect(narrow.replace(/\s+/g, " ")).toContain(`superblock no journal: clean ${wanted[2]} journal: clean`);
  });

  it("can be missing on a clean disk, and both at once", async () => {
    const { files, cuts } = await crash(`touch a1 a2 a3 a4 a5; ${TWO_FILES}`, "mv t cfg");
    expect([files[3], cuts[3].findings]).toEqual(['"cfg" is missing; "t" is old', []]);
    expect(files[4]).toBe('"cfg", "t" are missing');
  });

  it("are garbage if the inode arrives before the data, or a part of the data before the rest", async () => {
    const { files } = await crash("touch f; open f w", "--order 3,1,2 write 3 hello");
    expect(files).toEqual(['"f" is garbage', '"f" is garbage', '"f" is new']);
    const overwritten = await crash("seq 200 > f; open f w+", "head -c 600 /dev/zero | write 3");
    expect(overwritten.files).toEqual(['"f" is garbage', '"f" is new']);
  });

  it("are unfinished between two calls", async () => {
    const { files } = await crash("echo old > f; open f w+", "'write 3 a; write 3 b'");
    expect(files).toEqual(['"f" is new (unfinished)', '"f" is new']);
  });

  it("include those that the command changes without naming them", async () => {
    expect((await crash(TWO_FILES, "rawwrite 5 oops")).files).toEqual(['"cfg" is new']);
    const { files } = await crash("touch a b c d e", "format -y 32");
    expect(files.at(-1)).toBe('"a", "b", "c" and 2 more are missing');
  });

  it("are in any order what a kernel reads from that disk, and the cause is always the power", async () => {
    const random = seeded(25);
    const stateOf = (bytes) =>
      bytes ? { "old\n": "old", "new\n": "new", "": "empty" }[text(bytes)] ?? "garbage" : "missing";
    const causes = new Set();
    let compared = 0;
    for (const command of ["mv t cfg", "cp t cfg", "'rm cfg; echo new > cfg'", "format -y 32"]) {
      const setup = `touch a1 a2 a3 a4 a5; ${TWO_FILES}`;
      const numbers = (await crash(setup, command)).cuts.map((_, i) => i + 1);
      for (let round = 0; round < (numbers.length < 20 ? 10 : 1); round++) {
        const rest = [...numbers];
        const order = numbers.map(() => rest.splice(random(rest.length), 1));
        for (const { caption, findings, image } of (await crash(setup, `--order ${order} ${command}`)).cuts) {
          for (const { guess } of findings) causes.add(guess);
          // Any other damage is mended before a kernel reads the files.
          if (findings.some(({ kind }) => kind !== "leaked-blocks") || command.startsWith("format")) continue;
          const [, said] = caption.match(/"cfg"(?:, "t")? (?:is|are) (\w+)/);
          expect({ caption, said }).toEqual({ caption, said: stateOf(peek(boot({ image }).kernel, "cfg")) });
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(50);
    expect([...causes]).toEqual(["The power failed before the other blocks were written."]);
  });

  it("are not said to be damaged by the power alone, on a disk that the command itself damages", async () => {
    const { cuts: [{ findings }] } = await crash(TWO_FILES, "rawwrite 9 oops");
    expect(findings[0].guess).toContain("unless the disk has this damage without it too");
  });
});
