// Finds the link in what someone has pasted, which is often the whole line that we printed, or a sentence.

/** A one-line box joins pasted lines, so a link also ends where the next line's label starts. */
const LINK = /(?:(?:http|ws)s?:\/\/|#(?=key=|parent=))(?:(?!(?:Operator|Join|Viewer) link:)[^\s<>"“”‘’])+/i;

/** A key that was set by hand may end in a dot or a bracket, but one of ours does not. */
const PUNCTUATION = /(?<=\/|=[\da-f]{32})[.,;:!?)\]']+$/;

/** The first link, or just its fragment if it lacks `http://`. */
export function linkIn(text: string): string | undefined {
  return text.replace(/\p{Cf}/gu, "").match(LINK)?.[0].replace(PUNCTUATION, "");
}
