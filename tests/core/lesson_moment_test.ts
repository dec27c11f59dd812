// Going on from a moment of a lesson.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { crc32 } from "node:zlib";
import { atOnce } from "../../core/base/work.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { stateOf } from "../../core/kernel/state.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { DENO_CLOCK } from "../../server/clock.ts";
import { play, playTo } from "../support/lesson.ts";
import { readProjectFile } from "../support/platform.ts";

const RACING = `A note.

ada$ count() { for i in $(seq 150); do echo $1 >> log; done; }
ada$ count a & count b &
bob$ { sleep 0.02; echo late >> log; } &
ada$ ask wc -l log
ada$ reveal
bob$ cat > typed
one
^D
bob$ sleep 0.01; wait
ada$ wait; room new other
cy$ echo new > f
`;

/** What the terminal prints for that line. */
async function run({ client }, line) {
  let printed = "";
  const stop = client.listen(({ stdout = "", stderr = "" }) => printed += stdout + stderr);
  client.command(line);
  await client.next(({ status }) => status !== undefined);
  stop();
  return printed;
}

describe("a lesson that is played up to a stop", () => {
  const LESSONS = {
    "racing jobs": RACING,
    "pipes": readProjectFile("client/playground/lessons/2-redirection.lesson"),
  };
  for (const [name, lesson] of Object.entries(LESSONS)) {
    it(`has the very kernel that its timeline shows there: ${name}`, async () => {
      const timeline = await play(lesson);
      expect(timeline.stops.length).toBeGreaterThan(10);
      for (const stop of [0, ...timeline.stops]) {
        const { room } = await playTo(stop, lesson);
        // A job that runs may have gone on by a call.
        expect(room.history.last - stop).toBeLessThan(3);
        const { image, ...tables } = stop > 0 ? atOnce(room.history.stateAfter(stop)) : stateOf(room.kernel);
        await room.close();
        moveTo(timeline, stop);
        const { image: shown, ...shownTables } = timeline.state;
        expect({ stop, image: crc32(image), ...tables }).toEqual({
          stop,
          image: crc32(shown),
          ...shownTables,
        });
      }
    });
  }

  it("goes on with its variables, functions and jobs, and a sleep ends by the real clock", async () => {
    const lesson = "a$ fd=$(open f w); f() { echo $1; }\na$ { sleep 0.5; write $fd woke; } &\n";
    const { room, terminals: [ada] } = await playTo((await play(lesson)).stops[1], lesson);
    await DENO_CLOCK.nextRound();
    expect(room.kernel.threads.all().map(({ waiting }) => waiting?.kind)).toEqual([undefined, "sleep"]);
    await run(ada, "wait");
    expect(await run(ada, "f $fd; cat f")).toBe("3\nwoke");
    await room.close();
  });

  it("hands over what a terminal has shown, and the question that waits there", async () => {
    const lesson = "a$ touch f; format 48\ny\n";
    const { room, terminals: [ada] } = await playTo((await play(lesson)).stops[0], lesson);
    const { shown, question } = ada.handOver();
    expect(question).toMatch(/\[y\/N\]/);
    expect(shown.map(({ text }) => text).join("")).toMatch(/^a@1 \$ touch f; format 48\n(?!.*\[y\/N\])/s);
    await room.close();
  });
});

describe("a lesson", () => {
  it("takes no time to sleep, and wakes its sleepers in order", async () => {
    const { transcript } = await play(
      "a$ { sleep 50; echo last >> f; } &\na$ { sleep 20; echo first >> f; } &\nb$ sleep 30; echo mid >> f\na$ wait\na$ cat f",
    );
    expect(transcript.map(({ text }) => text).join("")).toContain("first\nmid\nlast\n");
  });

  it("starts with the disk and the rules that it is given", async () => {
    const kernel = Kernel.boot();
    await kernel.spawn().put("given", new TextEncoder().encode("hi\n"));
    const { transcript } = await play("a$ cat given; rules", {
      start: { image: kernel.image, rules: "linux" },
    });
    expect(transcript.map(({ text }) => text).join("")).toBe("a@1 $ cat given; rules\nhi\nlinux\n");
  });
});
