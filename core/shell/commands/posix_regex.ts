// Translates the basic and the extended regular expressions of POSIX, with GNU's additions, into RE2's syntax.

import { quote } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import { CLASSES } from "../language/patterns.ts";

/** RE2 cannot look around, so the start and the end of a word are both just its edge. `#branch` refuses where that differs. */
const ANCHORS: Record<string, string> = {
  "\\<": "\\b",
  "\\>": "\\b",
  "\\b": "\\b",
  "\\B": "\\B",
  "\\`": "^",
  "\\'": "$",
};

const SETS: Record<string, string> = {
  ".": ".",
  "\\w": "\\w",
  "\\W": "\\W",
  "\\s": "[[:space:]]",
  "\\S": "[^[:space:]]",
};

/** A translated atom that matches only letters, digits and `_`. */
const WORD_ATOM =
  /^(\\?w|\w|\[([a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|\w|\[:(al(num|pha)|x?digit|lower|upper):\])+\])$/;

const TOKEN = /\\?[^]/uy;
const MEMBER = /\[([:.=])(.*?)\1\]|[^]/uy;

/** A basic expression has a backslash before these operators, and an extended one before these characters. */
const SWAPPED = /^\\?[|(){+?]$/;

/** What matches exactly this text. */
export function literal(text: string): string {
  return text.replace(/[!-/:-@[-^`{-~]/g, "\\$&");
}

/** Throws a UsageError. No group of the result captures. */
export function translate(pattern: string, { isExtended }: { isExtended: boolean }): string {
  return new Translator(pattern, isExtended).alternatives(0);
}

export function badPattern(pattern: string, cause: string): UsageError {
  return new UsageError(`${quote(pattern)} is no pattern (-F takes it as plain text): ${cause}`);
}

class Translator {
  #at = 0;
  /** Whether the latest `alternatives` match only whole runs of word characters. */
  #isWord = false;

  constructor(readonly pattern: string, readonly isExtended: boolean) {}

  /** `depth` counts the groups that are open. */
  alternatives(depth: number): string {
    const branches = [this.#branch(depth)];
    while (this.#next === "|") {
      this.#take(TOKEN);
      branches.push(this.#branch(depth));
    }
    this.#isWord = branches.every(({ shape }) => /^o*w[wo]*$/.test(shape));
    return branches.map(({ text }) => text).join("|");
  }

  /** Its `shape` has a letter for each piece: w for word characters, o for optional ones, `<`, `>`, or else x. */
  #branch(depth: number): { text: string; shape: string } {
    const pieces: string[] = [];
    let shape = "";
    for (let token; !this.#endsBranch(token = this.#next, depth);) {
      this.#take(TOKEN);
      // In a basic expression, a repeat with nothing before it is text.
      const mayRepeat = this.isExtended || !/^\^?$/.test(pieces.join(""));
      const repeat = mayRepeat ? this.#repeat(token) : undefined;
      if (repeat) {
        pieces.push(`(?:${pieces.pop() ?? ""})${repeat}`);
        if (/^([*?]|\{0)/.test(repeat)) shape = shape.replace(/w$/, "o");
        continue;
      }
      const atom = this.#atom(token, { depth, isFirst: pieces.length === 0 });
      const isWord = token === "(" ? this.#isWord : WORD_ATOM.test(atom);
      pieces.push(atom);
      shape += /^\\[<>]$/.test(token) ? token[1] : isWord ? "w" : "x";
    }
    if (/[<>]/.test(shape.replace(/<(?=o*w)|(?<=wo*)>/g, ""))) {
      throw this.#error(
        "this grep has \\< only before a letter or a digit, and \\> only behind one; \\b is either edge",
      );
    }
    return { text: pieces.join(""), shape };
  }

  #endsBranch(token: string, depth: number): boolean {
    return token === "" || token === "|" || (token === ")" && depth > 0);
  }

  #repeat(token: string): string | undefined {
    if (token !== "{") return ["*", "+", "?"].includes(token) ? token : undefined;
    const counts = this.#take(this.isExtended ? /(\d*)(,\d*)?\}/y : /(\d*)(,\d*)?\\\}/y);
    if (!counts && this.isExtended) return undefined;
    const [, least, rest = ""] = counts ?? [];
    if (!least && !rest) throw this.#error("a count is written as {2}, {2,} or {2,5}");
    return `{${Number(least)}${rest.replace(/^,0+(?=\d)/, ",")}}`;
  }

  #atom(token: string, { depth, isFirst }: { depth: number; isFirst: boolean }): string {
    if (token === "(") return this.#group(depth + 1);
    if (token === "[") return this.#bracket();
    if (token === "^" && (this.isExtended || isFirst)) return token;
    if (token === "$" && (this.isExtended || this.#endsBranch(this.#next, depth))) return token;
    if (token === ")" && !this.isExtended) throw this.#error("\\) closes nothing");
    if (token === "\\") throw this.#error("it ends in a backslash");
    if (/^\\[1-9]$/.test(token)) throw this.#error(`this grep has no back-references, such as ${token}`);
    return ANCHORS[token] ?? SETS[token] ?? literal(token.replace(/^\\/, ""));
  }

  #group(depth: number): string {
    const inside = this.alternatives(depth);
    if (!this.#take(TOKEN)) throw this.#error(`${this.isExtended ? "(" : "\\("} is never closed`);
    return `(?:${inside})`;
  }

  /** A `]` that comes first is a member, and a backslash always is. */
  #bracket(): string {
    const [bare] = this.#take(/:[a-z]+:\]/y) ?? [];
    if (bare) throw this.#error(`a class is written as [[${bare}]`);
    let set = this.#take(/\^/y) ? "^" : "";
    do {
      set += this.#member();
      if (this.#take(/-(?!\])/y)) set += `-${this.#member()}`;
    } while (!this.#take(/\]/y));
    return `[${set}]`;
  }

  #member(): string {
    const [whole, kind, name = whole] = this.#take(MEMBER) ?? [];
    if (whole === undefined) throw this.#error("[ is never closed");
    if (kind === ":" ? !CLASSES.has(name!) : [...name!].length !== 1) {
      throw this.#error(`there is no class ${whole}`);
    }
    return kind === ":" ? whole : literal(name!);
  }

  /** The next token as an extended expression would have it, or "" at the end. */
  get #next(): string {
    TOKEN.lastIndex = this.#at;
    const token = TOKEN.exec(this.pattern)?.[0] ?? "";
    if (this.isExtended || !SWAPPED.test(token)) return token;
    return token.length === 2 ? token[1] : `\\${token}`;
  }

  #take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#at;
    const match = sticky.exec(this.pattern);
    if (match) this.#at = sticky.lastIndex;
    return match;
  }

  #error(cause: string): UsageError {
    return badPattern(this.pattern, cause);
  }
}
