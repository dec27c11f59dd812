// A here-document's text begins on the line after its `<<`, and ends at a line that has only its delimiter.

import { plainWord } from "../../text/lookalikes.ts";
import { grouped, quote } from "../../text/mod.ts";
import { MAX_DOCUMENT_LINES } from "../limits.ts";
import type { Scanner } from "./scanner.ts";
import type { Pipeline, Place, Redirection } from "./syntax.ts";
import { type CommandReader, WordReader } from "./words.ts";

/** One whose `<<` has been read. */
export interface PendingDocument {
  redirection: Redirection;
  delimiter: string;
  stripsTabs: boolean;
  place: Place;
  pipeline?: Pipeline;
}

/** Reads the text from the start of a line, and puts it into the redirection. */
export function readDocument(scanner: Scanner, pending: PendingDocument, readCommands: CommandReader): void {
  const { redirection, pipeline } = pending;
  // With a delimiter in quotes, nothing in the text is expanded.
  const isLiteral = redirection.target.some(({ quoted }) => quoted);
  const { at: start, place: firstLine } = scanner;
  const text = readText(scanner, pending, isLiteral);
  scanner.census.openDocuments--;
  redirection.target = isLiteral
    ? [{ kind: "text", text, quoted: true }]
    : new WordReader(scanner.inner(text, firstLine), readCommands).document();
  if (pipeline) pipeline.text += `\n${scanner.text.slice(start, scanner.at).replace(/\n$/, "")}`;
}

/** Says why a line that looks like the delimiter ends nothing. Undefined if it does not look like it. */
export function whyNoEnd(line: string, delimiter: string): string | undefined {
  if (plainWord(line.trim()) !== plainWord(delimiter.trim())) return undefined;
  return `${quote(line)} is not exactly ${quote(delimiter)}`;
}

function readText(scanner: Scanner, pending: PendingDocument, isLiteral: boolean): string {
  const { delimiter, stripsTabs, place } = pending;
  // From a slide, its lines end as the line before them did.
  const lineEnd = scanner.text[scanner.at - 1];
  let text = "";
  let slip: string | undefined;
  for (let isContinued = false; !scanner.isAtEnd;) {
    if (++scanner.census.documentLines > MAX_DOCUMENT_LINES) {
      throw scanner.error(
        `the here-documents have too many lines; the limit is ${grouped(MAX_DOCUMENT_LINES)}`,
      );
    }
    const end = scanner.text.indexOf(lineEnd, scanner.at);
    const whole = scanner.text.slice(scanner.at, end < 0 ? undefined : end);
    scanner.at += whole.length + (end < 0 ? 0 : 1);
    const line: string = stripsTabs && !isContinued ? whole.replace(/^\t+/, "") : whole;
    if (!isContinued && line === delimiter) return text;
    slip ??= whyNoEnd(line, delimiter);
    text += `${line}\n`;
    isContinued = !isLiteral && line.endsWith("\\") && line.replaceAll("\\\\", "").endsWith("\\");
  }
  const cause = slip ?? `a line with only ${quote(delimiter)} is missing`;
  const awaits = { kind: "document" as const, ends: [delimiter] };
  throw scanner.unfinished(`the here-document never ends: ${cause}`, place, awaits);
}
