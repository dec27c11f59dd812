import { describe, it } from "#bdd";
import { expect } from "#expect";
import { fileURLToPath } from "node:url";

const CYCLES = Deno.env.has("QUICK") ? 1000 : 10_000;

describe(`${CYCLES} cycles of connect, open and drop`, () => {
  it("leave no thread, entry, timer or memory behind", async () => {
    const script = fileURLToPath(new URL("../support/churn.ts", import.meta.url));
    const args = ["run", "-qA", "--v8-flags=--expose-gc", script, String(CYCLES)];
    // It ends by itself, without Deno.exit, so a timer or socket that is left would keep it running.
    const { stdout, code } = await new Deno.Command(Deno.execPath(), {
      args,
      stderr: "inherit",
      signal: AbortSignal.timeout(600_000),
    }).output();
    const { heapGrowth, ...left } = JSON.parse(new TextDecoder().decode(stdout));
    expect(code).toBe(0);
    expect(left.cycles).toBe(CYCLES);
    expect(left.threads).toBe(0);
    expect(left.entries).toBe(0);
    expect(left.sessions).toBe(0);
    expect(left.bytesHeld).toBe(0);
    expect(heapGrowth).toBeLessThan(2_000_000); // one session takes thousands of bytes
  });
});
