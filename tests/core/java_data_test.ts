// Traces and images from Java implementations, if they are beside the project.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import CRC32 from "crc-32";
import { existsSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { readFile } from "../../core/mod.ts";
import { boot, bytes, requireClean } from "../support/kernel.ts";

const SHARED = new URL("../../../shared/", import.meta.url);
const isThere = existsSync(new URL("traces", SHARED));
if (!isThere) console.log("NOTICE: ../shared is absent, so the Java traces and images are skipped.");

const crc = (data) => (CRC32.buf(data) >>> 0).toString(16).padStart(8, "0");

async function replay(sys, [call, ...words]: string[]) {
  const numbers = words.map(Number);
  if (call === "write") return sys.write(numbers[0], bytes(numbers[1], numbers[2]));
  if (call !== "read") return sys[call](...call === "open" || call === "delete" ? words : numbers);
  const data = await sys.readBytes(...numbers);
  return data === -1 ? -1 : data.length === 0 ? 0 : `${data.length} ${crc(data)}`;
}

(isThere ? describe : describe.skip)("the Java ThreadOS", () => {
  it("gave the same result as we do on every line of its traces", async () => {
    const traces = [...Deno.readDirSync(new URL("traces", SHARED))].filter(({ name }) =>
      name.endsWith(".trace")
    );
    expect(traces.length).toBeGreaterThan(0);
    for (const { name } of traces) {
      const { sys, kernel } = boot();
      for (const line of Deno.readTextFileSync(new URL(`traces/${name}`, SHARED)).trim().split("\n")) {
        const [call] = line.split(" = ");
        expect(`${call} = ${await replay(sys, call.split(" "))}`).toBe(line);
      }
      requireClean(kernel.image);
    }
  });

  it("saved clean images that we read whole, and can write to", async () => {
    const expected = JSON.parse(Deno.readTextFileSync(new URL("disks/expected.json", SHARED)));
    const clean = Object.entries<any>(expected).filter(([, { verdict }]) => verdict === "clean");
    expect(clean.length).toBeGreaterThan(0);
    for (const [disk, { wholeFiles }] of clean) {
      const { sys, kernel } = boot({
        image: gunzipSync(Deno.readFileSync(new URL(`disks/${disk}.disk.gz`, SHARED))),
      });
      expect(kernel.report.findings).toEqual([]);
      expect(sys.list().length).toBe(wholeFiles.length);
      expect(await sys.put("ours", bytes(9000))).toBe(9000);
      for (const { name, size, crc32 } of wholeFiles) {
        await sys.put(name, bytes(600), { append: true });
        expect(crc((await readFile(sys, name)).subarray(0, size))).toBe(crc32);
      }
      requireClean(kernel.image);
      for (const { name } of sys.list()) sys.must(sys.delete(name));
      requireClean(kernel.image);
    }
  });
});
