// `#expect`: npm's `expect`, cut down to what Deno's `@std/expect` has too and treats in the same way.

import { Buffer } from "node:buffer";
import { tool } from "./tools.ts";

const { expect: jest } = tool("expect");

/** Those for mocks, snapshots, properties and NaN are left out, because the two libraries disagree on them. */
const MATCHERS = [
  "toBe",
  "toBeCloseTo",
  "toBeDefined",
  "toBeFalsy",
  "toBeGreaterThan",
  "toBeGreaterThanOrEqual",
  "toBeInstanceOf",
  "toBeLessThan",
  "toBeLessThanOrEqual",
  "toBeNull",
  "toBeTruthy",
  "toBeUndefined",
  "toContain",
  "toContainEqual",
  "toEqual",
  "toHaveLength",
  "toMatch",
  "toMatchObject",
  "toStrictEqual",
  "toThrow",
] as const;

type Matchers<Result> = Record<typeof MATCHERS[number], (...args) => Result>;
type Negatable<Result> = Matchers<Result> & { not: Matchers<Result> };
type Expectation = Negatable<void> & Record<"resolves" | "rejects", Negatable<Promise<void>>>;

function refuse(what): never {
  throw new TypeError(`@std/expect does not support ${what}`);
}

/** The same object, but that a name which it lacks is refused. */
function only<T extends object>(names: T): T {
  const get = (_, name) => name in names || typeof name === "symbol" ? names[name] : refuse(name);
  return new Proxy(names, { get });
}

/** Refuses the arguments that std fails on, or passes without looking. */
const GUARDS = {
  toMatch(_, pattern) {
    if (!(pattern instanceof RegExp)) refuse("toMatch with a string: use toContain");
  },
  toContain(value) {
    if (typeof value !== "string" && !Array.isArray(value)) refuse("toContain on what is no string or array");
  },
  toThrow(action, wanted) {
    if (typeof action !== "function") refuse("toThrow on what is no function");
    if (typeof wanted === "object" && !(wanted instanceof RegExp)) refuse("toThrow with an object");
  },
};

/** `action`, but that a throw of what is no `Error` is noted in `thrown`. */
function throwing(action, thrown) {
  return () => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Error)) thrown.push(error);
      throw error;
    }
  };
}

function match(name, value, args, isNot) {
  GUARDS[name]?.(value, ...args);
  const strays = [];
  const expectation = jest(name === "toThrow" ? throwing(value, strays) : value);
  (isNot ? expectation.not : expectation)[name](...args);
  if (strays.length > 0) refuse("toThrow on what is not an Error");
}

async function settled(promise, mustReject) {
  if (!promise?.then) refuse("resolves or rejects on what is not a promise");
  if (!mustReject) return await promise;
  return await promise.then((value) => {
    throw new Error(`The promise did not reject. It resolved to ${Deno.inspect(value)}`);
  }, (error) => error);
}

function expectation(value, { isNot = false, waits = "" }) {
  return new Proxy({} as Expectation, {
    get(_, name: any) {
      if (name === "not") return expectation(value, { isNot: !isNot, waits });
      if (name === "resolves" || name === "rejects") return expectation(value, { isNot, waits: name });
      if (!MATCHERS.includes(name)) refuse(String(name));
      if (!waits) return (...args) => match(name, value, args, isNot);
      return async (...args) => {
        const result = await settled(value, waits === "rejects");
        const rethrow = () => {
          throw result;
        };
        match(name, waits === "rejects" && name === "toThrow" ? rethrow : result, args, isNot);
      };
    },
  });
}

jest.addEqualityTesters([function bytes(a, b) {
  if (a instanceof ArrayBuffer || a instanceof DataView) refuse("comparing an ArrayBuffer or a DataView");
  if (!ArrayBuffer.isView(a) || !ArrayBuffer.isView(b)) return undefined;
  if (a.constructor !== b.constructor) refuse(`comparing ${a.constructor.name} with ${b.constructor.name}`);
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array) === 0; // far faster than Jest's way
}]);

/** The asymmetric matchers that `expect` and `expect.not` both have. */
function containing(of) {
  const filled = (sample) => Object.keys(sample).length > 0 ? sample : refuse("containing nothing");
  return {
    stringContaining: of.stringContaining,
    stringMatching: of.stringMatching,
    arrayContaining: (items) => of.arrayContaining(filled(items)),
    objectContaining(fields) {
      const matcher = of.objectContaining(filled(fields));
      const asymmetricMatch = (value) => {
        const isInherited = (key) => key in Object(value) && !Object.hasOwn(value, key);
        if (value == null || Object.keys(fields).some(isInherited)) {
          refuse("objectContaining but on own keys");
        }
        return matcher.asymmetricMatch(value);
      };
      return Object.assign(Object.create(matcher), { asymmetricMatch });
    },
  };
}

export const expect = only(Object.assign((value) => expectation(value, {}), {
  ...containing(jest),
  any: jest.any,
  anything: jest.anything,
  closeTo: jest.closeTo,
  not: only(containing(jest.not)),
}));
