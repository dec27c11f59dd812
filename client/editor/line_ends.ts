// What a file's text has that its reader should not see: a byte order mark, and line ends from Windows.

const BOM = "\ufeff";

/** `wrap(lines)` is exactly the text again. If its line ends are mixed, each carriage return stays in `lines`. */
export function unwrap(text: string): { lines: string; wrap(lines: string): string } {
  const start = text.startsWith(BOM) ? BOM : "";
  const end = text.includes("\r\n") && !/(?<!\r)\n/.test(text) ? "\r\n" : "\n";
  return {
    lines: text.slice(start.length).replaceAll(end, "\n"),
    wrap: (lines) => start + lines.replaceAll("\n", end),
  };
}
