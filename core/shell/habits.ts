// Commands that people type from habit and that do not exist here, with the reason or with what to use.

const ADVICE: [names: string, advice: string][] = [
  ["cd pwd mkdir rmdir pushd popd tree find dir", "there is one directory, and ls lists it"],
  ["ln link readlink", "a file has exactly one name, so there are no links; cp makes a copy"],
  ["chmod chown chgrp umask", "an inode has no owner and no permissions; your role says what you may do"],
  ["sudo su", "your role comes from the link that you opened, and who shows it"],
  ["vi vim nvim nano pico emacs ed code gedit", "edit NAME opens a file in the editor"],
  ["less more", "cat prints a file, and head and tail print its ends"],
  ["od xxd hd", "hexdump shows a file's bytes"],
  ["diff", "cmp says where two files first differ"],
  ["du", "ls -l shows each file's blocks, and df shows the disk's"],
  ["top htop", "ps lists the threads"],
  ["killall pkill", "ps lists the threads, and kill TID ends one"],
  ["bash dash zsh ksh", "sh FILE runs a program"],
  ["expr bc", "echo $((1 + 2)) works out whole numbers"],
  ["strace", "trace on prints the system calls behind each command"],
  ["mkfs", "format FILES erases the disk and makes a new file system"],
  ["mount umount", "a room has one disk, which is always mounted"],
  ["unlink del", "rm deletes files"],
  ["lseek", 'did you mean "seek"?'],
  ["cls", 'did you mean "clear"?'],
  ["man info", 'did you mean "help"?'],
  ["quit logout", 'did you mean "exit"?'],
  ["Test5", "run it with l Test5"],
  ["Test7", "run it with l Test7"],
];

const BY_NAME = new Map(
  ADVICE.flatMap(([names, advice]) => names.split(" ").map((name) => [name, `; ${advice}`])),
);

/** The end of the message that says that there is no such command. */
export function adviceFor(name: string): string | undefined {
  return BY_NAME.get(name);
}

/** For the first two words of a command that does not exist, if it was meant as a test or an assignment. */
export function adviceOnSpaces(first: string, second = ""): string | undefined {
  if (first.startsWith("[")) return "; put a space after the [";
  if (/^[\w\ufb00-\ufb06]+=/.test(first) && !/^\w+=/.test(first)) {
    return "; the variable's name has a ligature, such as ﬁ, so type it again wherever it stands";
  }
  const assigns = /^[^-].*=|^=/s.test(first) || second.startsWith("=");
  return assigns ? "; to set a variable, write NAME=VALUE without spaces and without $" : undefined;
}
