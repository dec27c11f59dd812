// `#bdd`: node:test, but for `afterEach`. Deno's own swallows errors, so a check in it could never fail.

import * as runner from "node:test";

export { after as afterAll, beforeEach } from "node:test";

/** The `afterEach` hooks of the suite that is being declared and of those around it, innermost first. */
let suites = [[]];

export function describe(name, declare) {
  const inside = [[], ...suites];
  runner.describe(name, () => {
    const outside = suites;
    suites = inside;
    try {
      declare();
    } finally {
      suites = outside;
    }
  });
}

describe.skip = runner.describe.skip;

export function afterEach(hook) {
  suites[0].push(hook);
}

/** Every hook runs, whatever failed before it. */
export function it(name, test) {
  const around = suites;
  runner.it(name, async () => {
    const errors = [];
    for (const step of [test, ...around.flat()]) await Promise.try(step).catch((error) => errors.push(error));
    if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors);
  });
}

it.skip = runner.it.skip;
