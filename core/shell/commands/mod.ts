// The shell's own commands, by their topic in `help`. A room and its features add theirs.

import type { Command } from "../command.ts";
import { cmp } from "./cmp.ts";
import { DISK_COMMANDS } from "./disk.ts";
import { echo, seq, yes } from "./echo.ts";
import { edit } from "./edit.ts";
import { FILE_COMMANDS } from "./files.ts";
import { FILTERS } from "./filters.ts";
import { grep } from "./grep.ts";
import { head, tail } from "./head_tail.ts";
import { EXIT_COMMANDS, LANGUAGE_COMMANDS } from "./language.ts";
import { loader } from "./loader.ts";
import { printf } from "./printf.ts";
import { PROGRAM_COMMANDS } from "./programs.ts";
import { sort, uniq } from "./sort.ts";
import { DESCRIPTOR_COMMANDS, SYSTEM_CALLS } from "./system_calls.ts";
import { TERMINAL_COMMANDS } from "./terminal.ts";
import { TEST_COMMANDS } from "./test.ts";
import { THREAD_COMMANDS } from "./threads.ts";

export const HELP_TOPICS = [
  "System calls",
  "Descriptors",
  "Files",
  "Text",
  "Programs",
  "Language",
  "Threads",
  "Disk",
  "The past",
  "Class",
  "Room",
  "Terminal",
] as const;
export type HelpTopic = typeof HELP_TOPICS[number];

export const SHELL_COMMANDS: Partial<Record<HelpTopic, Command[]>> = {
  "System calls": SYSTEM_CALLS,
  "Descriptors": DESCRIPTOR_COMMANDS,
  "Files": FILE_COMMANDS,
  "Text": [echo, printf, yes, seq, head, tail, ...FILTERS, grep, sort, uniq, cmp],
  "Programs": [edit, ...PROGRAM_COMMANDS, loader],
  "Language": [...TEST_COMMANDS, ...LANGUAGE_COMMANDS],
  "Threads": [...THREAD_COMMANDS, ...EXIT_COMMANDS],
  "Disk": DISK_COMMANDS,
  "Terminal": TERMINAL_COMMANDS,
};
