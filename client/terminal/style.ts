// Text with a look. Only `paint` makes it fit to write, so nothing reaches the terminal unescaped.

import { escapeText } from "../../core/text/mod.ts";

// The theme maps these palette colours to the page's. Faint text (SGR 2) would have too little contrast.
const CODES = {
  plain: "0",
  muted: "0;36",
  error: "0;31",
  accent: "0;34",
  prompt: "0;1;34",
  // These look like the accent and like muted text. They have colours of their own, so that a question can cover them.
  change: "0;35",
  remark: "0;90",
};

/** Those of `change` and `remark`, as places in the palette. */
export const TELLING_COLOURS = [5, 8];

export type Style = keyof typeof CODES;

export interface Span {
  text: string;
  style: Style;
}

export function paint({ text, style }: Span): string {
  return `\x1b[${CODES[style]}m${escapeText(text).replaceAll("\n", "\r\n")}\x1b[0m`;
}
