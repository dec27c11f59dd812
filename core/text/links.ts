// Finds links in what someone has pasted, which is often the whole line that we printed, or a sentence. A link is
// known by its form alone: comparing users' text with a real key would tell them whether they had guessed it.

/** A one-line box joins pasted lines, so a link also ends where the next line's label starts. */
const LINK = /(?:(?:http|ws)s?:\/\/|#(?=key=|parent=))(?:(?!(?:Operator|Join|Viewer) link:)[^\s<>"“”‘’])+/i;

/** A key that was set by hand may end in a dot or a bracket, but one of ours does not. */
const PUNCTUATION = /(?<=\/|=[\da-f]{32})[.,;:!?)\]']+$/;

/** The first link, or just its fragment if it lacks `http://`. */
export function linkIn(text: string): string | undefined {
  return text.replace(/\p{Cf}/gu, "").match(LINK)?.[0].replace(PUNCTUATION, "");
}

/** The characters that a link can have. */
const WORD = /[!#-;=?-~]+/g;

/** A mail program may have percent-encoded it. */
const START_OF_KEY = /(?:#|%23)(?:key|parent)(?:=|%3D)/i;

export function hasLinkWithKey(text: string): boolean {
  return START_OF_KEY.test(text);
}

/** Replaces each link that has a key or a fork token. Its address may be missing. */
export function withoutLinks(text: string, standIn: (link: string) => string = () => "[link]"): string {
  if (!hasLinkWithKey(text)) return text;
  return text.replace(WORD, (word) => {
    const key = word.search(START_OF_KEY);
    if (key < 0) return word;
    const address = word.slice(0, key).search(/https?:\/\//i);
    const start = address < 0 ? key : address;
    return word.slice(0, start) + standIn(word.slice(start));
  });
}
