// A here-document's text begins on the line after its `<<`, and ends at a line that has only its delimiter.

import { grouped, quote } from "../../text/mod.ts";
import { MAX_DOCUMENT_LINES } from "../limits.ts";
import type { Scanner } from "./scanner.ts";
import type { Pipeline, Place, Redirection } from "./syntax.ts";
import { type CommandReader, WordReader } from "./words.ts";

/** One whose `<<` has been read. */
export interface PendingDocument {
  redirection: Redirection;
  delimiter: string;
  /** The delimiter was quoted, so nothing in the text is expanded. */
  isLiteral: boolean;
  stripsTabs: boolean;
  place: Place;
  pipeline?: Pipeline;
}

/** Reads the text from the start of a line, and puts it into the redirection. */
export function readDocument(scanner: Scanner, pending: PendingDocument, readCommands: CommandReader): void {
  const { redirection, delimiter, isLiteral, pipeline, place } = pending;
  const { at: start, place: firstLine } = scanner;
  const text = scanner.isTyped
    ? textUpTo((line) => line === delimiter, scanner, pending)
    : textOfProgram(scanner, pending);
  if (text === undefined) {
    const message = `the here-document never ends: a line with only ${quote(delimiter)} is missing`;
    throw scanner.unfinished(message, place, { kind: "document", ends: [delimiter] });
  }
  scanner.census.openDocuments--;
  redirection.target = isLiteral
    ? [{ kind: "text", text, quoted: true }]
    : new WordReader(scanner.inner(text, firstLine), readCommands).document();
  if (pipeline) pipeline.rest += `\n${scanner.text.slice(start, scanner.at).replace(/\n$/, "")}`;
}

/**
 * An editor may have put blanks around the delimiter. Such a line counts only if the text would otherwise never end,
 * or would take in the next here-document.
 */
function textOfProgram(scanner: Scanner, pending: PendingDocument): string | undefined {
  const start = scanner.at;
  const loose = textUpTo((line) => line.trim() === pending.delimiter.trim(), scanner, pending);
  const looseEnd = scanner.at;
  if (loose === undefined) return undefined;
  scanner.at = start;
  const isBeyond = (line: string) => scanner.at > looseEnd && line.includes("<<");
  let isExact = false;
  const exact = textUpTo(
    (line) => (isExact = line === pending.delimiter) || isBeyond(line),
    scanner,
    pending,
  );
  if (isExact) return exact;
  scanner.at = looseEnd;
  return loose;
}

/** If no line is the last, the scanner stays where it was. */
function textUpTo(
  isLast: (line: string) => boolean,
  scanner: Scanner,
  { isLiteral, stripsTabs }: PendingDocument,
): string | undefined {
  const start = scanner.at;
  let text = "";
  for (let isContinued = false; !scanner.isAtEnd;) {
    if (++scanner.census.documentLines > MAX_DOCUMENT_LINES) {
      throw scanner.error(
        `the here-documents have too many lines; the limit is ${grouped(MAX_DOCUMENT_LINES)}`,
      );
    }
    const end = scanner.text.indexOf("\n", scanner.at);
    const whole = scanner.text.slice(scanner.at, end < 0 ? undefined : end);
    scanner.at += whole.length + (end < 0 ? 0 : 1);
    const line: string = stripsTabs && !isContinued ? whole.replace(/^\t+/, "") : whole;
    if (!isContinued && isLast(line)) return text;
    text += `${line}\n`;
    isContinued = !isLiteral && line.endsWith("\\") && line.replaceAll("\\\\", "").endsWith("\\");
  }
  scanner.at = start;
}
