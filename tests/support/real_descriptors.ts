// Random programs of system calls, in our shell's words and in Perl's, whose POSIX module makes the machine's own calls.

import { describe } from "#bdd";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { seeded, text } from "./kernel.ts";

export function describeWithLinux(name, declare) {
  if (Deno.build.os === "linux" && spawnSync("perl", ["-MPOSIX", "-e", "1"]).status === 0) {
    return describe(name, declare);
  }
  if (process.env.CI) throw new Error("The comparison with Linux must run in CI: install perl-base.");
  console.warn(`SKIPPED, since it needs Perl on Linux: ${name}`);
  describe.skip(name, declare);
}

/** Each line is a call with its arguments, or a list of lines for a child. */
export function randomCalls(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const fd = () => pick(0, 1, 1, 2, 3, 3, 3, 3, 4, 4, 4, 5, 6);
  const name = () => pick("a", "a", "a", "b", "c");
  const word = () => pick("x", "yy", "zzzzz", "0123456789".repeat(60));
  const open = () => ["open", name(), pick("r", "r+", "w", "w+", "w+", "a", "a+", "wx")];
  const write = () => ["write", fd(), word()];
  const read = () => ["read", fd(), pick(0, 1, 3, 1000)];
  const line = (depth) =>
    pick(
      ...[open, open, open, write, write, write, read, read, read],
      () => ["seek", fd(), pick(0, 0, 2, -1, -4, 7, 600, 6000), pick(0, 0, 1, 2)],
      () => ["seek", fd(), 0, pick(0, 1)],
      () => ["close", fd()],
      () => ["dup", fd()],
      () => ["dup2", fd(), fd()],
      () => ["fsize", fd()],
      () => ["pipe"],
      () => ["delete", name()],
      () => ["mv", name(), name()],
      () => depth < 2 ? lines(5, depth + 1) : read(),
    )();
  const lines = (count, depth) => Array.from({ length: count }, () => line(depth));
  return [open(), ...lines(40, 0)];
}

const isChild = (line) => Array.isArray(line[0]);

/** It logs each result. A `$(…)` drops zero bytes. */
export function asShell(lines) {
  return lines.map((line) => {
    if (isChild(line)) return `(\n${asShell(line)}\n)`;
    const [call, from, to] = line;
    if (call === "mv") return `mv ${from} ${to} 2> /dev/null; echo "mv $?" >> log`;
    return `r=$(${line.join(" ")}); echo "${call} $r" >> log`;
  }).join("\n");
}

function asPerl(lines) {
  return lines.map((line) =>
    isChild(line)
      ? `child(sub { ${asPerl(line)} });`
      : `note("${line[0]}", c_${line[0]}(${line.slice(1).map((arg) => `"${arg}"`)}));`
  ).join("\n");
}

// Only one process runs at a time, so a call that would wait fails here, as it does in ours with EDEADLK.
const PERL = String.raw`
use POSIX (); use Fcntl;
$SIG{PIPE} = "IGNORE";
my %flags = (r => O_RDONLY, "r+" => O_RDWR, w => O_WRONLY|O_CREAT|O_TRUNC, "w+" => O_RDWR|O_CREAT|O_TRUNC,
  a => O_WRONLY|O_CREAT|O_APPEND, "a+" => O_RDWR|O_CREAT|O_APPEND, wx => O_WRONLY|O_CREAT|O_EXCL|O_TRUNC);
sub number { defined $_[0] ? $_[0] + 0 : -1 }
sub note { my $line = "$_[0] $_[1]\n"; POSIX::write(100, $line, length $line) }
sub child { my $pid = fork; if ($pid) { waitpid $pid, 0 } else { $_[0]->(); POSIX::_exit(0) } }
sub c_open { number POSIX::open($_[0], $flags{$_[1]}, 0666) }
sub c_write { number POSIX::write($_[0], $_[1], length $_[1]) }
sub c_read { my $bytes = ""; defined POSIX::read($_[0], $bytes, $_[1]) ? $bytes =~ tr/\0//dr : -1 }
sub c_seek { number POSIX::lseek($_[0], $_[1], $_[2]) }
sub c_close { number POSIX::close($_[0]) }
sub c_dup { number POSIX::dup($_[0]) }
sub c_dup2 { number POSIX::dup2($_[0], $_[1]) }
sub c_fsize { number((stat "/proc/self/fd/$_[0]")[7]) }
sub c_delete { unlink($_[0]) ? 0 : -1 }
sub c_mv { rename($_[0], $_[1]) ? 0 : 1 }
sub c_pipe {
  my @ends = POSIX::pipe();
  open my $reader, "<&", $ends[0]; fcntl $reader, F_SETFL, O_NONBLOCK; close $reader;
  "@ends"
}
# Its terminal is three pipes: an empty one, and two that have a reader.
sub program {
  my ($folder, $body) = @_;
  child(sub {
    mkdir $folder; chdir $folder;
    POSIX::dup2(POSIX::open("log", O_WRONLY|O_CREAT|O_APPEND, 0666), 100);
    for my $fd (0..2) {
      my @ends = POSIX::pipe();
      POSIX::dup2($ends[$fd ? 1 : 0], $fd);
      POSIX::dup2($ends[0], 100 + $fd) if $fd;
      POSIX::close($_) for @ends;
    }
    POSIX::close($_) for 3..99;
    $body->();
  });
}
`;

/** The files that each program leaves. */
export function onLinux(programs) {
  const cwd = Deno.makeTempDirSync();
  try {
    const input = PERL + programs.map((lines, i) => `program(${i}, sub { ${asPerl(lines)} });`).join("\n");
    const { status, stderr } = spawnSync("perl", { cwd, input });
    if (status !== 0) throw new Error(`Perl failed: ${stderr}`);
    return programs.map((_, i) => {
      const names = [...Deno.readDirSync(join(cwd, `${i}`))].map(({ name }) => name);
      return Object.fromEntries(
        names.map((name) => [name, text(Deno.readFileSync(join(cwd, `${i}`, name)))]),
      );
    });
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}
