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

import { MAX_LINE_LENGTH } from "../../protocol.ts";
import { grouped, quote } from "../../text.ts";
import { BYTES_PER_PART, BYTES_PER_WORD, bytesOfText, MAX_PIPELINE_LENGTH } from "../limits.ts";
import { PROMPT, withoutTypesetting, withPlainLineEnds } from "./pasted.ts";
import { BadSyntax, Scanner } from "./scanner.ts";
import {
  type Chain,
  type Construct,
  type List,
  listOf,
  literalOf,
  NAME,
  type Pipeline,
  type Place,
  type Redirection,
  type Script,
  type SimpleCommand,
  type Statement,
  type Word,
} from "./syntax.ts";
import { CLOSING, Tokens } from "./tokens.ts";

export type Origin = Omit<Place, "line">;

export const TYPED: Origin = { dialect: "typed" };

const NO_ARRAYS = 'this shell has no arrays; use set -- and "$@"';
const ASSIGNMENT = /([A-Za-z_]\w*)(\+?|\[[^\s\]]{0,64}\])=/y;
const DOUBLE_PARENTHESES = /\(\((?:[^()\n]|\((?:[^()\n]|\([^()\n]{0,99}\)){0,99}\)){0,199}\)\)/y;
const GLUED_KEYWORD = /(?:if|elif|while|until)(?=\[)|\{(?=\w+\s)/y;

/** In a typed line `echo ()` prints its parentheses, so there a space before them needs a body after them. */
const FUNCTION = {
  program: /([\w.-]+)[^\S\n]*\([^\S\n]*\)/y,
  typed: /([\w.-]+)(?:\(\)|[^\S\n]*\([^\S\n]*\)(?=\s*\{(?!\S)))/y,
};

/** Throws BadSyntax. */
export function parse(source: string, origin: Origin): Script {
  const start = { ...origin, line: 1 };
  if (source.length > MAX_LINE_LENGTH) {
    const excess = `${grouped(source.length)} characters; the limit is ${grouped(MAX_LINE_LENGTH)}`;
    throw new BadSyntax(`the line has ${excess}`, start);
  }
  const text = withPlainLineEnds(origin.dialect === "typed" ? source : withoutTypesetting(source));
  const scanner = new Scanner(text, start);
  const body = new Parser(scanner).script();
  const { commands, functions, tokens, parts, refusal } = scanner.findings;
  if (refusal) throw refusal;
  const size = bytesOfText(text.length) + tokens * BYTES_PER_WORD + parts * BYTES_PER_PART;
  return { body, commands, functions, size };
}

/** What a keyword has begun. */
interface Opened {
  by: string;
  at: Place;
}

class Parser {
  readonly #scanner: Scanner;
  readonly #tokens: Tokens;
  #openParentheses = 0;
  #openCases = 0;
  #firstWordEnd = 0;

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
    this.#tokens = new Tokens(scanner, (scanner) => new Parser(scanner).#substitution());
  }

  script(): List {
    const tokens = this.#tokens;
    this.#scanner.take(PROMPT);
    const body = this.#list();
    if (!tokens.isAtEnd) throw this.#scanner.error(`${tokens.shown} belongs to nothing that is open`);
    tokens.readDocuments();
    if (this.#scanner.endsInContinuation && this.#scanner.isTyped) {
      throw this.#scanner.error("a backslash continues the line, but nothing follows");
    }
    return body;
  }

  /** What follows `$(`. */
  #substitution(): List {
    const opened = { by: "$(", at: this.#scanner.place };
    this.#openParentheses++;
    const body = this.#list();
    this.#require(")", opened);
    if (this.#tokens.pending.length > 0) {
      throw this.#scanner.error("a here-document within $( ) must end before the )");
    }
    return body;
  }

  #list(): List {
    const tokens = this.#tokens;
    const list: List = [];
    while (true) {
      while (tokens.skipLineBreaks() || this.#takeSpareSemicolon());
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

  /** A typed line may have more of them than it needs. */
  #takeSpareSemicolon(): boolean {
    const spare = this.#openCases > 0 ? [";"] : [";", ";;"];
    return this.#scanner.isTyped && this.#tokens.takeIf(...spare) !== undefined;
  }

  #chain(): Chain {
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
    const stages = [this.#statement()];
    const restStart = this.#firstWordEnd;
    while (tokens.takeIf("|")) {
      if (this.#scanner.skip("&")) this.#scanner.refuse("this shell has no |&; write 2>&1 |");
      tokens.skipLineBreaks();
      if (stages.push(this.#statement()) > MAX_PIPELINE_LENGTH) {
        this.#scanner.refuse(`the pipeline is too long; the limit is ${MAX_PIPELINE_LENGTH} commands`);
      }
    }
    const pipeline = { stages, isNegated, rest: this.#scanner.text.slice(restStart, tokens.end).trim() };
    for (const pending of tokens.pending.slice(documentsBefore)) pending.pipeline = pipeline;
    return pipeline;
  }

  #statement(): Statement {
    const scanner = this.#scanner;
    const { next } = this.#tokens;
    const { place } = scanner;
    const construct = this.#construct({ by: next ?? "", at: place });
    if (!construct) return this.#simpleCommand(place);
    const redirections: Redirection[] = [];
    while (this.#addRedirection(redirections));
    return { ...construct, place, redirections };
  }

  #simpleCommand(place: Place): SimpleCommand {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const command: SimpleCommand = { kind: "simple", assignments: [], words: [], redirections: [], place };
    const isText = this.#parenthesesAsText();
    const { start, next } = tokens;
    let firstWordEnd = start;
    const glued = tokens.peek(GLUED_KEYWORD);
    if (glued) scanner.refuse(`put a space after ${quote(glued[0])}`);
    if (next === "!") scanner.refuse('"!" can stand only once, before a whole pipeline');
    if (next === "[[") scanner.refuse("this shell has no [[; use [ … ]");
    while (!CLOSING.has(next!)) {
      if (this.#addRedirection(command.redirections, isText)) continue;
      if (command.words.length > 0 && !scanner.isTyped && tokens.peek(/\w{1,64}=\(/y)) {
        scanner.refuse(NO_ARRAYS);
      }
      const assignment = command.words.length === 0 && tokens.take(ASSIGNMENT);
      if (assignment) {
        const [, name, extra] = assignment;
        if (extra === "+") scanner.refuse(`this shell has no +=; write ${name}="$${name}…"`);
        else if (extra || scanner.char === "(") scanner.refuse(NO_ARRAYS);
        command.assignments.push({ name, value: tokens.wordHere(isText) });
        continue;
      }
      const word = tokens.word(isText);
      if (!word) break;
      if (command.words.push(word) === 1) firstWordEnd = tokens.end;
    }
    if (tokens.start === start) {
      if (tokens.isAtEnd) {
        throw scanner.unfinished(`a command is missing at the end of the ${scanner.whole}`, place);
      }
      throw scanner.error(`a command is missing before ${tokens.shown}`);
    }
    this.#firstWordEnd = firstWordEnd;
    scanner.findings.commands.push(command);
    return command;
  }

  /** In the middle of a typed command a parenthesis is text, unless it closes one from before the command. */
  #parenthesesAsText(): (parenthesis: string) => boolean {
    let open = 0;
    return (parenthesis) => {
      // What is refused anyway, such as `a=(1 2)`, is read to its end in the same way.
      if (!this.#scanner.isTyped && !this.#scanner.findings.refusal) return false;
      if (parenthesis === "(") open++;
      else if (open > 0) open--;
      else return this.#openParentheses === 0;
      return true;
    };
  }

  #addRedirection(redirections: Redirection[], isText?: (parenthesis: string) => boolean): boolean {
    const added = this.#tokens.redirection(isText);
    if (!added) return false;
    const isFile = ({ operator }: Redirection) => ["<", ">", ">>"].includes(operator);
    // In sh the first of two would be emptied, and get nothing.
    if (
      this.#scanner.isTyped && !this.#scanner.findings.refusal && isFile(added) &&
      redirections.some((other) => isFile(other) && other.fd === added.fd)
    ) {
      const stream = ["input", "output", "output for errors"][added.fd];
      this.#scanner.refuse(`a command has one ${stream}, and ${added.operator} is a second`);
    }
    redirections.push(added);
    return true;
  }

  #construct(opened: Opened): Construct | undefined {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    if (tokens.take(DOUBLE_PARENTHESES)) {
      scanner.refuse("this shell has no ((…)); write x=$((x + 1)) or [ $x -lt 3 ]");
      return { kind: "group", body: [] };
    }
    const keyword = tokens.takeIf("{", "(", "if", "while", "until", "for", "case", "select", "function");
    const header = keyword ? undefined : tokens.take(FUNCTION[scanner.place.dialect]);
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
          return this.#function((tokens.take(FUNCTION.program) ?? tokens.take(/(\S+)/y))?.[1] ?? "");
        default:
          return this.#function(header![1]);
      }
    });
  }

  #subshell(opened: Opened): Construct {
    this.#openParentheses++;
    const body = this.#listUpTo(")", opened);
    this.#openParentheses--;
    return { kind: "subshell", body };
  }

  #if(opened: Opened): Construct {
    const branches = [];
    do {
      branches.push({ condition: this.#listUpTo("then", opened), body: this.#commands("fi", opened) });
    } while (this.#tokens.takeIf("elif"));
    const otherwise = this.#tokens.takeIf("else") ? this.#commands("fi", opened) : [];
    this.#require("fi", opened);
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
      const isText = this.#parenthesesAsText();
      words = [];
      for (let word; (word = tokens.word(isText));) words.push(word);
    }
    tokens.takeIf(";");
    tokens.skipLineBreaks();
    this.#require("do", opened);
    return { kind: "for", name, words, body: this.#listUpTo("done", opened) };
  }

  #case(opened: Opened): Construct {
    const tokens = this.#tokens;
    const subject = this.#word("word", opened);
    const branches = [];
    tokens.skipLineBreaks();
    this.#require("in", opened);
    this.#openCases++;
    do {
      tokens.skipLineBreaks();
      if (tokens.next === "esac" || tokens.isAtEnd) break;
      tokens.takeIf("(");
      const patterns = [this.#word("pattern", opened)];
      while (tokens.takeIf("|")) patterns.push(this.#word("pattern", opened));
      this.#require(")", opened);
      branches.push({ patterns, body: this.#list() });
    } while (tokens.takeIf(";;"));
    this.#openCases--;
    if (tokens.next === ")") {
      throw this.#scanner.error('";;" is missing at the end of the branch before this one');
    }
    this.#require("esac", opened);
    return { kind: "case", subject, branches };
  }

  #function(name: string): Construct {
    this.#scanner.findings.functions.add(this.#name(name, "function"));
    this.#tokens.skipLineBreaks();
    return { kind: "function", name, body: listOf(this.#statement()) };
  }

  #name(name: string, of: string): string {
    if (!NAME.test(name)) {
      this.#scanner.refuse(
        `${quote(name)} is no name for a ${of}: use letters, digits and _, and no digit first`,
      );
    }
    return name;
  }

  #word(what: string, opened: Opened): Word {
    const word = this.#tokens.word();
    if (!word) throw this.#tokens.missing(this.#tokens.isAtEnd ? what : `a ${what}`, opened);
    return word;
  }

  #listUpTo(closer: string, opened: Opened): List {
    const list = this.#commands(closer, opened);
    this.#require(closer, opened);
    return list;
  }

  /** A list of at least one command. */
  #commands(closer: string, opened: Opened): List {
    const list = this.#list();
    if (list.length > 0) return list;
    throw this.#tokens.missing(this.#tokens.isAtEnd ? quote(closer) : "a command", opened);
  }

  #require(keyword: string, opened: Opened): void {
    if (!this.#tokens.takeIf(keyword)) throw this.#tokens.missing(quote(keyword), opened);
  }
}
