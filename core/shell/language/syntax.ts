// What the parser makes of a line or a program.

import { quote } from "../../text/mod.ts";

/** Where something was written. A program has a name, and a typed line has none. */
export interface Place {
  name?: string;
  line: number;
  /** All the text that the line is a part of. */
  source?: string;
}

/** A typed line means what it would mean in a program. It only gets remarks and hints too. */
export function isTyped({ name }: Pick<Place, "name">): boolean {
  return name === undefined;
}

export interface Script {
  body: List;
  /** All its simple commands and the names of its functions, however deep they are. */
  commands: SimpleCommand[];
  functions: Set<string>;
  /** About how much memory it takes. */
  size: number;
}

export type List = AndOrList[];

/** Pipelines that are joined by `&&` and `||`. */
export interface AndOrList {
  pipelines: Pipeline[];
  /** If `&` follows it: its text, for `jobs`. */
  job?: string;
}

export interface Pipeline {
  stages: Statement[];
  isNegated: boolean;
  /** How it is joined to the pipeline before it. */
  after?: "&&" | "||";
  /** As it was written, with its here-documents, for a command that runs another. */
  text: string;
}

interface Common {
  place: Place;
  redirections: Redirection[];
}

export interface SimpleCommand extends Common {
  kind: "simple";
  assignments: { name: string; value: Word }[];
  words: Word[];
  /** How far from its start each word ends. */
  wordEnds: number[];
}

export type Construct =
  | { kind: "group"; body: List }
  | { kind: "subshell"; body: List }
  | { kind: "if"; branches: { condition: List; body: List }[]; otherwise: List }
  | { kind: "loop"; until: boolean; condition: List; body: List }
  | { kind: "for"; name: string; words: Word[]; body: List }
  | { kind: "case"; subject: Word; branches: { patterns: Word[]; body: List }[] }
  | { kind: "function"; name: string; body: List };

export type CompoundCommand = Construct & Common;

export type Statement = SimpleCommand | CompoundCommand;

export interface Redirection {
  fd: number;
  operator: "<" | ">" | ">>" | "<>" | "<&" | ">&" | "<<";
  /** A file's name, a descriptor's number or `-`, or a here-document's text. */
  target: Word;
}

export type Word = WordPart[];

/** Quoted text is neither split into words nor taken as a pattern. */
type WordPart = { quoted: boolean } & ({ kind: "text"; text: string } | Expansion);

export type Expansion =
  | Parameter
  | { kind: "output"; body: List }
  /** It is `parsed` only once if nothing in it is expanded. */
  | { kind: "arithmetic"; expression: Word; parsed?: Expression };

/** Arithmetic is parsed into the function that works it out. */
export type Expression = (
  variables: { get(name: string): string | undefined; set(name: string, value: string): void },
) => bigint;

export interface Parameter {
  kind: "parameter";
  name: string;
  /** Such as `:-` in `${x:-default}`, or `length` for `${#x}`. */
  operator?: string;
  operand?: Word;
}

export const NAME = /^[A-Za-z_]\w*$/;

/** The words of these commands are assignments. */
export const DECLARES: readonly string[] = ["local", "export"];

export function whyNoName(text: string, of: string): string {
  return `${quote(text)} is no name for a ${of}: use letters, digits and _, and no digit first`;
}

/** The word's text, if nothing in it is expanded. */
export function literalOf(word: Word): string | undefined {
  let text = "";
  for (const part of word) {
    if (part.kind !== "text") return undefined;
    text += part.text;
  }
  return text;
}

/** A word with a bare `$` for each expansion, which is enough to know the flag in `--order=$x`. */
export function outlineOf(word: Word = []): string {
  return word.map((part) => part.kind === "text" ? part.text : "$").join("");
}
