// What students often believe, and what is true. Reports of homework count the beliefs by their wording.

export const MISCONCEPTIONS = {
  // Seek pointers and modes.
  opensShare: {
    belief: "All opens of a file share one entry.",
    fact: "Each open makes a new entry, with a seek pointer of its own.",
  },
  childCopies: {
    belief: "A child has its own seek pointer.",
    fact: "A child's descriptors lead to its parent's entries, so the two share each seek pointer.",
  },
  dupCopies: {
    belief: "A duplicated descriptor has its own seek pointer.",
    fact: "dup and dup2 make no entry: the copy leads to the same entry, and so to the same seek pointer.",
  },
  updateEmpties: {
    belief: "Mode w+ empties the file.",
    fact: "In ThreadOS, mode w+ keeps the file's bytes and starts at byte 0. Only mode w empties a file.",
  },
  updateKeeps: {
    belief: "Mode w+ keeps the file's bytes.",
    fact: "On Linux, mode w+ empties the file as w does. The mode that keeps the bytes is r+.",
  },
  writeKeeps: {
    belief: "Mode w keeps the file's bytes.",
    fact: "Opening in mode w empties the file.",
  },
  appendsOnce: {
    belief: "Mode a finds the end only when it opens the file.",
    fact: "An appender writes where the file ends at the moment of the write.",
  },
  writeInserts: {
    belief: "A write pushes the later bytes back.",
    fact:
      "A write replaces the bytes at the seek pointer. Only what goes past the end makes the file longer.",
  },
  writeStays: {
    belief: "A write does not move the seek pointer.",
    fact: "An entry has one seek pointer, and both reads and writes move it.",
  },

  // The three tables.
  neverReuses: {
    belief: "A closed descriptor is not used again.",
    fact: "A closed descriptor is free again, for the next open or dup.",
  },
  reusesLatest: {
    belief: "The descriptor that was closed last is used first.",
    fact: "Of all the free descriptors the lowest is taken, whenever it was closed.",
  },
  oneTable: {
    belief: "A parent and its child share one table of descriptors.",
    fact: "A child has a copy of the table, so what it opens or closes changes nothing in its parent's.",
  },
  exitKeeps: {
    belief: "A child's descriptors stay open when it ends.",
    fact: "When a thread ends, all its descriptors are closed.",
  },
  closeFrees: {
    belief: "One close frees an entry for all its descriptors.",
    fact: "An entry stays until the last descriptor that leads to it is closed.",
  },
  dup2Keeps: {
    belief: "dup2 leaves open what its target led to.",
    fact: "dup2 first closes its target.",
  },
  inodeCountsDescriptors: {
    belief: "An inode counts descriptors.",
    fact: "An inode counts entries, however many descriptors lead to each.",
  },
  deletesOpenFile: {
    belief: "A file can be deleted while it is open.",
    fact: "Unlike Unix, ThreadOS refuses to delete a file that has an entry.",
  },
  deleteFrees: {
    belief: "A delete frees an open file at once.",
    fact: "On Linux, a deleted file loses only its name while it has an entry.",
  },

  // Redirection and pipes.
  copyFollows: {
    belief: "After 2>&1 or 1>&2, the copy follows its original wherever that is sent later.",
    fact: "2>&1 is a dup2: 2 gets the entry that 1 has at that moment, and keeps it. 1>&2 is the reverse.",
  },
  rightToLeft: {
    belief: "Redirections are made from right to left.",
    fact: "The shell makes a command's redirections one by one, from left to right.",
  },
  pipeTakesErrors: {
    belief: "A pipe takes a command's errors too.",
    fact: "A | puts the pipe at descriptor 1, and leaves 2 alone.",
  },
  pipeComesLast: {
    belief: "A pipe is connected after the command's redirections.",
    fact: "The pipe is at descriptor 1 before the command's own redirections are made.",
  },
  emptyIsEnd: {
    belief: "A reader sees the end as soon as the pipe is empty.",
    fact:
      "The reader of an empty pipe waits while any thread has the write end open, even the reader itself.",
  },

  // Blocks.
  indexIsFree: {
    belief: "The index block is free of charge.",
    fact: "An index block comes from the free list like any other, and counts among its file's blocks.",
  },
  indexIsNobodys: {
    belief: "An index block belongs to no file.",
    fact: "An inode holds its index block too, by its indirect pointer.",
  },
  indexStays: {
    belief: "The index block need not be written.",
    fact: "The index block is written when it gets a new entry, and when it is freed.",
  },
  alwaysIndexed: {
    belief: "Every file has an index block.",
    fact: "A file gets an index block only when it outgrows its direct pointers.",
  },
  roundsDown: {
    belief: "A block that is partly filled does not count.",
    fact: "A file takes whole blocks, so its length is rounded up.",
  },
  writesStartBlocks: {
    belief: "Each write takes new blocks.",
    fact: "A write first uses the blocks that the file has, and fills the last of them.",
  },
  indexHoldsData: {
    belief: "The indirect pointer leads to data.",
    fact: "The index block holds only pointers, and none of the file's bytes.",
  },
  indexListsAll: {
    belief: "The index block lists the file from its first block.",
    fact: "The index block goes on where the direct pointers end.",
  },
  countsFromOne: {
    belief: "A file's blocks are counted from 1.",
    fact: "A position divided by the size of a block gives a number that counts from 0.",
  },
  contiguous: {
    belief: "A file's blocks lie side by side.",
    fact: "A file's blocks can be anywhere, and only its pointers say where.",
  },
  fileBlockIsDiskBlock: {
    belief: "Block n of a file is block n of the disk.",
    fact: "A block's place in its file only says which pointer to follow.",
  },
  superblockStays: {
    belief: "Taking or freeing a block leaves the superblock alone.",
    fact: "The superblock holds the head of the free list, so it is written whenever that changes.",
  },
  inodeStays: {
    belief: "A file can change its length without its inode being written.",
    fact: "The length and the pointers are in the inode, so its block is written when they change.",
  },
  inodeAlwaysWritten: {
    belief: "Every write also writes the inode.",
    fact: "A ThreadOS inode has no times, so a write within the file leaves it as it is.",
  },
  onlyData: {
    belief: "A write touches only data blocks.",
    fact: "When a file grows, the blocks that describe it change too.",
  },
  freeingWritesNothing: {
    belief: "A block is freed without being written.",
    fact: "The free list runs through the free blocks, so each freed block gets a link written into it.",
  },

  // Races.
  threadsRunWhole: {
    belief: "A thread runs to its end without being interrupted.",
    fact: "Another thread can come between any two calls of a thread.",
  },
  callsInterleave: {
    belief: "Another thread can come in the middle of a write.",
    fact: "Each call is atomic, so the bytes of one write arrive together.",
  },
} satisfies Record<string, { belief: string; fact: string }>;

export type Misconception = keyof typeof MISCONCEPTIONS;
