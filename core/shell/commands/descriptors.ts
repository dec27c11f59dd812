// Our additions to the calls on descriptors. Like the eight, they print what the call returns. `exec` makes them
// for its user.

import { type Command, command } from "../command.ts";
import { descriptor, integer, optional, text } from "../params.ts";

const ADDITION = "This call is our addition: Unix has it, and the assignment does not.";

export const DESCRIPTOR_COMMANDS: Command[] = [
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
    details: "TO is from 0 to 31. If it is open, the same call closes it first.\n" + ADDITION,
    params: { fd: descriptor, to: { ...descriptor, ...integer("TO") } },
    isSystemCall: true,
    run: async ({ fd, to }, { sys }) => `${sys.must(await sys.dup2(fd, to))}\n`,
  }),
  command({
    name: "pipe",
    summary: "make a pipe (our addition)",
    details: "It prints two descriptors. What is written to the second can be read from the first.\n" +
      ADDITION,
    params: {},
    isSystemCall: true,
    run: async (_, { sys }) => `${sys.must(await sys.pipe()).join(" ")}\n`,
  }),
  // simple_command.ts does all its work.
  command({
    name: "exec",
    summary: "make redirections last",
    details: "exec 3> f opens a file as descriptor 3, and exec 3>&- closes it. " +
      "exec > /dev/tty sends the output to the terminal again.\nWith a COMMAND, it runs that and then ends the thread.",
    params: { command: optional(text("COMMAND")) },
    isSpecial: true,
    run() {},
  }),
];
