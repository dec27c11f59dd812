// Splits text into the characters that a person sees. It asks xterm's own Unicode tables, so that the
// editor and the screen cannot disagree about a boundary or a width.

import { UnicodeGraphemesAddon } from "@xterm/addon-unicode-graphemes";
import type { IUnicodeVersionProvider, Terminal } from "@xterm/xterm";

export interface Character {
  text: string;
  /** In columns. */
  width: number;
}

const tables = borrowTables();

/** The add-on exports no tables, but registers them with whatever it is loaded into. */
function borrowTables(): IUnicodeVersionProvider {
  const providers: IUnicodeVersionProvider[] = [];
  const unicode = { activeVersion: "", register: providers.push.bind(providers) };
  new UnicodeGraphemesAddon().activate({ unicode } as unknown as Terminal);
  return providers.find(({ version }) => version === unicode.activeVersion)!;
}

export function characters(text: string): Character[] {
  const found: Character[] = [];
  let properties = 0;
  for (const point of text) {
    // Bit 0 says that it joins the character before, and bits 1 and 2 give their width together.
    properties = tables.charProperties(point.codePointAt(0)!, properties);
    const joined = properties & 1 ? found.pop()!.text : "";
    found.push({ text: joined + point, width: (properties >> 1) & 3 });
  }
  return found;
}

export function widthOf(text: string): number {
  return characters(text).reduce((sum, { width }) => sum + width, 0);
}
