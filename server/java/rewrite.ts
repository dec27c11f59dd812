// Turns a class's calls to the disk, the clock and System.exit into calls to the driver's Hooks. An instruction is
// replaced by one of the same length, so the line numbers stay the student's own.

import { concat, setInt16 } from "../../core/base/bytes.ts";
import { utf8 } from "../../core/text/mod.ts";
import { type ClassFile, type Member, Opcode, Tag } from "./class_file.ts";

/** By the class that declares a method, and its name and type: the hook that takes its place. */
const HOOKS: Record<string, Record<string, string>> = {
  "Disk": {
    "read(I[B)Z": "read",
    "write(I[B)Z": "write",
    "sync()Z": "sync",
    "testReady()Z": "testReady",
    "testAndResetReady()Z": "testAndResetReady",
    "isBusy()Z": "isBusy",
    "getSyncLatch()Ljava/util/concurrent/CountDownLatch;": "getSyncLatch",
  },
  "java/lang/Thread": {
    "start()V": "start",
    "sleep(J)V": "sleep",
    "suspend()V": "ignore",
    "resume()V": "ignore",
  },
  "java/util/concurrent/TimeUnit": { "sleep(J)V": "sleep" },
  "java/lang/Object": { "wait()V": "await", "wait(J)V": "await" },
  "java/lang/System": { "exit(I)V": "exit" },
  "java/lang/reflect/Constructor": { "newInstance([Ljava/lang/Object;)Ljava/lang/Object;": "newInstance" },
};

export function rewritten({ bytes, methods, pool }: ClassFile, classes: Map<string, ClassFile>): Uint8Array {
  const copy = new Uint8Array(bytes);
  const added: Uint8Array[] = [];
  const pair = (value: number) => [value >> 8, value & 0xff];
  const constant = (tag: number, ...rest: number[]) =>
    pool.count + added.push(Uint8Array.of(tag, ...rest)) - 1;
  const text = (ascii: string) => pair(constant(Tag.text, ...pair(ascii.length), ...utf8(ascii)));
  const hooks = pair(constant(Tag.class, ...text("threados/Hooks")));

  for (const { opcode, at, calls } of methods.flatMap(({ code }) => code)) {
    const hook = (opcode === Opcode.virtual || opcode === Opcode.static) && hookFor(calls!, classes);
    if (!hook) continue;
    // The object whose method it was becomes the first argument.
    const type = opcode === Opcode.static ? calls!.type : calls!.type.replace("(", "(Ljava/lang/Object;");
    const nameAndType = pair(constant(Tag.nameAndType, ...text(hook), ...text(type)));
    copy[at] = Opcode.static;
    setInt16(copy, at + 1, constant(Tag.method, ...hooks, ...nameAndType));
  }
  setInt16(copy, 8, pool.count + added.length);
  return concat([copy.subarray(0, pool.end), ...added, copy.subarray(pool.end)]);
}

function hookFor({ owner, name, type }: Member, classes: Map<string, ClassFile>): string | undefined {
  return [...lineageOf(owner, classes), "java/lang/Object"]
    .map((each) => Object.hasOwn(HOOKS, each) && HOOKS[each][name + type]).find((hook) => hook) || undefined;
}

/** The class and its superclasses, up to the first that is the JDK's. */
export function lineageOf(name: string, classes: Map<string, ClassFile>): string[] {
  const lineage = new Set([name]);
  for (const each of lineage) lineage.add(classes.get(each)?.superclass ?? each);
  return [...lineage];
}
