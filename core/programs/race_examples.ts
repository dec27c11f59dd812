// The classic races, for `race l NAME`. Each is followed by its repair, which has only one outcome.

import { type Example, example } from "./example.ts";

/** The first thread opens a and then b. The second opens them in this order. */
function openingBoth(order: string): string {
  return `if [ $(sharing) != exclusive ]; then
  echo "This needs exclusive sharing: race --sharing exclusive COMMAND" >&2
  exit 1
fi
both() {
  first=$(open $1 w)
  if second=$(open $2 w 2> /dev/null); then
    echo "I have both"
  else
    echo "I give up" >&2
  fi
}
both a.$$ b.$$ &
both ${order} &
wait
rm a.$$ b.$$
`;
}

// As the other examples do, each names its files after its thread, and deletes them at the end.
export const RACE_EXAMPLES: Example[] = [
  example(
    "own-pointers",
    "two threads open one log, and one line overwrites the other",
    `file=log.$$
log() {
  fd=$(open $file w+)
  echo $1 >&$fd
}
log A &
log B &
wait
sort $file
rm $file
`,
  ),
  example(
    "shared-pointer",
    "the repair: they inherit one descriptor, and so one seek pointer",
    `file=log.$$
fd=$(open $file w+)
log() {
  echo $1 >&$fd
}
log A &
log B &
wait
close $fd > /dev/null
sort $file
rm $file
`,
  ),
  example(
    "seek-then-write",
    "each seeks to the end and then writes, but the end can move",
    `file=log.$$
log() {
  fd=$(open $file w+)
  seek $fd 0 end > /dev/null
  echo $1 >&$fd
}
log A &
log B &
wait
sort $file
rm $file
`,
  ),
  example(
    "append",
    "the repair: in mode a, one call finds the end and writes there",
    `file=log.$$
log() {
  fd=$(open $file a)
  echo $1 >&$fd
}
log A &
log B &
wait
sort $file
rm $file
`,
  ),
  example(
    "counter",
    "two threads each add 1 twice, and an update gets lost",
    `file=count.$$
echo 0 > $file
add() {
  fd=$(open $file w+)
  for i in 1 2; do
    seek $fd 0
    n=$(read $fd 1)
    seek $fd 0
    write $fd $((n + 1))
  done > /dev/null
}
add &
add &
wait
cat $file
rm $file
`,
  ),
  example(
    "counter-lock",
    "the repair: only the thread that has taken the lock may add",
    `file=count.$$
echo 0 > $file
touch free.$$
add() {
  fd=$(open $file w+)
  for i in 1 2; do
    # mv is one call, so only one thread can succeed.
    until mv free.$$ taken.$$ 2> /dev/null; do sleep 10ms; done
    seek $fd 0
    n=$(read $fd 1)
    seek $fd 0
    write $fd $((n + 1))
    mv taken.$$ free.$$
  done > /dev/null
}
add &
add &
wait
cat $file
rm $file free.$$
`,
  ),
  example(
    "check-then-create",
    "each creates a lock if there is none, and both can get it",
    `lock=lock.$$
take() {
  if [ ! -e $lock ]; then
    fd=$(open $lock w)
    echo "I have the lock"
  fi
}
take &
take &
wait
rm $lock
`,
  ),
  example(
    "take-token",
    "the repair: deleting a token checks and takes in one call",
    `token=token.$$
touch $token
take() {
  if rm $token 2> /dev/null; then
    echo "I have the lock"
  fi
}
take &
take &
wait
`,
  ),
  example(
    "opposite-orders",
    "two threads open two files in opposite orders, and deadlock",
    openingBoth("b.$$ a.$$"),
  ),
  example(
    "same-order",
    "the repair: every thread opens the files in the same order",
    openingBoth("a.$$ b.$$"),
  ),
];
