import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { fragmentOf, programIn } from "../../client/editor/shared_program.ts";

const linkOf = (bytes) => `#program=1.${gzipSync(bytes).toString("base64url")}`;
const PROGRAM = { rules: "linux", name: "a b.sh", text: "echo 'Größe 😀'\r\n\n" } as const;

describe("a shared program", () => {
  it("comes out of its link exactly as it went in", async () => {
    const text = fc.string({ unit: "binary" }).filter((text) => !text.includes("\0"));
    await fc.assert(
      fc.asyncProperty(text, async (text) => {
        expect(await programIn(await fragmentOf({ ...PROGRAM, text }))).toEqual({ ...PROGRAM, text });
      }),
      { seed: 1, numRuns: 50, examples: [["\ufeffx\n\r\n"], ["x".repeat(136_704)]] },
    );
  });

  it("opens from a link of version 1, also as chat programs pass it on", async () => {
    const link = linkOf("linux\na b.sh\necho 'Größe 😀'\r\n\n");
    for (const each of [link, `${link}).`, link.replace("=", "%3D")]) {
      expect(await programIn(each)).toEqual(PROGRAM);
    }
    expect(await programIn("#section-2")).toBeUndefined();
  });

  it("is refused from a link that is cut short anywhere", async () => {
    const link = await fragmentOf(PROGRAM);
    for (let length = "#program=".length; length < link.length; length++) {
      await expect(programIn(link.slice(0, length))).rejects.toThrow("damaged or cut short");
    }
  });

  const whole = linkOf("linux\nf\necho one two three");
  const REFUSED = [
    ["a changed letter", whole.slice(0, 30) + (whole[30] === "A" ? "B" : "A") + whole.slice(31), "damaged"],
    ["other rules", linkOf("dos\nf\necho"), "damaged"],
    ["a name that no file can have", linkOf("linux\n../f\necho"), "damaged"],
    ["binary text", linkOf("linux\nf\n\0"), "damaged"],
    ["a later version", whole.replace("=1.", "=2."), "another version"],
    ["too many characters", `#program=1.${"A".repeat(32_000)}`, "too long, with 32,011 characters"],
    ["one byte too many", linkOf(`linux\nf\n${"x".repeat(136_705)}`), "unpacks to too much"],
    ["20 MB in it", linkOf(new Uint8Array(20_000_000)), "unpacks to too much"],
  ];
  for (const [flaw, link, message] of REFUSED) {
    it(`is refused from a link with ${flaw}`, () => expect(programIn(link)).rejects.toThrow(message));
  }

  it("gets no link that would be refused", async () => {
    const share = (text) => fragmentOf({ ...PROGRAM, text });
    await expect(share(randomBytes(30_000).toString("hex"))).rejects.toThrow("its link is too long");
    await expect(share("x".repeat(136_705))).rejects.toThrow("the limit for a file");
  });
});
