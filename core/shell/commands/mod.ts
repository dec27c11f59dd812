// The shell's own commands, by their topic in `help`. A room and its features add theirs.

import type { Command } from "../command.ts";
import { cmp } from "./cmp.ts";
import { DESCRIPTOR_COMMANDS } from "./descriptors.ts";
import { DISK_COMMANDS } from "./disk.ts";
import { echo } from "./echo.ts";
import { edit } from "./edit.ts";
import { FILE_COMMANDS } from "./files.ts";
import { FILTERS } from "./filters.ts";
import { grep } from "./grep.ts";
import { EXIT_COMMANDS, LANGUAGE_COMMANDS } from "./language.ts";
import { loader } from "./loader.ts";
import { printf } from "./printf.ts";
import { PROGRAM_COMMANDS } from "./programs.ts";
import { seq } from "./seq.ts";
import { sort } from "./sort.ts";
import { SYSTEM_CALLS } from "./system_calls.ts";
import { tail } from "./tail.ts";
import { tee } from "./tee.ts";
import { TERMINAL_COMMANDS } from "./terminal.ts";
import { TEST_COMMANDS } from "./test.ts";
import { THREAD_COMMANDS } from "./threads.ts";
import { uniq } from "./uniq.ts";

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
  "Text": [echo, ...FILTERS, tail, grep, printf, seq, sort, uniq, cmp, tee],
  "Programs": [edit, ...PROGRAM_COMMANDS, loader],
  "Language": [...TEST_COMMANDS, ...LANGUAGE_COMMANDS],
  "Threads": [...THREAD_COMMANDS, ...EXIT_COMMANDS],
  "Disk": DISK_COMMANDS,
  "Terminal": TERMINAL_COMMANDS,
};
