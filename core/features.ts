// Every command, by topic: the shell's own, and those that the labs bring.

import { crash } from "./features/crash/command.ts";
import { HOMEWORK_COMMANDS } from "./features/homework/commands.ts";
import { LECTURE_COMMANDS } from "./features/lecture/commands.ts";
import { lesson } from "./features/lesson/command.ts";
import { at, calls } from "./features/past/commands.ts";
import { quiz } from "./features/quiz/command.ts";
import { race } from "./features/race/command.ts";
import { tour } from "./features/tour/command.ts";
import { CommandTable } from "./shell/command_table.ts";
import { cmp } from "./shell/commands/cmp.ts";
import { DISK_COMMANDS } from "./shell/commands/disk.ts";
import { DUP_COMMANDS } from "./shell/commands/dup.ts";
import { edit } from "./shell/commands/edit.ts";
import { FILE_COMMANDS } from "./shell/commands/files.ts";
import { FILTERS } from "./shell/commands/filters.ts";
import { grep } from "./shell/commands/grep.ts";
import { EXIT_COMMANDS, LANGUAGE_COMMANDS } from "./shell/commands/language.ts";
import { loader } from "./shell/commands/loader.ts";
import { printf } from "./shell/commands/printf.ts";
import { PROGRAM_COMMANDS } from "./shell/commands/programs.ts";
import { ROOM_COMMANDS } from "./shell/commands/room.ts";
import { seq } from "./shell/commands/seq.ts";
import { SNAPSHOT_COMMANDS } from "./shell/commands/snapshots.ts";
import { sort } from "./shell/commands/sort.ts";
import { SYSTEM_CALLS } from "./shell/commands/system_calls.ts";
import { tail } from "./shell/commands/tail.ts";
import { tee } from "./shell/commands/tee.ts";
import { TERMINAL_COMMANDS } from "./shell/commands/terminal.ts";
import { TEST_COMMANDS } from "./shell/commands/test.ts";
import { THREAD_COMMANDS } from "./shell/commands/threads.ts";
import { uniq } from "./shell/commands/uniq.ts";

export const COMMANDS: CommandTable = new CommandTable({
  "System calls": [...SYSTEM_CALLS, ...DUP_COMMANDS],
  "Files": FILE_COMMANDS,
  "Text": [...FILTERS, tail, grep, printf, seq, sort, uniq, cmp, tee],
  "Programs": [edit, ...PROGRAM_COMMANDS, loader],
  "Language": [...TEST_COMMANDS, ...LANGUAGE_COMMANDS],
  "Threads": [...THREAD_COMMANDS, race, ...EXIT_COMMANDS],
  "Disk": [...DISK_COMMANDS, crash, ...SNAPSHOT_COMMANDS],
  "The past": [calls, at, lesson],
  "Class": [...LECTURE_COMMANDS, quiz, ...HOMEWORK_COMMANDS],
  "Room": ROOM_COMMANDS,
  "Terminal": [tour, ...TERMINAL_COMMANDS],
});
