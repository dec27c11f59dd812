// From text to what it asks for. A whole line or program is parsed before any of it runs.
//
//   list      = { chain (";" | "&" | newline) }
//   chain     = pipeline { ("&&" | "||") pipeline }
//   pipeline  = [ "!" ] statement { "|" statement }
//   statement = { NAME "=" word } { word | redirection }  |  construct { redirection }
//   construct = "{" list "}"  |  "(" list ")"  |  NAME "()" statement
//             | "if" list "then" list { "elif" list "then" list } [ "else" list ] "fi"
//             | ("while" | "until") list "do" list "done"
//             | "for" NAME [ "in" { word } ] ";" "do" list "done"
//             | "case" word "in" { word { "|" word } ")" list ";;" } "esac"

import { plainWord } from "../../text/lookalikes.ts";
import { grouped, quote } from "../../text/mod.ts";
import {
  BYTES_PER_PART,
  BYTES_PER_WORD,
  bytesOfText,
  MAX_LINE_LENGTH,
  MAX_PIPELINE_LENGTH,
} from "../limits.ts";
import { PROMPT } from "./pasted.ts";
import { BadSyntax, Scanner } from "./scanner.ts";
import {
  type AndOrList,
  type Construct,
  DECLARES,
  type List,
  literalOf,
  NAME,
  type Pipeline,
  type Place,
  type Redirection,
  type Script,
  type SimpleCommand,
  type Statement,
  whyNoName,
  type Word,
} from "./syntax.ts";
import { CLOSING, type Opened, TokenReader } from "./tokens.ts";
import type { IsText } from "./words.ts";

export type ScriptOrigin = Omit<Place, "line">;

export const TYPED: ScriptOrigin = {};

const NO_ARRAYS = 'this shell has no arrays; use set -- and "$@"';
const ASSIGNMENT = /([A-Za-z_]\w*)(\+?|\[[^\s\]]{0,64}\])=/y;
const GLUED_KEYWORD = /(?:if|elif|while|until)(?=\[)|\{(?=\w+\s)/y;
const DOUBLE_PARENTHESES = /\(\((?:[^()\n]|\((?:[^()\n]|\([^()\n]{0,99}\)){0,99}\)){0,199}\)\)/y;

const FUNCTION = /([\w.-]+)[^\S\n]*\([^\S\n]*\)/y;

/** Such as `echo ()` where no body can follow, so that its parentheses are text. It captures the operator behind them. */
const NO_FUNCTION = /[\w.-]+[^\S\n]+\([^\S\n]*\)\s*(?:([;&|)])|$)/y;

/** They read escapes such as `\n` themselves, so their words keep their backslashes. */
const READS_ESCAPES = ["write", "rawwrite"];

/** Throws BadSyntax. With `mayGoOn`, also if the text is whole but a further line would belong to it. */
export function parse(source: string, origin: ScriptOrigin, { mayGoOn = false } = {}): Script {
  const start = { ...origin, line: 1 };
  if (source.length > MAX_LINE_LENGTH) {
    const excess = `${grouped(source.length)} characters; the limit is ${grouped(MAX_LINE_LENGTH)}`;
    throw new BadSyntax(`the line has ${excess}`, start);
  }
  const text = source.replaceAll("\r\n", "\n");
  const scanner = new Scanner(text, { ...start, source: text });
  scanner.mayGoOn = mayGoOn;
  const body = new Parser(scanner).script();
  const { commands, functions, tokens, parts, refusal } = scanner.census;
  if (refusal) throw refusal;
  const size = bytesOfText(text.length) + tokens * BYTES_PER_WORD + parts * BYTES_PER_PART;
  return { body, commands, functions, size };
}

class Parser {
  readonly #scanner: Scanner;
  readonly #tokens: TokenReader;

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
    this.#tokens = new TokenReader(scanner, (scanner) => new Parser(scanner).#substitution());
  }

  script(): List {
    const tokens = this.#tokens;
    this.#scanner.take(PROMPT);
    const body = this.#list();
    if (!tokens.isAtEnd) throw this.#scanner.error(`${tokens.shown} belongs to nothing that is open`);
    tokens.readDocuments();
    if (this.#scanner.endsInContinuation && this.#scanner.mayGoOn) {
      throw this.#scanner.error("a backslash continues the line, but nothing follows");
    }
    return body;
  }

  /** What follows `$(`. */
  #substitution(): List {
    const opened = { by: "$(", at: this.#scanner.place };
    this.#tokens.openParentheses++;
    const body = this.#list();
    this.#tokens.require(")", opened);
    if (this.#tokens.pending.length > 0) {
      throw this.#scanner.error("a here-document within $( ) must end before the )");
    }
    return body;
  }

  #list(): List {
    const tokens = this.#tokens;
    const list: List = [];
    while (true) {
      tokens.skipLineBreaks();
      if (tokens.isAtEnd || CLOSING.has(tokens.next!)) return list;
      const { start } = tokens;
      const chain = this.#chain();
      list.push(chain);
      const text = this.#scanner.text.slice(start, tokens.end);
      if (tokens.takeIf("&")) chain.job = text;
      else if (
        !tokens.takeIf(";") && !tokens.skipLineBreaks() && !tokens.isAtEnd && !CLOSING.has(tokens.next!)
      ) {
        const advice = tokens.next === "("
          ? "put it in quotes if it is text. A function is defined by f() { …; } and called as f a b"
          : "put a ; before it";
        throw this.#scanner.error(`${tokens.shown} cannot stand here; ${advice}`);
      }
    }
  }

  #chain(): AndOrList {
    const pipelines = [this.#pipeline()];
    for (let after; (after = this.#tokens.takeIf("&&", "||"));) {
      pipelines.push(Object.assign(this.#pipeline(), { after }));
    }
    return { pipelines };
  }

  #pipeline(): Pipeline {
    const tokens = this.#tokens;
    tokens.skipLineBreaks();
    const isNegated = tokens.takeIf("!") !== undefined;
    const documentsBefore = tokens.pending.length;
    const { start } = tokens;
    const stages = [this.#statement()];
    while (tokens.takeIf("|")) {
      if (this.#scanner.skip("&")) this.#scanner.refuse("this shell has no |&; write 2>&1 |");
      tokens.skipLineBreaks();
      if (stages.push(this.#statement()) > MAX_PIPELINE_LENGTH) {
        this.#scanner.refuse(`the pipeline is too long; the limit is ${MAX_PIPELINE_LENGTH} commands`);
      }
    }
    const pipeline = { stages, isNegated, text: this.#scanner.text.slice(start, tokens.end).trimEnd() };
    for (const pending of tokens.pending.slice(documentsBefore)) pending.pipeline = pipeline;
    return pipeline;
  }

  #statement(): Statement {
    const { place } = this.#tokens;
    const construct = this.#construct();
    if (!construct) return this.#simpleCommand(place);
    const redirections: Redirection[] = [];
    for (let added; (added = this.#tokens.redirection());) redirections.push(added);
    return { ...construct, place, redirections };
  }

  #simpleCommand(place: Place): SimpleCommand {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const command: SimpleCommand = {
      kind: "simple",
      assignments: [],
      words: [],
      wordEnds: [],
      redirections: [],
      place,
    };
    const isText = tokens.parenthesesAsText();
    const { start, next } = tokens;
    this.#checkFirstWord();
    let name: string | undefined;
    while (!CLOSING.has(next!)) {
      const redirection = tokens.redirection(isText);
      if (redirection) {
        command.redirections.push(redirection);
        continue;
      }
      if (DECLARES.includes(name!) && tokens.peek(/\w{1,64}=\(/y)) scanner.refuse(NO_ARRAYS);
      const assignment = name === undefined && this.#assignment(isText);
      if (assignment) {
        command.assignments.push(assignment);
        continue;
      }
      const word = tokens.word(
        name === undefined ? {} : { isText, keepsBackslashes: READS_ESCAPES.includes(name) },
      );
      if (!word) break;
      name ??= plainWord(literalOf(word) ?? "");
      command.words.push(word);
      command.wordEnds.push(tokens.end - start);
      // A parenthesis at a command's name is no text: `f(a)` is meant as a call, and `b)` as a branch of `case`.
      if (command.words.length === 1 && /[()]/.test(scanner.char)) break;
    }
    if (tokens.start === start) {
      if (!tokens.isAtEnd) throw scanner.error(`a command is missing before ${tokens.shown}`);
      throw scanner.unfinished(`a command is missing at the end of the ${scanner.whole}`, place);
    }
    scanner.census.commands.push(command);
    return command;
  }

  #assignment(isText: IsText): SimpleCommand["assignments"][number] | undefined {
    const scanner = this.#scanner;
    const [, name, extra] = this.#tokens.take(ASSIGNMENT) ?? [];
    if (name === undefined) return undefined;
    if (extra === "+") scanner.refuse(`this shell has no +=; write ${name}="$${name}…"`);
    else if (extra || scanner.char === "(") scanner.refuse(NO_ARRAYS);
    this.#tokens.blanks.narrowToPlain();
    return { name, value: this.#tokens.wordHere({ isText }) };
  }

  #checkFirstWord(): void {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const glued = tokens.peek(GLUED_KEYWORD);
    if (glued) scanner.refuse(`put a space after ${quote(glued[0])}`);
    if (tokens.next === "!") scanner.refuse('"!" can stand only once, before a whole pipeline');
    if (tokens.next === "[[") scanner.refuse("this shell has no [[; use [ … ]");
  }

  /** Undefined if none begins here. */
  #construct(): Construct | undefined {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const opened = { by: tokens.next ?? "", at: scanner.place };
    if (tokens.take(DOUBLE_PARENTHESES)) {
      scanner.refuse("this shell has no ((…)); write x=$((x + 1)) or [ $x -lt 3 ]");
      return { kind: "group", body: [] };
    }
    const keyword = tokens.takeIf("{", "(", "if", "while", "until", "for", "case", "select", "function");
    const header = keyword ? undefined : this.#functionHeader();
    if (!keyword && !header) return undefined;
    return scanner.nested(() => header ? this.#function(header[1]) : this.#afterKeyword(opened));
  }

  #afterKeyword(opened: Opened): Construct {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    switch (opened.by) {
      case "{":
        return { kind: "group", body: this.#listUpTo("}", opened) };
      case "(":
        return this.#subshell(opened);
      case "if":
        return this.#if(opened);
      case "while":
      case "until": {
        const [condition, body] = [this.#listUpTo("do", opened), this.#listUpTo("done", opened)];
        return { kind: "loop", until: opened.by === "until", condition, body };
      }
      case "case":
        return this.#case(opened);
      case "function":
        scanner.refuse("this shell has no keyword function; write NAME() { …; }");
        return this.#function((tokens.take(FUNCTION) ?? tokens.take(/(\S+)/y))?.[1] ?? "");
      default:
        if (opened.by === "select") scanner.refuse("this shell has no select");
        return this.#for(opened);
    }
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
      branches.push({ patterns, body: this.#list() });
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
    const pipeline = { stages: [this.#statement()], isNegated: false, text: "" };
    return { kind: "function", name, body: [{ pipelines: [pipeline] }] };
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
    const list = this.#list();
    if (list.length > 0) return list;
    throw this.#tokens.missing(this.#tokens.isAtEnd ? quote(closer) : "a command", opened);
  }
}
