// Tables of command lines. Each line is a test of its own, and runs in a new shell after `setUp`.

import { it } from "#bdd";
import { expect } from "#expect";
import { openShell } from "./kernel.ts";

function table(check) {
  return (cases, setUp = "") => {
    for (const [line, ...expected] of cases) {
      it(JSON.stringify(line.slice(0, 100)), async () => {
        const { run, out } = openShell();
        await out(setUp);
        check(await run(line), ...expected);
      });
    }
  };
}

/** Each case is a line and all that it prints. */
export const prints = table(({ stdout, stderr }, expected) => {
  expect(stderr).toBe("");
  expect(stdout).toBe(expected);
});

/** Each case is a line that prints nothing, and its status. */
export const endsWith = table(({ stdout, stderr, status }, expected) => {
  expect(stdout + stderr).toBe("");
  expect(status).toBe(expected);
});

/** Each case is a line, its status, a part of its message, and what it still prints. */
export const fails = table(({ stdout, stderr, status }, expected, cause, printed = "") => {
  expect(stderr).toContain(cause);
  expect(status).toBe(expected);
  expect(stdout).toBe(printed);
});
