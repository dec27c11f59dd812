// Examples of what one thread can do with files.

import { type Example, example } from "./example.ts";

// Each names its file after its thread, so that a whole class can run it at once, and deletes it at the end.
export const EXAMPLES: Example[] = [
  example(
    "fill-table",
    "open one file until the descriptor table is full",
    `file=fill-table.$$
touch $file
opened=""
while fd=$(open $file r); do
  opened="$opened $fd"
done
echo "open gave these descriptors:$opened"

for fd in $opened; do close $fd; done > /dev/null
rm $file
`,
  ),
  example(
    "grow-file",
    "grow a file by one block at a time, into its index block",
    `file=grow-file.$$
fd=$(open $file w)
for block in $(seq 12); do
  head -c 512 /dev/zero >&$fd
  echo "$(fsize $fd) bytes: $(stat $file | grep indirect)"
done
stat $file

close $fd > /dev/null
rm $file
`,
  ),
  example(
    "three-shares",
    "show the three ways in which a file can be shared",
    `file=three-shares.$$
printf abcdefgh > $file
first=$(open $file r)
echo "The first descriptor reads $(read $first 2)."

second=$(open $file r)
echo "A second open has its own seek pointer, and reads $(read $second 2)."

copy=$(dup $first)
echo "A dup shares the first pointer, and reads $(read $copy 2)."

( echo "A child shares it too, and reads $(read $first 2)." )
echo "So the first descriptor now reads $(read $first 2)."
lsof $file

for fd in $first $second $copy; do close $fd; done > /dev/null
rm $file
`,
  ),
];
