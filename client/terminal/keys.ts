// Turns what xterm reports into named keys and text.

const BINDINGS = {
  "enter": ["\r", "\n"],
  "complete": ["\t"],
  "interrupt": ["\x03"],
  "delete-or-end": ["\x04"],
  "clear-screen": ["\x0c"],
  "left": ["\x1b[D", "\x02"],
  "right": ["\x1b[C", "\x06"],
  "word-left": ["\x1b[1;5D", "\x1b[1;3D", "\x1bb"],
  "word-right": ["\x1b[1;5C", "\x1b[1;3C", "\x1bf"],
  "home": ["\x1b[H", "\x01"],
  "end": ["\x1b[F", "\x05"],
  "backspace": ["\x7f", "\b"],
  "delete": ["\x1b[3~"],
  "cut-to-start": ["\x15"],
  "cut-to-end": ["\x0b"],
  "cut-argument": ["\x17"],
  "cut-word-left": ["\x1b\x7f", "\x1b\b"],
  "cut-word-right": ["\x1bd", "\x1b[3;5~"],
  "yank": ["\x19"],
  "transpose": ["\x14"],
  "undo": ["\x1f", "\x1a"],
  "last-argument": ["\x1b."],
  "older": ["\x1b[A", "\x10"],
  "newer": ["\x1b[B", "\x0e"],
  "search": ["\x12"],
  "abort": ["\x07"],
  "escape": ["\x1b"],
} as const;

export type KeyName = keyof typeof BINDINGS;
export type Keystroke = KeyName | { text: string };

const NAMES = new Map<string, KeyName>(
  Object.entries(BINDINGS).flatMap(([name, codes]) => codes.map((code) => [code, name as KeyName] as const)),
);

/** Has xterm mark pasted text, so that a tab in it is not taken for the Tab key. */
export const MARK_PASTES = "\x1b[?2004h";
const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";

// An escape sequence, Alt with a key, one control, or a run of text.
// deno-lint-ignore no-control-regex
const TOKEN = /\x1b\x1b?(?:\[[0-?]*[ -/]*[@-~]|O.|.)?|\r\n|\p{Cc}|\P{Cc}+/gsu;

/** `data` is one report of xterm's: it never splits a key or a paste. Unknown keys give nothing. */
export function decodeKeys(data: string): Keystroke[] {
  if (data.startsWith(PASTE_START) && data.endsWith(PASTE_END)) {
    return pastedKeys(data.slice(PASTE_START.length, -PASTE_END.length));
  }
  return (data.match(TOKEN) ?? []).flatMap<Keystroke>((token) =>
    /^\p{Cc}/u.test(token) ? NAMES.get(token === "\r\n" ? "\r" : token) ?? [] : { text: token }
  );
}

/** In a paste, all is text but for the ends of lines. Slides and word processors have some of their own. */
export function pastedKeys(pasted: string): Keystroke[] {
  return pasted.split(/\r\n?|[\n\v\f\u2028\u2029]/).flatMap<Keystroke>((text) =>
    text ? ["enter", { text }] : ["enter"]
  ).slice(1);
}
