// A student's ThreadOS, running in the driver. driver/Driver.java has the other half of the conversation.

import fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import * as z from "zod/mini";
import { BLOCK_SIZE } from "../../core/disk/block_device.ts";
import type { Move } from "../../core/features/check/moves.ts";
import { CannotCheck, JavaReply, type RunOptions, type Subject } from "../../core/features/check/subject.ts";
import { utf8 } from "../../core/text/mod.ts";
import { type Jdk, JVM_FLAGS } from "./jdk.ts";

/** Boot's main thread starts the loader, which starts the program, as in the course's ThreadOS. */
const [MAIN, LOADER, PROGRAM, CHILD] = [0, 1, 2, 3];

/** How long a thread may compute without touching the disk. What a hasty run finds is confirmed by a patient one. */
const PATIENCE_MS = { hasty: 40, patient: 250 };

/** Slow code is given this many times what it has needed so far. Twice the bytes may take four times as long. */
const LEEWAY = 10;

const LIMITS = ["-Xmx128m", "-XX:MaxMetaspaceSize=256m", "-XX:MaxDirectMemorySize=16m"];

/** Each boot has new classes, and making reflection fast for them takes longer than the few calls do. */
const PLAIN_REFLECTION = [
  "-Dsun.reflect.inflationThreshold=2147483647",
  "-Djdk.reflect.useNativeAccessorOnly=true",
];

const DriverAnswer = z.extend(JavaReply, {
  /** The longest that a call which returned has computed without touching the disk. */
  computedMs: z._default(z.number(), 0),
  spoils: z.optional(z.boolean()),
});

interface RunningDriver {
  child: Deno.ChildProcess;
  input: WritableStreamDefaultWriter;
  lines: AsyncIterator<string>;
}

const NO_REPLY: JavaReply = { value: -1, accesses: [], printed: "" };

type Words = (string | number | boolean)[];

export class Jvm implements Subject {
  readonly #command: Deno.Command;
  readonly #signal: AbortSignal;
  #process: RunningDriver | undefined;
  #options: RunOptions = {};
  #hasBooted = false;
  #traces = false;
  #slowestMs = 0;

  /** `scratch` is the folder that `build` has filled. */
  constructor(jdk: Jdk, { scratch, signal }: { scratch: string; signal: AbortSignal }) {
    const cwd = join(scratch, "run");
    fs.mkdirSync(cwd);
    this.#signal = signal;
    const flags = [...JVM_FLAGS, ...LIMITS, ...PLAIN_REFLECTION, "-XX:-OmitStackTraceInFastThrow"];
    this.#command = new Deno.Command(jdk.java, {
      args: [...flags, "-cp", "../driver", "threados.Driver", "../run.jar"],
      ...{ cwd, signal, clearEnv: true, stdin: "piped", stdout: "piped", stderr: "null" },
    });
  }

  begin(options: RunOptions): void {
    [this.#options, this.#hasBooted, this.#traces] = [options, false, false];
  }

  async trace(): Promise<Uint8Array | undefined> {
    this.#traces = true;
    return this.#hasBooted ? (await this.#ask(["trace"])).bytes : this.#options.disk;
  }

  async make(move: Move, fd: number): Promise<JavaReply> {
    let reply: JavaReply = NO_REPLY;
    for (const words of this.#requestsFor(move, fd)) {
      const next = await this.#ask(words);
      const [accesses, printed] = [[...reply.accesses, ...next.accesses], reply.printed + next.printed];
      reply = { ...next, accesses, printed };
      if (next.crash || (words[0] === "exec" && next.value < 0)) break;
    }
    return reply;
  }

  #requestsFor(move: Move, fd: number): Words[] {
    const call = (...args: string[]) => [[move.call, move.byChild ? CHILD : PROGRAM, ...args]];
    switch (move.call) {
      case "boot": {
        const { disk, isHasty } = this.#options;
        const image = this.#hasBooted ? "saved" : disk?.toBase64() ?? "none";
        this.#hasBooted = true;
        const patience = Math.max(PATIENCE_MS[isHasty ? "hasty" : "patient"], LEEWAY * this.#slowestMs);
        return [["power", this.#traces, patience, image], ["boot", MAIN], ["exec", MAIN], ["exec", LOADER]];
      }
      case "shutdown": // some save at the program's exit, and some at the loader's q
        return [["exit", LOADER], ["sync", LOADER]];
      case "exec":
      case "exit":
        return [[move.call, PROGRAM]];
      case "rawread":
        return call("i0", `r${BLOCK_SIZE}`);
      case "format":
        return call(`i${move.files}`);
      case "open":
        return call(`l${move.name}`, `${move.isComputed ? "s" : "l"}${move.mode}`);
      case "delete":
        return call(`l${move.name}`);
      case "read":
        return call(`i${fd}`, `r${move.length}`);
      case "write":
        return call(`i${fd}`, `w${move.data.toBase64()}`);
      case "seek":
        return call(`i${fd}`, `i${move.offset}`, `i${move.whence}`);
      case "close":
      case "fsize":
        return call(`i${fd}`);
    }
  }

  async #ask(words: Words): Promise<JavaReply> {
    this.#signal.throwIfAborted();
    const { input, lines } = this.#process ??= this.#spawn();
    input.write(utf8(`${words.join("\t")}\n`)).catch(() => {}); // its end shows below
    let [line, warnings] = [await lines.next(), ""];
    for (; !line.done && !line.value.startsWith("{"); line = await lines.next()) {
      warnings += `${line.value}\n`;
    }
    const answer = line.done ? undefined : DriverAnswer.parse(JSON.parse(line.value));
    this.#slowestMs = Math.max(this.#slowestMs, answer?.computedMs ?? 0);
    if (!answer || answer.spoils) await this.stop();
    this.#signal.throwIfAborted();
    if (!answer && words[0] === "power") throw new CannotCheck("Java does not start.", warnings);
    return answer ?? { ...NO_REPLY, crash: { kind: "exits", detail: "the end of the JVM", stack: [] } };
  }

  #spawn(): RunningDriver {
    const child = this.#command.spawn();
    const lines = createInterface(Readable.fromWeb(child.stdout as never))[Symbol.asyncIterator]();
    return { child, input: child.stdin.getWriter(), lines };
  }

  async stop(): Promise<void> {
    const { child, input } = this.#process ?? {};
    this.#process = undefined;
    await input?.close().catch(() => {}); // at which the driver halts
    await child?.status;
  }
}
