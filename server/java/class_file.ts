// Reads as much of a Java class file as the checker needs: its names, and the instructions of its methods.
// The format is chapter 4 of the Java Virtual Machine Specification.

/** A method or a field, as an instruction names it. */
export interface Member {
  owner: string;
  name: string;
  type: string;
}

export interface Instruction {
  opcode: number;
  /** Where it stands in the class file. */
  at: number;
  line: number;
  /** The method that it calls, or the text that it loads. */
  calls?: Member;
  text?: string;
}

export interface ClassFile {
  bytes: Uint8Array;
  name: string;
  superclass: string;
  /** The Java that it needs, such as 17. */
  release: number;
  source?: string;
  /** Every class that it names, and the methods that it hands on, as in `File::new`. */
  uses: string[];
  handles: Member[];
  methods: { name: string; type: string; code: Instruction[] }[];
  /** How many constants it has, and where they end. */
  pool: { count: number; end: number };
}

/** Java 17 writes version 61. */
export const VERSION_OF_JAVA_0 = 44;

export const Opcode = { dup: 89, ifSame: 165, ifNotSame: 166, virtual: 182, static: 184 };
export const Tag = {
  text: 1,
  long: 5,
  double: 6,
  class: 7,
  string: 8,
  method: 10,
  nameAndType: 12,
  handle: 15,
};

const [LDC, LDC_WIDE, INCREMENT, INTERFACE] = [18, 19, 132, 185];
/** The instructions whose length varies. */
const [TABLE_SWITCH, LOOKUP_SWITCH, WIDE] = [170, 171, 196];

/** By its tag, the bytes of a constant that is no text. */
const CONSTANT_SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

/** The first and last opcode of runs of instructions that take 2, 3, 4 and 5 bytes. All others take one. */
const LONG_RUNS = [
  [[16, 16], [18, 18], [21, 25], [54, 58], [169, 169], [188, 188]],
  [[17, 17], [19, 20], [132, 132], [153, 168], [178, 184], [187, 187], [189, 189], [192, 193], [198, 199]],
  [[197, 197]],
  [[185, 186], [200, 201]],
];

/** Throws a RangeError if the bytes are no class file. */
export function readClass(bytes: Uint8Array): ClassFile {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number) => view.getUint16(at);
  if (view.getUint32(0) !== 0xcafebabe) throw new RangeError("it does not start as a class file does");

  let at = 10;
  const constants: number[] = [];
  for (let index = 1; index < short(8); index++) {
    const tag = view.getUint8(constants[index] = at);
    at += 1 + (tag === Tag.text ? 2 + short(at + 1) : CONSTANT_SIZES[tag]);
    if (tag === Tag.long || tag === Tag.double) index++;
  }
  const pool = { count: short(8), end: at };
  const field = (index: number, offset = 0) => short(constants[index] + 1 + offset);
  const text = (index: number) =>
    new TextDecoder().decode(bytes.subarray(constants[index] + 3, constants[index] + 3 + field(index)));
  const member = (index: number): Member => {
    const nameAndType = field(index, 2);
    const [owner, name, type] = [field(field(index)), field(nameAndType), field(nameAndType, 2)].map(text);
    return { owner, name, type };
  };
  const tagged = (tag: number) => constants.flatMap((start, index) => bytes[start] === tag ? [index] : []);

  const list = <T>(read: () => T): T[] => Array.from({ length: short((at += 2) - 2) }, read);
  const attributes = () =>
    new Map(list(() => {
      const [name, start] = [text(short(at)), at + 6];
      at = start + view.getUint32(at + 2);
      return [name, start] as const;
    }));
  const members = () =>
    list(() => {
      const [name, type] = [text(short(at + 2)), text(short(at + 4))];
      at += 6;
      return { name, type, start: attributes().get("Code") };
    });

  function codeAt(start: number): Instruction[] {
    const [first, end] = [start + 8, start + 8 + view.getUint32(start + 4)];
    at = end + 2 + 8 * short(end); // past the exception handlers
    at = attributes().get("LineNumberTable") ?? NaN;
    const lines = new Map(at ? list(() => [first + short(at), short((at += 4) - 2)] as const) : []);
    const code: Instruction[] = [];
    for (let here = first, line = 0; here < end; here += Math.max(1, lengthAt(view, here, first))) {
      const opcode = bytes[here];
      const loaded = opcode === LDC ? bytes[here + 1] : opcode === LDC_WIDE ? short(here + 1) : 0;
      code.push({
        opcode,
        at: here,
        line: line = lines.get(here) ?? line,
        ...opcode >= Opcode.virtual && opcode <= INTERFACE && { calls: member(short(here + 1)) },
        ...bytes[constants[loaded]] === Tag.string && { text: text(field(loaded)) },
      });
    }
    return code;
  }

  const [name, superclass] = [short(at + 2), short(at + 4)].map((index) => text(field(index)));
  at += 8 + 2 * short(at + 6); // past the interfaces
  members(); // the fields
  const [methods, source] = [members(), attributes().get("SourceFile")];
  return {
    ...{ bytes, name, superclass, pool, release: short(6) - VERSION_OF_JAVA_0 },
    source: source === undefined ? undefined : text(short(source)),
    uses: tagged(Tag.class).flatMap((index) => text(field(index)).replace(/^\[+(?:L(.*);|.)$/, "$1") || []),
    handles: tagged(Tag.handle).map((index) => member(field(index, 1))),
    methods: methods.map(({ name, type, start }) => ({ name, type, code: start ? codeAt(start) : [] })),
  };
}

function lengthAt(view: DataView, at: number, start: number): number {
  const opcode = view.getUint8(at);
  const padded = 4 - (at - start) % 4;
  const int = (nth: number) => view.getInt32(at + padded + 4 * nth);
  if (opcode === TABLE_SWITCH) return padded + 12 + 4 * (int(2) - int(1) + 1);
  if (opcode === LOOKUP_SWITCH) return padded + 8 + 8 * int(1);
  if (opcode === WIDE) return view.getUint8(at + 1) === INCREMENT ? 6 : 4;
  return 2 + LONG_RUNS.findIndex((runs) => runs.some(([first, last]) => opcode >= first && opcode <= last));
}
