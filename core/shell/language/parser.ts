// From text to what it asks for. A whole line or program is parsed before any of it runs.
//
//   list      = { chain (";" | "&" | newline) }
//   chain     = pipeline { ("&&" | "||") pipeline }
//   pipeline  = [ "!" ] statement { "|" statement }
//   statement = { NAME "=" word } { word | redirection }  |  construct { redirection }
//
// constructs.ts has the rest of the grammar.

import { plainWord } from "../../text/lookalikes.ts";
import { grouped, quote } from "../../text/mod.ts";
import {
  BYTES_PER_PART,
  BYTES_PER_WORD,
  bytesOfText,
  MAX_LINE_LENGTH,
  MAX_PIPELINE_LENGTH,
} from "../limits.ts";
import { ConstructReader } from "./constructs.ts";
import { PROMPT } from "./pasted.ts";
import { BadSyntax, Scanner } from "./scanner.ts";
import {
  type AndOrList,
  type List,
  literalOf,
  type Pipeline,
  type Place,
  type Redirection,
  type Script,
  type SimpleCommand,
  type Statement,
} from "./syntax.ts";
import { CLOSING, TokenReader } from "./tokens.ts";
import type { IsText } from "./words.ts";

export type ScriptOrigin = Omit<Place, "line">;

export const TYPED: ScriptOrigin = {};

const NO_ARRAYS = 'this shell has no arrays; use set -- and "$@"';
const ASSIGNMENT = /([A-Za-z_]\w*)(\+?|\[[^\s\]]{0,64}\])=/y;
const GLUED_KEYWORD = /(?:if|elif|while|until)(?=\[)|\{(?=\w+\s)/y;

/** They read escapes such as `\n` themselves, so their words keep their backslashes. */
const READS_ESCAPES = ["write", "rawwrite"];

/** Their words are assignments. */
const DECLARES = ["local", "export"];

/** Of a command that runs another, as in `race --json --rules linux --sharing exclusive --schedule 3,4 COMMAND`. */
const MOST_OWN_WORDS = 9;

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
  readonly #constructs: ConstructReader;
  /** Of the first words of the latest simple command. */
  #wordEnds: number[] = [];

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
    this.#tokens = new TokenReader(scanner, (scanner) => new Parser(scanner).#substitution());
    this.#constructs = new ConstructReader(this.#tokens, {
      list: () => this.#list(),
      statement: () => this.#statement(),
    });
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
    const [restStart = start, ...laterEnds] = this.#wordEnds;
    while (tokens.takeIf("|")) {
      if (this.#scanner.skip("&")) this.#scanner.refuse("this shell has no |&; write 2>&1 |");
      tokens.skipLineBreaks();
      if (stages.push(this.#statement()) > MAX_PIPELINE_LENGTH) {
        this.#scanner.refuse(`the pipeline is too long; the limit is ${MAX_PIPELINE_LENGTH} commands`);
      }
    }
    const rest = this.#scanner.text.slice(restStart, tokens.end).trimEnd();
    const pipeline = { stages, isNegated, rest, wordEnds: laterEnds.map((end) => end - restStart) };
    for (const pending of tokens.pending.slice(documentsBefore)) pending.pipeline = pipeline;
    return pipeline;
  }

  #statement(): Statement {
    const { place } = this.#tokens;
    const construct = this.#constructs.read();
    if (!construct) return this.#simpleCommand(place);
    const redirections: Redirection[] = [];
    for (let added; (added = this.#tokens.redirection());) redirections.push(added);
    return { ...construct, place, redirections };
  }

  #simpleCommand(place: Place): SimpleCommand {
    const [scanner, tokens] = [this.#scanner, this.#tokens];
    const command: SimpleCommand = { kind: "simple", assignments: [], words: [], redirections: [], place };
    const isText = tokens.parenthesesAsText();
    const { start, next } = tokens;
    const wordEnds = [];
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
      if (command.words.push(word) <= 1 + MOST_OWN_WORDS) wordEnds.push(tokens.end);
      // A parenthesis at a command's name is no text: `f(a)` is meant as a call, and `b)` as a branch of `case`.
      if (command.words.length === 1 && /[()]/.test(scanner.char)) break;
    }
    if (tokens.start === start) {
      if (tokens.isAtEnd) {
        throw scanner.unfinished(`a command is missing at the end of the ${scanner.whole}`, place);
      }
      throw scanner.error(`a command is missing before ${tokens.shown}`);
    }
    this.#wordEnds = wordEnds;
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
}
