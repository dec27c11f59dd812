// The few sizes of the disk format and of the kernel that the page needs. A test holds them equal to the originals.

export const BLOCK_SIZE = 512;
export const DIRECT_POINTERS = 11;
export const FIRST_ASIDE = 32;
export const INDEX_POINTERS = 256;
export const INODES_PER_BLOCK = 16;
export const MAX_FILE_SIZE = 136_704;
export const MAX_IMAGE_SIZE = 16 * 1024 * 1024;
