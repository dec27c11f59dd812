// From a line to what it asks for. The whole line is parsed before any of it runs.
//
//   line     = { chain (";" | newline | "&") }
//   chain    = pipeline { ("&&" | "||") pipeline }
//   pipeline = stage { "|" stage }
//   stage    = { word | "<" word | ">" word | ">>" word }

import { MAX_LINE_LENGTH } from "../protocol.ts";
import { grouped } from "../text.ts";
import { UsageError } from "./errors.ts";
import { MAX_PIPELINE_LENGTH, MAX_WORDS } from "./limits.ts";
import { type Operator, type Token, tokenize, type Word } from "./tokens.ts";

export interface Stage {
  words: Word[];
  input?: string;
  output?: { file: string; append: boolean };
}

export interface Pipeline {
  stages: Stage[];
  /** How it is joined to the pipeline before it. */
  after?: "&&" | "||";
  /** Its text behind the first word, for a command that runs another. */
  rest: string;
}

export interface Chain {
  pipelines: Pipeline[];
  background: boolean;
}

export function parse(line: string): Chain[] {
  if (line.length > MAX_LINE_LENGTH) {
    throw new UsageError(
      `the line has ${grouped(line.length)} characters; the limit is ${grouped(MAX_LINE_LENGTH)}`,
    );
  }
  return new Parser(line.replace(/\r\n?/g, "\n")).line();
}

class Parser {
  readonly #line: string;
  readonly #tokens: Token[];
  #at = 0;

  constructor(line: string) {
    this.#line = line;
    this.#tokens = tokenize(line);
    if (this.#tokens.length > MAX_WORDS) {
      throw new UsageError(`the line has too many words; the limit is ${grouped(MAX_WORDS)}`);
    }
  }

  line(): Chain[] {
    const chains: Chain[] = [];
    while (this.#at < this.#tokens.length) {
      if (!this.#take(";", "\n")) chains.push({ pipelines: this.#chain(), background: !!this.#take("&") });
    }
    return chains;
  }

  #chain(): Pipeline[] {
    const pipelines = [this.#pipeline()];
    for (let after; (after = this.#take("&&", "||"));) pipelines.push({ ...this.#pipeline(), after });
    return pipelines;
  }

  #pipeline(): Pipeline {
    while (this.#take("\n"));
    const first = this.#tokens[this.#at];
    const stages = [this.#stage()];
    while (this.#take("|")) {
      if (stages.push(this.#stage()) > MAX_PIPELINE_LENGTH) {
        throw new UsageError(`the pipeline is too long; the limit is ${MAX_PIPELINE_LENGTH} commands`);
      }
    }
    return { stages, rest: this.#line.slice(first.end, this.#tokens[this.#at - 1].end).trim() };
  }

  #stage(): Stage {
    while (this.#take("\n"));
    const stage: Stage = { words: [] };
    const start = this.#at;
    while (true) {
      const here = this.#tokens[this.#at]?.start;
      if (here !== undefined && this.#line.startsWith("2>", here)) {
        throw new UsageError("2> does not work here: errors always go to the terminal");
      }
      const redirection = this.#take("<", ">", ">>");
      const word = this.#word();
      if (redirection) redirect(stage, { redirection, word });
      else if (word) stage.words.push(word);
      else if (this.#at > start) return stage;
      else throw new UsageError(`a command is missing ${this.#whereabouts()}`);
    }
  }

  #word(): Word | undefined {
    const token = this.#tokens[this.#at];
    if (!token || !("word" in token)) return undefined;
    if (token.word.unclosed) throw new UsageError(`the quote ${token.word.unclosed} is never closed`);
    this.#at++;
    return token.word;
  }

  #take<Wanted extends Operator>(...wanted: Wanted[]): Wanted | undefined {
    const token = this.#tokens[this.#at];
    const found = token && "operator" in token
      ? wanted.find((operator) => operator === token.operator)
      : undefined;
    if (found) this.#at++;
    return found;
  }

  #whereabouts(): string {
    const token = this.#tokens[this.#at];
    return token ? `before ${this.#line.slice(token.start, token.end)}` : "at the end of the line";
  }
}

function redirect(stage: Stage, { redirection, word }: { redirection: Operator; word?: Word }): void {
  if (!word) throw new UsageError(`a file name is missing after ${redirection}`);
  if (word.pattern) throw new UsageError(`${redirection} takes one file, not a pattern`);
  if (redirection === "<" ? stage.input !== undefined : stage.output) {
    throw new UsageError(
      `a command has one ${redirection === "<" ? "input" : "output"}, and ${redirection} is a second`,
    );
  }
  if (redirection === "<") stage.input = word.text;
  else stage.output = { file: word.text, append: redirection === ">>" };
}
