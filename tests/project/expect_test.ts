// `#expect` takes only what Deno's `@std/expect` takes too, so that `deno task test:std` keeps working.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Buffer } from "node:buffer";
import { expect as ours } from "../support/expect.ts";

const strict: any = ours;
const throwing = (value) => () => {
  throw value;
};

describe("our expect", () => {
  it("refuses what passes with npm's expect, but fails or checks nothing with std's", async () => {
    for (
      const check of [
        () => strict("abc").toMatch("b"),
        () => strict("abc").not.toMatch("d"),
        () => strict(Promise.resolve("abc")).resolves.toMatch("b"),
        () => strict(new Set([1])).toContain(1),
        () => strict(Buffer.from("a")).not.toContain("a"),
        () => strict({ a: 0 }).toHaveProperty("a", 0),
        () => strict(throwing("text")).toThrow(),
        () => strict(Promise.reject("text")).rejects.toThrow(),
        () => strict(throwing(new Error("a"))).toThrow(strict.objectContaining({ message: "a" })),
        () => strict(() => Promise.reject(new Error("a"))).rejects.toThrow(),
        () => strict({ bytes: Buffer.of(1) }).toEqual({ bytes: Uint8Array.of(1) }),
        () => strict(new ArrayBuffer(1)).toEqual(new ArrayBuffer(1)),
        () => strict(1).toEqual(strict.arrayContaining([])),
        () => strict(new Map()).toEqual(strict.objectContaining({ size: 0 })),
        () => strict([1]).toEqual(strict.arrayOf(1)),
        () => strict(1).toEqual(strict.not.closeTo(2)),
      ]
    ) {
      const outcome = await Promise.try(check).then(() => "passed", ({ message }) => message);
      expect(`${check}: ${outcome}`).toContain(": @std/expect does not support ");
    }
  });

  it("fails what is false, and passes its negation", async () => {
    const [one, error] = [Uint8Array.of(1), new Error("a")];
    for (
      const check of [
        (not) => not(strict("abc")).toMatch(/d/),
        (not) => not(strict({ one })).toEqual({ one: Uint8Array.of(2) }),
        (not) => not(strict(one)).toEqual(Uint8Array.of(1, 0)),
        (not) => not(strict({ a: 1 })).toEqual(strict.objectContaining({ a: 2 })),
        (not) => not(strict({ a: 1 })).toEqual(strict.not.objectContaining({ a: 1 })),
        (not) => not(strict(() => {})).toThrow(),
        (not) => not(strict(throwing(error))).toThrow("b"),
        (not) => not(strict(Promise.resolve(1)).resolves).toBe(2),
        (not) => not(strict(Promise.reject(error)).rejects).toThrow("b"),
      ]
    ) {
      await expect(Promise.try(check, (same) => same)).rejects.toThrow(/Expected|Received/);
      await check(({ not }) => not);
    }
    await expect(strict(Promise.resolve(1)).rejects.toThrow()).rejects.toThrow("did not reject");
    await expect(strict(Promise.reject(error)).resolves.toBe(1)).rejects.toBe(error);
  });
});
