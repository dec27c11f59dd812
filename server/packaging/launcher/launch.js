#!/usr/bin/env node
// The npm package's `threados` command. It runs the program on the package's own Deno, and passes on
// signals and the exit status, which that Deno's own launcher does not.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";

const SIGNALS = ["SIGINT", "SIGTERM"];

const require = createRequire(import.meta.url);
const { denoArgs, program } = require("../package.json").threados;

function fail(error) {
  console.error(`threados: cannot start Deno: ${error.message}`);
  process.exit(1);
}

/** It finds the binary whether or not npm ran Deno's install script. */
function findDeno() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch (error) {
    fail(error);
  }
}

const child = spawn(findDeno(), [
  ...denoArgs,
  "--preload",
  new URL(`lifeline.js?launcher=${process.pid}`, import.meta.url).href,
  fileURLToPath(new URL(`../${program}`, import.meta.url)),
  ...process.argv.slice(2),
], { stdio: "inherit" });

// On Windows the console tells the child of Ctrl-C, and `kill` would end it before it has written the disk.
const passOn = (signal) => process.platform === "win32" || child.kill(signal);
for (const signal of SIGNALS) process.on(signal, passOn);

child.on("error", fail).on("exit", (status, signal) => {
  for (const signal of SIGNALS) process.off(signal, passOn);
  process.exitCode = status ?? 1;
  if (signal) process.kill(process.pid, signal);
});
