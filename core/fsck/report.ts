// What fsck has to say about an image.

type DiskVerdict = "clean" | "damaged" | "foreign";

/** One cause, however many blocks or inodes it affects. */
export interface Finding {
  kind: string;
  /** What is wrong, with the evidence. */
  message: string;
  cost: string;
  /** The likely mistake in the program that wrote the disk, or the `cause` that the check was given. */
  guess?: string;
  /** The blocks to mark on a map. */
  blocks: number[];
}

export interface FoundFile {
  inode: number;
  /** Null if the inode has data and no readable name. */
  name: string | null;
  size: number;
  /** Its data blocks that are in range, in order. */
  blocks: number[];
  /** Its index block, or -1. */
  indirect: number;
}

/** Where things are on the image, as far as its bytes tell. */
export interface Layout {
  totalBlocks: number;
  totalInodes: number;
  directory: FoundFile;
  /** Data blocks that are neither free nor in a file: the gap after the inodes, and leaks. */
  unused: number[];
  /** How wide the links of the free list are. */
  linkBits: 16 | 32;
}

/** How far Test5 got. */
export interface Progress {
  /** The last step that has left a trace. */
  step: number;
  /** What shows it. */
  trace: string;
  /** The next step that would have left one. */
  next?: number;
}

export interface Report {
  verdict: DiskVerdict;
  findings: Finding[];
  files: FoundFile[];
  /** Null for a foreign image. */
  layout: Layout | null;
  /** Only if the disk shows that Test5 wrote it. */
  test5?: Progress;
  /** True if the disk is clean, or its only fault is leaked blocks. */
  writable: boolean;
}

export interface Repair {
  /** A clean disk in our own format. */
  image: Uint8Array;
  changes: string[];
  /** What could not be saved. */
  losses: string[];
}
