import java.nio.ByteBuffer;

/** Block 0 and the free list, whose last link is totalBlocks. It stays in memory until sync. */
public class SuperBlock {
    public int totalBlocks;
    public int totalInodes;
    public int freeList;
    private final int diskSize;

    public SuperBlock(int diskSize) {
        this.diskSize = diskSize;
        ByteBuffer block = ByteBuffer.allocate(Disk.blockSize);
        SysLib.rawread(0, block.array());
        totalBlocks = block.getInt();
        totalInodes = block.getInt();
        freeList = block.getInt();
    }

    public boolean isFormatted() {
        return totalBlocks == diskSize && totalInodes > 0 && freeList >= 2;
    }

    /** The last blocks of the disk, as many as `reserved`, are the first to be handed out. */
    public void format(int files, int reserved) {
        totalBlocks = diskSize;
        totalInodes = files;
        int firstData = 1 + (files + Inode.perBlock - 1) / Inode.perBlock;
        for (int block = 1; block < firstData; block++) Inode.clearBlock(block);
        freeList = totalBlocks;
        for (int block = totalBlocks - reserved - 1; block >= firstData; block--) returnBlock(block);
        for (int block = totalBlocks - 1; block >= totalBlocks - reserved; block--) returnBlock(block);
    }

    public int getFreeBlock() {
        if (freeList >= totalBlocks) return -1;
        int taken = freeList;
        ByteBuffer link = ByteBuffer.allocate(Disk.blockSize);
        SysLib.rawread(taken, link.array());
        freeList = link.getInt();
        return taken;
    }

    public void returnBlock(int block) {
        SysLib.rawwrite(block, ByteBuffer.allocate(Disk.blockSize).putInt(freeList).array());
        freeList = block;
    }

    public void sync() {
        ByteBuffer block = ByteBuffer.allocate(Disk.blockSize);
        block.putInt(totalBlocks).putInt(totalInodes).putInt(freeList);
        SysLib.rawwrite(0, block.array());
    }
}
