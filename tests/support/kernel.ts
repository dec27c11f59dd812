// Kernels and shells in memory.

import { COMMANDS } from "../../core/features.ts";
import { syscall } from "../../core/kernel/syscall.ts";
import { check, Kernel } from "../../core/mod.ts";
import { Shell } from "../../core/shell/shell.ts";
import { unattended } from "../../core/shell/terminal.ts";

export const text = (bytes) => new TextDecoder().decode(bytes);

/** A loop, because `Uint8Array.from` takes most of the time of the tests that make thousands of these. */
export function bytes(length, first = 0) {
  const data = new Uint8Array(length);
  for (let i = 0; i < length; i++) data[i] = (first + i) % 251;
  return data;
}

export const int32 = (image, at) => new DataView(image.buffer, image.byteOffset).getInt32(at);

export const int16 = (image, at) => new DataView(image.buffer, image.byteOffset).getInt16(at);

/** A kernel and an operator's thread on it. Tests use its results without ruling out -1 first. */
export function boot(options?) {
  const kernel = Kernel.boot(options);
  return { kernel, sys: kernel.spawn({ name: "root" }) as any };
}

/** Runs an action as a system call of the thread. */
export const asCall = (sys, run) => syscall(sys, { traits: [], run }, { call: "list" });

export const namesOn = (image) => boot({ image }).sys.list().map(({ name }) => name);

/** The blocks that files take on a stored disk, named or not. A boot would first free those without a name. */
export function blocksTakenOn(image) {
  const freeOn = ({ fs }) => fs.superBlock.freeBlocks;
  return freeOn(Kernel.boot({ blocks: image.length / 512 })) - freeOn(Kernel.mount({ image }));
}

/** A disk with one file, which holds its own name. */
export async function imageWith(name) {
  const { sys, kernel } = boot();
  await sys.put(name, name);
  return kernel.image.slice();
}

/** The code with which a call failed, or its value if it did not. */
export async function outcome(sys, call) {
  const value = await call;
  return value === -1 ? sys.error.code : value;
}

/** Lets every thread run until it waits. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A seeded source of whole numbers below `bound`. */
export function seeded(seed) {
  let state = seed * 2654435761 >>> 0 || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

/** Throws unless fsck finds the disk clean. */
export function requireClean(image) {
  const { verdict, findings } = check(image);
  if (verdict !== "clean") throw new Error(`The disk is ${verdict}: ${findings[0].message}`);
}

/** A shell with no room around it. `answers` makes it a terminal at which those lines are typed. */
export function openShell(
  kernel = Kernel.boot(),
  { answers, pace = () => undefined, reserve, ...thread }: any = {},
) {
  let printed;
  const jobs = { 1: "", 2: "" };
  const limits = { pace, ...reserve && { reserve } };
  const jobScreen = unattended({ write: (fd, bytes) => jobs[fd] += text(bytes), ...limits });
  const screen = {
    ...unattended({ write: (fd, bytes) => printed[fd].push(text(bytes)), ...limits }),
    forJob: jobScreen.forJob,
  };
  const remarks = [];
  if (answers) {
    Object.assign(screen, {
      audience: { remark: (text) => remarks.push(text), act() {}, offer() {} },
      readLine: () => Promise.resolve(answers.shift() ?? null),
    });
  }
  const sys: any = kernel.spawn({ name: "ada", terminal: screen, ...thread });
  const shell = new Shell(sys, { commands: COMMANDS, terminal: screen });

  async function run(line, options?) {
    printed = { 1: [], 2: [] };
    const status = await shell.run(line, options);
    return { stdout: printed[1].join(""), stderr: printed[2].join(""), status };
  }
  async function out(line) {
    const { stdout, stderr, status } = await run(line);
    if (status !== 0) throw new Error(`${line} ended with status ${status}: ${stderr}`);
    return stdout;
  }
  return { kernel, sys, shell, jobs, remarks, run, out };
}
