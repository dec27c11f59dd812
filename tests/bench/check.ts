// How long `threados check` takes, from the start of its process to its end.

import { join } from "node:path";
import { bug, hasJdk, inScratch, writeThreadOS } from "../support/java.ts";
import { BUGS } from "../support/planted.ts";
import { threados } from "../support/process.ts";
import { median, rounded } from "./harness.ts";

const RUNS = 5;

/** The commonest in submissions that pass Test5. */
const USUAL = [
  "w keeps the old length",
  "a write past the largest file throws",
  "the kernel never syncs the file system",
  "a full disk hangs",
  "open throws with no inode left",
  "deleting a missing file succeeds",
  "modes are compared with ==",
  "freeing an index block hangs",
  "closing a shared descriptor gives -1",
  "reading in pieces throws",
];

async function timed(folders, { leastFindings }) {
  const start = performance.now();
  const { stdout } = await threados(["check", "--json", ...folders]);
  const reports = stdout.trim().split("\n").map((line) => JSON.parse(line));
  if (
    reports.length !== folders.length || !reports.every(({ findings }) => findings?.length >= leastFindings)
  ) {
    throw new Error(`The check missed a bug: ${stdout}`);
  }
  return (performance.now() - start) / 1000;
}

const withJdk = (run) => () => hasJdk ? inScratch(run) : { skipped: "it needs a JDK" };

export const CHECK = [
  {
    title: "one folder with ten bugs",
    target: { atMost: 10, unit: " s" },
    run: withJdk(async (dir) => {
      writeThreadOS(dir, USUAL.map(bug));
      const seconds = [];
      while (seconds.length < RUNS) seconds.push(await timed([dir], { leastFindings: USUAL.length }));
      return {
        figure: median(seconds),
        detail: `${RUNS} runs took ${rounded(Math.min(...seconds))} to ${rounded(Math.max(...seconds))} s`,
      };
    }),
  },
  {
    title: "25 folders with a bug each",
    target: { atMost: 180, unit: " s" },
    run: withJdk(async (dir) => {
      const folders = BUGS.slice(-25).map((each, i) => writeThreadOS(join(dir, `team${i}`), [each]));
      return { figure: await timed(folders, { leastFindings: 1 }), detail: "one run" };
    }),
  },
];
