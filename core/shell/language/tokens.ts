// Hands the parser its operators, keywords, words and redirections. What a mark means depends on where it stands,
// so the parser says each time what it is looking for.

import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type PendingDocument, readDocument } from "./here_documents.ts";
import { Blanks, COMMENT, LINE_BREAK, PROMPT } from "./pasted.ts";
import type { BadSyntax, Scanner } from "./scanner.ts";
import { literalOf, type Place, type Redirection, type Word } from "./syntax.ts";
import { type CommandReader, type IsText, type Reading, WordReader } from "./words.ts";

/** What ends a list of commands. */
export const CLOSING: ReadonlySet<string> = new Set([
  ")",
  "}",
  ";;",
  "then",
  "elif",
  "else",
  "fi",
  "do",
  "done",
  "esac",
]);

const OPERATOR = /&&|\|\||;;|[&|;()]/y;
const BARE_WORD = /[^\s&|<>;()]{1,16}(?![^\s&|<>;()])/y;
const REDIRECTION = /(\d?)(<<<|<<-?|>>|[<>]&|<>|>\||[<>])|&>>?/y;

const LACKING_OPERATORS: Record<string, string> = {
  "<<<": "this shell has no <<<; use echo TEXT | COMMAND",
  "&>": "this shell has no &>; write > FILE 2>&1",
  "&>>": "this shell has no &>>; write >> FILE 2>&1",
};

/** What a keyword has begun. */
export interface Opened {
  by: string;
  at: Place;
}

export class TokenReader {
  /** Those of subshells and of `$(`. */
  openParentheses = 0;
  /** The here-documents whose text begins after the next line break. */
  readonly pending: PendingDocument[] = [];
  readonly blanks: Blanks = new Blanks();
  /** Where the latest token ended. */
  end = 0;
  /** The parser asks for these many times at each token. Null means that it has not asked yet. */
  #start = -1;
  #next: string | undefined | null = null;
  readonly #words: WordReader;
  /** The latest place at which each keyword stood in the middle of a command, where it is only a word. */
  readonly #strayKeywords = new Map<string, Place>();

  constructor(readonly scanner: Scanner, readCommands: CommandReader) {
    this.#words = new WordReader(scanner, readCommands);
  }

  /** Where the next token starts. */
  get start(): number {
    this.#skipBlanks();
    return this.#start;
  }

  /** Where the next token stands. */
  get place(): Place {
    this.#skipBlanks();
    return this.scanner.place;
  }

  get isAtEnd(): boolean {
    return this.start >= this.scanner.text.length;
  }

  /** What a sticky pattern matches at the next token. */
  peek(pattern: RegExp): RegExpExecArray | null {
    return this.isAtEnd ? null : this.scanner.peek(pattern);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.#advance(match[0].length);
    return match;
  }

  /** The next token, if it is an operator or could be a keyword. */
  get next(): string | undefined {
    if (this.isAtEnd) return undefined;
    if (this.#next === null) {
      const match = this.scanner.peek(OPERATOR) ?? this.scanner.peek(BARE_WORD);
      this.#next = match ? plainWord(match[0]) : undefined;
    }
    return this.#next;
  }

  /** Takes the next token if it is one of these operators or keywords. */
  takeIf<Wanted extends string>(...wanted: Wanted[]): Wanted | undefined {
    const next = this.next as Wanted;
    if (!wanted.includes(next)) return undefined;
    this.take(OPERATOR) ?? this.take(BARE_WORD);
    this.blanks.restart();
    // Words follow these two, and a command follows the others.
    if (next === "in" || next === "case") this.blanks.narrowTo(this.scanner.char);
    return next;
  }

  require(keyword: string, opened: Opened): void {
    if (!this.takeIf(keyword)) throw this.missing(quote(keyword), opened);
  }

  /** Passes over line breaks, with the here-documents and prompts that follow them. Returns whether there was one. */
  skipLineBreaks(): boolean {
    let found = false;
    for (; this.peek(LINE_BREAK); found = true) {
      this.scanner.at++;
      this.blanks.restart();
      this.readDocuments();
      this.scanner.take(PROMPT);
    }
    return found;
  }

  readDocuments(): void {
    for (const pending of this.pending.splice(0)) {
      readDocument(this.scanner, pending, this.#words.readCommands);
    }
  }

  word(reading?: Reading): Word | undefined {
    if (this.isAtEnd || this.scanner.peek(REDIRECTION)) return undefined;
    const { place } = this.scanner;
    const word = this.wordHere(reading);
    if (word.length === 1 && CLOSING.has(literalOf(word)!)) this.#strayKeywords.set(literalOf(word)!, place);
    return word.length > 0 ? word : undefined;
  }

  /** The word that follows without a blank, such as the value of an assignment. It may have no parts. */
  wordHere(reading?: Reading): Word {
    const word = this.#words.word(this.blanks, reading);
    if (word.length === 0) return word;
    this.#advance(0);
    this.blanks.narrowTo(this.scanner.char);
    return word;
  }

  /** In the middle of a command a parenthesis is text, unless it closes one from before the command. */
  parenthesesAsText(): IsText {
    let open = 0;
    return (parenthesis) => {
      if (parenthesis === "(") open++;
      else if (open > 0) open--;
      else return this.openParentheses === 0;
      return true;
    };
  }

  redirection(isText?: IsText): Redirection | undefined {
    const { scanner } = this;
    const match = this.take(REDIRECTION);
    if (!match) return undefined;
    const [, number, mark = match[0]] = match;
    const fd = number ? Number(number) : mark.startsWith("<") ? 0 : 1;
    if (mark in LACKING_OPERATORS) scanner.refuse(LACKING_OPERATORS[mark]);
    if (scanner.peek(/\(|\s*[<>]\(/y)) {
      scanner.refuse("this shell has no <(…) and >(…); use a pipe or a file");
    }

    if (this.blanks.isAtStart) this.blanks.narrowTo(scanner.char);
    const { start } = this;
    const target = this.wordHere({ isText });
    const isDocument = mark === "<<" || mark === "<<-";
    if (target.length === 0) {
      const operand = mark.endsWith("&") ? "a descriptor" : "a file name";
      throw scanner.error(`${isDocument ? "a word to end the text" : operand} is missing after ${mark}`);
    }
    const operator = (isDocument ? "<<" : mark === ">|" ? ">" : mark) as Redirection["operator"];
    const redirection = { fd, operator, target };
    const literal = literalOf(target);
    if (isDocument) {
      const { text, at, place, census } = scanner;
      const delimiter = literal ?? text.slice(start, at).replaceAll('"', "");
      census.openDocuments++;
      this.pending.push({ redirection, delimiter, stripsTabs: mark === "<<-", place });
    } else if (operator.endsWith("&") && literal !== undefined && !/^(\d+|-)$/.test(literal)) {
      scanner.refuse(`${operator} takes the number of a descriptor, not ${quote(literal)}`);
    }
    return redirection;
  }

  /** The error for finding something else than `wanted`, which belongs to what `opened` began. */
  missing(wanted: string, opened: Opened): BadSyntax {
    const keyword = /^"(.+)"$/.exec(wanted)?.[1];
    const stray = this.#strayKeywords.get(keyword!);
    const slip = stray && stray.line >= opened.at.line ? stray : undefined;
    const hint = slip ? `; put a ; or a new line before ${wanted}` : "";
    if (!this.isAtEnd) return this.scanner.error(`${wanted} is missing before ${this.shown}${hint}`, slip);
    const awaits = keyword ? { kind: "construct" as const, ends: [keyword] } : undefined;
    const message = `${quote(opened.by)} lacks its ${wanted}${hint}`;
    return this.scanner.unfinished(message, slip ?? opened.at, awaits);
  }

  /** The next token, for a message. */
  get shown(): string {
    if (this.peek(LINE_BREAK)) return "the end of the line";
    return quote((this.peek(OPERATOR) ?? this.peek(/[^\s;&|]+/y))?.[0] ?? "");
  }

  #skipBlanks(): void {
    const { scanner } = this;
    if (scanner.at === this.#start) return;
    do {
      while (this.blanks.skips(scanner.char)) scanner.at++;
    } while (scanner.skipContinuation());
    if (scanner.char === "#") scanner.take(COMMENT);
    scanner.joinContinuedToken();
    [this.#start, this.#next] = [scanner.at, null];
  }

  #advance(length: number): void {
    this.end = this.scanner.at += length;
    this.scanner.countToken();
  }
}
