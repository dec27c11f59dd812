// What differs between the machines that run the suite.

import { describe, it } from "#bdd";

function skippedOnWindows(declare) {
  if (Deno.build.os !== "windows") return declare;
  return (name, body) => {
    console.warn(`SKIPPED on Windows, which lacks Unix's signals, modes, links or limits: ${name}`);
    declare.skip(name, body);
  };
}

export const describeOnUnix = skippedOnWindows(describe);
export const itOnUnix = skippedOnWindows(it);

/** A file of the project, with the same line ends in every checkout. */
export function readProjectFile(path) {
  return Deno.readTextFileSync(new URL(`../../${path}`, import.meta.url)).replaceAll("\r\n", "\n");
}
