// Slides, PDFs and word processors change what was typed. Where a word can only be meant plainly, as with a
// command's name, a flag or a number, the changes are undone. Users' own text and file names never pass here.

/** No command, flag or number is longer, and normalizing a long text is slow. */
const LONGEST = 64;

const DASH = /[\p{Pd}−]/gu;

/** As TeX prints the operators. */
const SIGNS: Record<string, string> = { "∗": "*", "∣": "|", "ˆ": "^", "˜": "~" };

/** With hyphens for dashes, letters for ligatures, and without what cannot be seen. */
export function plainWord(text: string): string {
  if (text.length > LONGEST || /^[ -~]*$/.test(text)) return text;
  const letters = text.replace(/[∗∣ˆ˜]/g, (sign) => SIGNS[sign]).normalize("NFKC");
  return letters.replace(/\p{Cf}/gu, "").replace(DASH, "-");
}

/** The flags that a word may stand for, the likelier first. One long dash may have been two hyphens. */
export function flagSpellings(text: string): string[] {
  const plain = plainWord(text);
  return !text.startsWith("-") && /^-[a-z]{2}/i.test(plain) ? [`-${plain}`, plain] : [plain];
}
