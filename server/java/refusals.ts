// What a student's classes may use of the JDK. A file system needs little, so all that is not listed is refused.

import { type ClassFile, type Instruction, type Member, Opcode } from "./class_file.ts";
import { lineageOf } from "./rewrite.ts";

const HARMLESS = [
  /^java\/(lang|math|text|time(\/\w+)?|nio|nio\/charset|lang\/(ref|runtime|annotation))\/[^/]+$/,
  /^java\/util(\/(concurrent(\/\w+)?|function|stream|regex|logging|random))?\/[^/]+$/,
  /^java\/io\/[^/]+$/,
  /^java\/lang\/reflect\/(Constructor|Array|\w+Exception)$/,
  /^java\/lang\/invoke\/(LambdaMetafactory|StringConcatFactory|MethodHandles(\$Lookup)?)$/,
];

const FILES = /^java\/io\/(File|FileInputStream|FileOutputStream|FileReader|FileWriter|RandomAccessFile)\./;

const OTHER_FILES = "touches files other than DISK";

/** Each is matched against a class's name, and against `class.method(parameters)`. */
const DANGERS: [RegExp, string][] = [
  [/^java\/lang\/(Process|Runtime\.exec)/, "starts a process"],
  [/^javax?\/(net|rmi|nio\/channels)\/|\/SocketHandler/, "opens a socket"],
  [/^java\/nio\/file\/|\/(FileHandler|FileDescriptor)/, "may touch files other than DISK"],
  [/\/(PrintStream|PrintWriter|util\/Formatter)\.<init>\(Ljava\/lang\/String;/, OTHER_FILES],
  [
    /^java\/io\/File\.(?!<init>|exists|length|delete|isFile|can|createNewFile|get(Name|Path|AbsolutePath))/,
    OTHER_FILES,
  ],
  [
    /^java\/lang\/(Runtime\.(load|exit|halt|add)|System\.(load|console|inheritedChannel|set(?!Out|Err)))/,
    "controls the JVM",
  ],
  [
    /^java\/lang\/(ClassLoader|Module\w*|Class|invoke\/MethodHandles[$\w]*)\.(?!forName|newInstance|desired|is|get(\w*Name|\w*Constructors?)\()/,
    "loads or inspects code",
  ],
  [
    /\/(ServiceLoader|ResourceBundle|LogManager|ObjectInputStream)|\.setContextClassLoader/,
    "loads or inspects code",
  ],
];

/** A line for each use that is refused. */
export function refusals(classes: Map<string, ClassFile>): string[] {
  const found = new Set<string>();
  for (const { name, source, uses, handles, methods } of classes.values()) {
    const refuse = (used: string, why: string | undefined, line?: number) => {
      const where = line && source ? ` (${source}:${line})` : "";
      if (why) found.add(`${name}${where} ${why}: it uses ${used.replaceAll("/", ".")}`);
    };
    const look = (member: Member, line?: number, isOnDisk = false) => {
      const owner = lineageOf(member.owner, classes).at(-1)!;
      if (owner.startsWith("[")) return; // such as an array's clone
      const call = `${owner}.${member.name}${member.type}`;
      const opensOther = FILES.test(call) && member.name === "<init>" && !isOnDisk &&
        !/^\(Ljava\/io\/File;(Z|Ljava\/lang\/String;)?\)/.test(owner === "java/io/File" ? "" : member.type);
      const why = opensOther ? OTHER_FILES : dangerOf(owner, call);
      refuse(member.name === "<init>" ? owner : `${owner}.${member.name}`, why, line);
    };
    const before = found.size;
    for (const { code } of methods) {
      code.forEach(({ calls, line }, i) => calls && look(calls, line, opensDisk(code, i)));
    }
    handles.forEach((handle) => look(handle));
    if (found.size === before) uses.forEach((used) => refuse(used, dangerOf(used, used)));
  }
  return [...found];
}

function dangerOf(owner: string, use: string): string | undefined {
  if (!owner.includes("/")) return undefined; // one of their own
  return DANGERS.find(([pattern]) => pattern.test(use))?.[1] ??
    (HARMLESS.some((pattern) => pattern.test(owner)) ? undefined : "needs more than a file system does");
}

/** `new X("DISK")`, perhaps with a mode behind the name. */
function opensDisk(code: Instruction[], call: number): boolean {
  const { owner, type } = code[call].calls!;
  const hasMode = owner !== "java/io/File" && /^\(Ljava\/lang\/String;(Z|Ljava\/lang\/String;)\)/.test(type);
  const name = call - (hasMode ? 2 : 1);
  return (hasMode || type === "(Ljava/lang/String;)V") && code[name]?.text === "DISK" &&
    code[name - 1]?.opcode === Opcode.dup;
}
