// Our two additions to the calls on descriptors. Like the eight, they print what the call returns.

import { type Command, command } from "../command.ts";
import { descriptor, integer } from "../params.ts";

const ADDITION = "This call is our addition: Unix has it, and the assignment does not.";

export const DUP_COMMANDS: Command[] = [
  command({
    name: "dup",
    summary: "copy a descriptor (our addition)",
    details:
      "It prints the lowest free descriptor, which now leads to FD's entry and shares its seek pointer.\n" +
      ADDITION,
    params: { fd: descriptor },
    isSystemCall: true,
    run: async ({ fd }, { sys }) => `${sys.must(await sys.dup(fd))}\n`,
  }),
  command({
    name: "dup2",
    summary: "copy a descriptor onto TO (our addition)",
    details: "TO is from 3 to 31. If it is open, the same call closes it first.\n" + ADDITION,
    params: { fd: descriptor, to: { ...descriptor, ...integer("TO") } },
    isSystemCall: true,
    run: async ({ fd, to }, { sys }) => `${sys.must(await sys.dup2(fd, to))}\n`,
  }),
];
