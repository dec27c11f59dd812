import { describe, it } from "#bdd";
import { expect } from "#expect";
import { echoEscapes } from "../../core/shell/escapes.ts";
import { fails, prints } from "../support/command_tables.ts";

const { raw } = String;

describe("printf", () => {
  prints([
    [raw`printf 'a\tb\101\0101\\\q\c%%\n'`, "a\tbA\b1\\\\q\\c%\n"],
    ["printf '%s-%s,' a b c", "a-b,c-,"],
    ["printf plain extra", "plain"],
    ["printf -- -%s -x", "--x"],
    ["printf '%5s|%-5s|%.2s|%3s' a b cde é", "    a|b    |cd| é"],
    ["printf '%c%c' hello", "h\0"],
    [raw`printf '%b|' 'a\n\0101' 'b\cc' d`, "a\nA|b"],
    ["printf '%d %i %d %d %d' 0x1F 010 \"'a\" ''", "31 8 97 0 0"],
    ["printf '%05d|%+d|% d|%-4d|%.3d|%05.2d|%.0d' -42 1 1 1 1 1 0", "-0042|+1| 1|1   |001|   01|"],
    ["printf '%o %#o %x %#X %#x' 8 8 255 255 0", "10 010 ff 0XFF 0"],
    ["printf '%u %d' -1 -9223372036854775808", "18446744073709551615 -9223372036854775808"],
    ["printf '%*d|%*d|%.*s' 3 1 -3 1 1 ab", "  1|1  |a"],
    [raw`printf '\377' | wc -c`, "1\n"],
    ["printf %s '\udcff' | wc -c", "1\n"],
    ["printf %136704s | wc -c", "136704\n"],
  ]);
  fails([
    ["printf '%d,' 12x 3", 1, '"12x" is not a whole number', "12,3,"],
    ["printf %d 9223372036854775808", 1, "does not fit in 64 bits", "9223372036854775807"],
    ["printf a%z", 2, '"%z" is no directive', "a"],
    ["printf 100%", 2, "write %% for a %", "100"],
    ["printf %.2f 1", 2, "only whole numbers"],
    ["printf %999999999s", 2, "the limit is 136,704 bytes"],
    ["printf '%.*d' 999999999 1", 2, "the limit is 136,704 bytes"],
    ["printf", 2, "FORMAT is missing"],
    ["printf --", 2, "FORMAT is missing"],
  ]);
});

describe("the escapes of echo", () => {
  for (
    const [text, bytes, isCut] of [
      [raw`\0101\101\0`, [65, 65, 0], false],
      [raw`\a\b\e\f\n\r\t\v`, [7, 8, 27, 12, 10, 13, 9, 11], false],
      ["\\x\\", [92, 120, 92], false],
      [raw`\\c`, [92, 99], false],
      [raw`a\cb`, [97], true],
    ] as const
  ) {
    it(text, () => expect(echoEscapes(text)).toEqual({ bytes: Uint8Array.from(bytes), isCut }));
  }
});
