// Work without a server. As a script, it prints how often a second the named work can be done.

import { fileURLToPath } from "node:url";
import { Kernel } from "../../core/mod.ts";
import { escapeBytes } from "../../core/text/mod.ts";
import { openShell } from "../support/kernel.ts";
import { tool } from "../support/tools.ts";

const { Volume } = tool("memfs");

/** Returns a function that measures the named work, each time in a process that has done nothing else. */
export function inNewProcess(work, denoFlags = []) {
  const args = ["run", "-qA", ...denoFlags, fileURLToPath(import.meta.url), work];
  return async () => {
    const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
    return parseFloat(new TextDecoder().decode(stdout));
  };
}

/** It looks at the clock after each `batch` of cycles. */
async function cyclesPerSecond(cycle, batch) {
  const start = performance.now();
  let count = 0;
  for (; count % batch > 0 || performance.now() < start + 250; count++) await cycle();
  return count / (performance.now() - start) * 1000;
}

/** Open, write 6,656 bytes, close, open, read, close, delete. */
function lifeOfFile() {
  const [data, buffer] = [new Uint8Array(6656).fill(7), new Uint8Array(6656)];
  const sys = Kernel.boot().spawn();
  return async () => {
    let fd = await sys.open("f", "w");
    sys.write(fd, data);
    sys.close(fd);
    fd = await sys.open("f", "r");
    if (await sys.read(fd, buffer) !== data.length) throw sys.error;
    sys.close(fd);
    sys.delete("f");
  };
}

function lifeOfMemfsFile() {
  const [data, buffer] = [new Uint8Array(6656).fill(7), new Uint8Array(6656)];
  const volume = new Volume();
  return () => {
    let fd = volume.openSync("/f", "w");
    volume.writeSync(fd, data);
    volume.closeSync(fd);
    fd = volume.openSync("/f", "r");
    if (volume.readSync(fd, buffer, 0, buffer.length, 0) !== data.length) {
      throw new Error("memfs read too little");
    }
    volume.closeSync(fd);
    volume.unlinkSync("/f");
  };
}

/** A program whose loop makes 10,000 calls of `write`. */
function loopOfWrites() {
  const { out } = openShell();
  const program =
    "fd=$(open f w); i=0; while [ $i -lt 10000 ]; do write $fd x; i=$((i + 1)); done; fsize $fd";
  return async () => {
    if (!(await out(`sh -c '${program}'`)).endsWith("\n10000\n")) {
      throw new Error("The loop wrote too little");
    }
  };
}

function pipeline() {
  const { out } = openShell();
  return () => out("yes | head -c 100000 > f");
}

function showBinary() {
  const block = Uint8Array.from({ length: 512 }, (_, i) => i);
  return () => escapeBytes(block);
}

if (import.meta.main) {
  const cycle = { lifeOfFile, lifeOfMemfsFile, loopOfWrites, pipeline, showBinary }[Deno.args[0]]();
  const batch = Deno.args[0] === "loopOfWrites" ? 1 : 10;
  for (let round = 0; round < 3; round++) await cyclesPerSecond(cycle, batch); // to warm up
  console.log(await cyclesPerSecond(cycle, batch));
}
