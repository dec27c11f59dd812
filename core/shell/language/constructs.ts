// Reads the statements that hold other commands.
//
//   construct = "{" list "}"  |  "(" list ")"  |  NAME "()" statement
//             | "if" list "then" list { "elif" list "then" list } [ "else" list ] "fi"
//             | ("while" | "until") list "do" list "done"
//             | "for" NAME [ "in" { word } ] ";" "do" list "done"
//             | "case" word "in" { word { "|" word } ")" list ";;" } "esac"

import { quote } from "../../text/mod.ts";
import type { Scanner } from "./scanner.ts";
import {
  type Construct,
  type List,
  listOf,
  literalOf,
  NAME,
  type Statement,
  whyNoName,
  type Word,
} from "./syntax.ts";
import type { Opened, TokenReader } from "./tokens.ts";

const DOUBLE_PARENTHESES = /\(\((?:[^()\n]|\((?:[^()\n]|\([^()\n]{0,99}\)){0,99}\)){0,199}\)\)/y;

const FUNCTION = /([\w.-]+)[^\S\n]*\([^\S\n]*\)/y;

/** Such as `echo ()` where no body can follow, so that its parentheses are text. It captures the operator behind them. */
const NO_FUNCTION = /[\w.-]+[^\S\n]+\([^\S\n]*\)\s*(?:([;&|)])|$)/y;

/** Reads the commands within a construct. */
interface InnerReader {
  list(): List;
  statement(): Statement;
}

export class ConstructReader {
  readonly #scanner: Scanner;
  readonly #tokens: TokenReader;
  readonly #inner: InnerReader;

  constructor(tokens: TokenReader, inner: InnerReader) {
    this.#scanner = tokens.scanner;
    this.#tokens = tokens;
    this.#inner = inner;
  }

  /** Undefined if none begins here. */
  read(): Construct | undefined {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const opened = { by: tokens.next ?? "", at: scanner.place };
    if (tokens.take(DOUBLE_PARENTHESES)) {
      scanner.refuse("this shell has no ((…)); write x=$((x + 1)) or [ $x -lt 3 ]");
      return { kind: "group", body: [] };
    }
    const keyword = tokens.takeIf("{", "(", "if", "while", "until", "for", "case", "select", "function");
    const header = keyword ? undefined : this.#functionHeader();
    if (!keyword && !header) return undefined;
    return scanner.nested(() => {
      switch (keyword) {
        case "{":
          return { kind: "group", body: this.#listUpTo("}", opened) };
        case "(":
          return this.#subshell(opened);
        case "if":
          return this.#if(opened);
        case "while":
        case "until": {
          const condition = this.#listUpTo("do", opened);
          return {
            kind: "loop",
            until: keyword === "until",
            condition,
            body: this.#listUpTo("done", opened),
          };
        }
        case "select":
          scanner.refuse("this shell has no select");
          return this.#for(opened);
        case "for":
          return this.#for(opened);
        case "case":
          return this.#case(opened);
        case "function":
          scanner.refuse("this shell has no keyword function; write NAME() { …; }");
          return this.#function((tokens.take(FUNCTION) ?? tokens.take(/(\S+)/y))?.[1] ?? "");
        default:
          return this.#function(header![1]);
      }
    });
  }

  #functionHeader(): RegExpExecArray | null {
    const bodiless = this.#tokens.peek(NO_FUNCTION);
    const isText = bodiless && (bodiless[1] || !this.#scanner.mayGoOn);
    return isText ? null : this.#tokens.take(FUNCTION);
  }

  #subshell(opened: Opened): Construct {
    this.#tokens.openParentheses++;
    const body = this.#listUpTo(")", opened);
    this.#tokens.openParentheses--;
    return { kind: "subshell", body };
  }

  #if(opened: Opened): Construct {
    const branches = [];
    do {
      branches.push({ condition: this.#listUpTo("then", opened), body: this.#commands("fi", opened) });
    } while (this.#tokens.takeIf("elif"));
    const otherwise = this.#tokens.takeIf("else") ? this.#commands("fi", opened) : [];
    this.#tokens.require("fi", opened);
    return { kind: "if", branches, otherwise };
  }

  #for(opened: Opened): Construct {
    const tokens = this.#tokens;
    let name = "";
    if (tokens.take(DOUBLE_PARENTHESES)) {
      this.#scanner.refuse("this shell has no for ((…)); write for i in $(seq 10)");
    } else name = this.#name(literalOf(this.#word("variable", opened)) ?? "$…", "variable");
    tokens.skipLineBreaks();
    let words: Word[] = [[{ kind: "parameter", name: "@", quoted: true }]];
    if (tokens.takeIf("in")) {
      const isText = tokens.parenthesesAsText();
      words = [];
      for (let word; (word = tokens.word({ isText }));) words.push(word);
    }
    tokens.takeIf(";");
    tokens.skipLineBreaks();
    this.#tokens.require("do", opened);
    return { kind: "for", name, words, body: this.#listUpTo("done", opened) };
  }

  #case(opened: Opened): Construct {
    const tokens = this.#tokens;
    const subject = this.#word("word", opened);
    const branches = [];
    tokens.skipLineBreaks();
    this.#tokens.require("in", opened);
    do {
      tokens.skipLineBreaks();
      if (tokens.next === "esac" || tokens.isAtEnd) break;
      tokens.takeIf("(");
      const patterns = [];
      do {
        tokens.blanks.narrowToPlain();
        patterns.push(this.#word("pattern", opened));
      } while (tokens.takeIf("|"));
      this.#tokens.require(")", opened);
      branches.push({ patterns, body: this.#inner.list() });
    } while (tokens.takeIf(";;"));
    if (tokens.next === ")") {
      throw this.#scanner.error('";;" is missing at the end of the branch before this one');
    }
    this.#tokens.require("esac", opened);
    return { kind: "case", subject, branches };
  }

  #function(name: string): Construct {
    this.#scanner.census.functions.add(this.#name(name, "function"));
    this.#tokens.skipLineBreaks();
    return { kind: "function", name, body: listOf(this.#inner.statement()) };
  }

  #name(name: string, of: string): string {
    if (!NAME.test(name)) this.#scanner.refuse(whyNoName(name, of));
    return name;
  }

  #word(what: string, opened: Opened): Word {
    const word = this.#tokens.word();
    if (!word) throw this.#tokens.missing(this.#tokens.isAtEnd ? what : `a ${what}`, opened);
    return word;
  }

  #listUpTo(closer: string, opened: Opened): List {
    const list = this.#commands(closer, opened);
    this.#tokens.require(closer, opened);
    return list;
  }

  /** A list of at least one command. */
  #commands(closer: string, opened: Opened): List {
    const list = this.#inner.list();
    if (list.length > 0) return list;
    throw this.#tokens.missing(this.#tokens.isAtEnd ? quote(closer) : "a command", opened);
  }
}
