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
    fact: "open and dup take the lowest free descriptor from 3 up.",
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
} satisfies Record<string, { belief: string; fact: string }>;

export type Misconception = keyof typeof MISCONCEPTIONS;
