import { describe, it } from "#bdd";
import { expect } from "#expect";
import CRC32 from "crc-32";
import * as fc from "fast-check";
import { atOnce } from "../../core/base/work.ts";
import { explain } from "../../core/inspect/explain.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { kernelIn } from "../../core/kernel/kernel.ts";
import { Kernel } from "../../core/mod.ts";
import { BYTES_KEPT, History, STEPS_KEPT } from "../../core/timeline/history.ts";
import { momentOf } from "../../core/timeline/moment.ts";
import { giveNeutralNames } from "../../core/timeline/neutral_names.ts";
import { Packer, Unpacker } from "../../core/timeline/packing.ts";
import { copyForOthers, makeRecording, readRecording } from "../../core/timeline/recording.ts";
import { lastOf, moveTo, packTimeline, stretchOf, unpackTimeline } from "../../core/timeline/timeline.ts";
import { boot, bytes, seeded, settle, text } from "../support/kernel.ts";
import { runAtRandom, tablesOf } from "../support/tables.ts";

const timelineOf = (history, role: any = "operator", options?) =>
  unpackTimeline(atOnce(history.packed({ title: "t", role }, options)));

function recorded(options?) {
  const { kernel, sys } = boot(options);
  return { kernel, sys, history: new History(kernel) };
}

/** All that can be seen of a kernel: its bytes, its tables, and what the inspector makes of them. */
function factsOf(kernel) {
  const inspector = new Inspector(kernel);
  const { disk, threads, entries, files } = inspector.snapshot();
  inspector.close();
  return {
    image: CRC32.buf(kernel.image),
    tables: tablesOf(kernel),
    disk,
    // For an instant a woken thread still stands in its queue, and no step says so. The next test has `on`.
    threads: threads.map((thread) => ({ ...thread, waiting: thread.waiting?.what })),
    entries: entries.sort((a, b) => a.id - b.id),
    files,
  };
}

describe("a timeline", () => {
  for (const seed of [1, 4, 5, 6]) {
    it(`rebuilds at each step, both ways, the state that the kernel had (seed ${seed})`, async () => {
      const { kernel, history } = recorded({ blocks: 120, sharing: seed % 2 ? "unix" : "exclusive" });
      const facts = [factsOf(kernel)];
      const steps = [];
      kernel.steps.listen((step) => steps.push(step) && facts.push(factsOf(kernel)));
      await runAtRandom(kernel, { seed, count: 500 });
      const calls = new Set(steps.map(({ call, error }) => error ? "a failure" : call));
      expect([...calls]).toEqual(expect.arrayContaining(["a failure", "start", "kill", "write", "remount"]));
      expect(steps.some(({ files }) => files[0]?.kind === "format")).toBe(true);

      const timeline = timelineOf(history);
      expect(timeline.steps).toEqual(steps);
      const all = [...facts.keys()];
      const below = seeded(seed);
      for (
        const position of [
          ...all.toReversed(),
          ...all,
          ...all.slice(0, 30).map(() => below(all.length)),
        ]
      ) {
        moveTo(timeline, position);
        const rebuilt = factsOf(kernelIn(timeline.state));
        // Comparing the texts first is several times as quick.
        if (JSON.stringify(rebuilt) !== JSON.stringify(facts[position])) {
          expect(rebuilt).toEqual(facts[position]);
        }
      }
      for (const position of all.slice(1, 20).map(() => 1 + below(steps.length))) {
        expect(factsOf(kernelIn(atOnce(history.stateAfter(position))))).toEqual(facts[position]);
      }
      for (const step of steps) expect(explain(step)).toMatch(/^(?!.*(undefined|NaN)).*\.$/);
    });
  }

  it("shows who waited for whom, in the order in which they came", async () => {
    const { kernel, sys, history } = recorded({ sharing: "exclusive" });
    const [second, third, child] = [kernel.spawn(), kernel.spawn(), kernel.spawn({ parent: sys.tcb })];
    await child.open("f", "w");
    const waits = [third.open("f", "w"), second.open("f", "r"), sys.join()];
    await settle();
    const [position, { threads }] = [history.last, new Inspector(kernel).snapshot()];
    expect(threads.map(({ waiting }) => waiting?.on)).toEqual([[4], [4, 3], [4], undefined]);
    for (const { tcb } of [child, third, second]) kernel.threads.end(tcb);
    await Promise.all(waits);
    const timeline = timelineOf(history);
    moveTo(timeline, position);
    expect(momentOf(timeline).inspection.threads).toEqual(threads);
  });

  it("gives a stretch of itself, with the state and the note that hold at its start", async () => {
    const { sys, history } = recorded();
    for (const contents of ["one", "two", "three", "four"]) await sys.put("f", contents);
    const notes = [1, 2, 4].map((step) => ({ step, text: `note ${step}` }));
    const stretch = stretchOf({ ...timelineOf(history), notes }, { first: 3, last: 3 });
    expect(text(momentOf(stretch).peek("f"))).toBe("two");
    moveTo(stretch, 99);
    expect([stretch.position, text(momentOf(stretch).peek("f"))]).toEqual([3, "three"]);
    expect(stretch.notes).toEqual([notes[1]]);
  });

  it("says in a sentence what each step did", async () => {
    const { sys, history } = recorded();
    await sys.open("notes", "w+");
    [
      sys.write(3, "hello"),
      sys.seek(3, 1, 0),
      await sys.readBytes(3, 2),
      sys.dup(3),
      sys.close(3),
      sys.close(9),
    ];
    sys.exit();
    expect(timelineOf(history).steps.map((step) => explain(step).replace("root (thread 1) ", ""))).toEqual([
      'created "notes" and opened it in mode w+, so fd 3 leads to the new entry #1.',
      `wrote 5 bytes to "notes", which moved entry #1's pointer from 0 to 5; blocks 0-1, 5 were written.`,
      `called seek on "notes", which moved entry #1's pointer from 5 to 1.`,
      `read 2 bytes from "notes", which moved entry #1's pointer from 1 to 3.`,
      "copied fd 3 to fd 4, so both lead to entry #1.",
      'closed fd 3 on "notes", and entry #1 stays for its other descriptors.',
      "called close(9), which failed and changed nothing: descriptor 9 is not open (EBADF).",
      "exited, which closed 1 descriptor.",
    ]);
  });
});

describe("packing", () => {
  it("gives back any plain data", async () => {
    const mostlyZeros = fc.tuple(fc.nat(1600), fc.array(fc.nat(1600))).map(([length, places]) => {
      const array = new Uint8Array(length);
      for (const place of places) array[place] = 7;
      return array;
    });
    const strings = fc.array(fc.nat(0xffff)).map((units) => String.fromCharCode(...units));
    const numbers = fc.oneof(fc.integer(), fc.double().filter((number) => !Object.is(number, -0)));
    const data = fc.anything({ values: [numbers, strings, mostlyZeros, fc.constantFrom(true, false, null)] });
    await fc.assert(
      fc.property(data, (value) => {
        const from = new Unpacker(new Packer().value(value).packed());
        expect([from.value(), from.isAtEnd]).toEqual([value, true]);
      }),
      { seed: 430, numRuns: 300 },
    );
  });

  it("refuses a timeline that is cut short or of another version", async () => {
    const { sys, history } = recorded();
    await sys.put("f", "x");
    const packed = packTimeline(timelineOf(history));
    expect(() => unpackTimeline(packed.subarray(0, -3))).toThrow("cut short");
    expect(() => unpackTimeline(packed.with(0, 1))).toThrow("version 1, not 3");
  });
});

describe("a history", () => {
  it("keeps the latest 20,000 small steps and up to 10,000 more, and says so of an older one", async () => {
    const { sys, history } = recorded();
    await sys.open("f", "w");
    for (let i = 0; i < STEPS_KEPT; i++) [sys.seek(3, 0, 0), sys.write(3, bytes(64, i))];
    const kept = history.last - history.first + 1;
    expect(kept).toBeGreaterThanOrEqual(29_400);
    expect(kept).toBeLessThan(30_600);
    expect(atOnce(history.stateAfter(history.first)).entries[1].mode).toBe("w");
    expect(() => history.stateAfter(history.first - 1))
      .toThrow(`step ${history.first - 1} is gone: the room has steps ${history.first} to 40001`);
    expect(() => history.stateAfter(40_002)).toThrow("there is no step 40002");
  });

  for (const [what, data] of Object.entries({ bytes: bytes(100_000), zeros: new Uint8Array(100_000) })) {
    it(`is bounded in bytes, as they are once unpacked, when steps are full of ${what}`, async () => {
      const { sys, history } = recorded();
      for (let i = 0; i < 120; i++) await sys.put("f", data);
      const sizes = timelineOf(history).steps.flatMap(({ writes }) => writes).map(({ after }) =>
        2 * after.length
      );
      const size = sizes.reduce((a, b) => a + b);
      expect(size).toBeLessThan(2 * (BYTES_KEPT + 2 * 512_000));
      expect(size).toBeGreaterThan(1.8 * BYTES_KEPT);
    });
  }

  it("is bounded when calls fail on names of any length", () => {
    const { sys, history } = recorded();
    for (let i = 0; i < 100; i++) sys.delete("x".repeat(200_000));
    expect(history.first).toBe(1);
    expect(history.size).toBeLessThan(100 * 1000);
  });

  it("has room for a format of the largest disk", () => {
    const { sys, history } = recorded({ blocks: 32_767 });
    sys.format(64);
    expect([history.first, history.last]).toEqual([1, 1]);
  });

  it("gives only the later steps to someone who has the earlier ones, while it has them all", async () => {
    const { sys, history } = recorded();
    for (let i = 0; i < 2000; i++) sys.list();
    const rest = timelineOf(history, "member", { after: 1990 });
    expect([rest.state, rest.first > 1, rest.first <= 1991, lastOf(rest)]).toEqual([
      undefined,
      true,
      true,
      2000,
    ]);
    history.clear();
    await sys.put("f", "x");
    expect(timelineOf(history, "member", { after: 1990 })).toMatchObject({ first: 2001, position: 2001 });
  });

  it("shows others no more of the superblock and of a terminal than they can see in the present", () => {
    const { kernel, sys, history } = recorded();
    const block = kernel.image.slice(0, 512);
    block.set(new TextEncoder().encode("CLASSIFIED"), 100);
    sys.rawwrite(0, block);
    sys.load(kernel.image.slice());
    sys.write(1, "0123456789abcdefCLASSIFIED");
    const mentions = (role) =>
      text(atOnce(history.packed({ title: "", role }))).split("CLASSIFIED").length - 1;
    expect(["operator", "member", "viewer"].map(mentions)).toEqual([5, 0, 0]);
    const timeline = timelineOf(history, "member");
    for (const position of [2, 1, 0]) {
      moveTo(timeline, position);
      expect(momentOf(timeline).block(0)).toEqual(expect.not.objectContaining({ hex: expect.anything() }));
      expect(momentOf(timeline).inspection.disk.findings).toEqual([]);
    }
  });
});

describe("a recording", () => {
  const TOKEN = "0f1e2d3c4b5a69788796a5b4c3d2e1f0";
  const LINK = `http://class.example/r/a/#parent=${TOKEN}`;

  it("has no piece of a pasted link, wherever that was, and the rest as it was", async () => {
    const { kernel, sys } = boot();
    await sys.put("early", `${"x".repeat(460)}${LINK}\nrest`); // across two blocks
    const history = new History(kernel);
    await sys.put("late", `${"y".repeat(490)}#key=${TOKEN.toUpperCase()} rest`);
    await sys.put("plain", `${TOKEN.slice(4, 11)} is no link`);
    sys.delete("early");
    const transcript = [{
      step: 1,
      tid: 1,
      style: "plain",
      text: `Join link: http://here/r/a/ and ${LINK}\n`,
    }] as any;
    const original = { ...timelineOf(history), transcript };
    const timeline = copyForOthers(original);

    const packed = text(packTimeline(timeline));
    for (const secret of [TOKEN, TOKEN.toUpperCase(), "class.example"]) {
      for (let at = 0; at + 8 <= secret.length; at++) expect(packed).not.toContain(secret.slice(at, at + 8));
    }
    expect(timeline.transcript[0].text).toBe("Join link: http://here/r/a/ and [link]\n");
    const early = () => text(momentOf(timeline).peek("early"));
    const before = early();
    expect(before).toBe(`${"x".repeat(460)}${"*".repeat(LINK.length)}\nrest`);
    moveTo(timeline, 3);
    expect(text(momentOf(timeline).peek("plain"))).toBe(`${TOKEN.slice(4, 11)} is no link`);
    expect(timeline.steps[0].files.at(-1).kind).toBe("write");
    moveTo(timeline, 0);
    expect(early()).toBe(before);
    expect(text(packTimeline(original))).toContain(TOKEN);
  });

  it("has no key of a link that took the place of another within a fold", async () => {
    const { sys, history } = recorded();
    await sys.put("f", `${LINK.replace(TOKEN, "9".repeat(32))}\n`);
    history.presented.addStep(1);
    await sys.put("f", `${LINK}\n`);
    const timeline = timelineOf(history, "member", { sight: history.sightFrom(2) });
    expect(text(packTimeline(timeline))).toContain(TOKEN);
    expect(text(packTimeline(copyForOthers(timeline)))).not.toContain(TOKEN.slice(8, 16));
  });

  it("names only the chosen threads and their jobs, and leaves what a name merely equals", async () => {
    const kernel = Kernel.boot({ sharing: "exclusive" });
    const [ada, bob] = [kernel.spawn({ name: "Ada" }), kernel.spawn({ name: "Robert (B+) Tables" })];
    const history = new History(kernel);
    const prankster = kernel.spawn({ name: "Carolina" });
    prankster.setName("hello");
    kernel.spawn({ name: "Ada", parent: ada.tcb });
    await bob.open("f", "w");
    ada.delete("f");
    const transcript = [
      `${ada.error.message}\n`,
      "2  Robert (B+)\n   Tables  member\n3  hello  member\n",
      "hello",
    ]
      .map((text) => ({ step: 1, tid: 1, style: "plain", text })) as any;
    const timeline = { ...timelineOf(history), transcript };
    expect(text(packTimeline(timeline))).toMatch(/held open by Robert/);

    giveNeutralNames(timeline, new Set([1]));
    expect(text(packTimeline(timeline))).not.toMatch(/Robert|Tables|Carolina/);
    expect(Object.values(timeline.state.threads).map(({ name }) => name)).toEqual([
      "Ada",
      "user-1",
      "user-2",
      "Ada",
    ]);
    expect(transcript.slice(1).map(({ text }) => text)).toEqual([
      "2  user-1  member\n3  user-2  member\n",
      "hello",
    ]);
  });

  it("keeps users' text out of the HTML", async () => {
    const { sys, history } = recorded();
    const attack = "</div><script>alert(1)</script>$&";
    await sys.put("f", attack);
    const player = '<p>a</p><div id="timeline" hidden></div><p>b</p>';
    const page = await makeRecording({ ...timelineOf(history), title: attack }, { player });
    const [, base64] = page.match(/^<p>a<\/p><div id="timeline" hidden>([\w+/=]+)<\/div><p>b<\/p>$/);
    const timeline = await readRecording(base64);
    moveTo(timeline, 1);
    expect([timeline.title, text(momentOf(timeline).peek("f"))]).toEqual([attack, attack]);
  });
});
