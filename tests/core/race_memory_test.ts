import { describe, it } from "#bdd";
import { expect } from "#expect";
import { fileURLToPath } from "node:url";
import { counter } from "../support/races.ts";

const LINES = {
  "250 nested threads with their descriptors":
    "for i in $(seq 29); do fd=$(open f w); done; f() { [ $1 = 0 ] || ( f $(($1 - 1)) ); }; f 250",
  "250 threads side by side": "for i in $(seq 250); do echo $i >> f & done; wait",
  "many states of few threads": counter({ threads: 4, times: 3 }),
  "a damaged disk in each state": "for i in $(seq 100); do rawwrite 500 x$i; done",
  "threads that have ended with large variables":
    'x=$(printf %130000s ""); for i in $(seq 150); do ( y=$i$x ); done',
};

describe("the memory of a race", () => {
  const script = fileURLToPath(new URL("../support/race_memory.ts", import.meta.url));
  for (const [what, line] of Object.entries(LINES)) {
    it(`is counted for ${what}`, async () => {
      const args = ["run", "-qA", "--v8-flags=--expose-gc", script, line];
      const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
      const { gaveUp = "it ended", uncounted } = JSON.parse(new TextDecoder().decode(stdout));
      expect(gaveUp).toMatch(/its limit of 16 MiB|it ended/);
      expect(uncounted).toBeLessThan(10 * 2 ** 20); // compiled code takes a few
    });
  }
});
