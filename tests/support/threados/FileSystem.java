/** One lock covers every call, so each is atomic. */
public class FileSystem {
    private static final int SEEK_SET = 0, SEEK_CUR = 1, SEEK_END = 2;

    private final SuperBlock superblock;
    private final Directory directory = new Directory();
    private final FileTable filetable = new FileTable(directory);

    public FileSystem(int diskSize) {
        superblock = new SuperBlock(diskSize);
        if (superblock.isFormatted()) loadDirectory(); else format(64);
    }

    private void loadDirectory() {
        FileTableEntry root = openRoot("r");
        byte[] data = new byte[root.inode.length];
        read(root, data);
        directory.reset(superblock.totalInodes);
        directory.bytes2directory(data);
    }

    private void saveDirectory() {
        FileTableEntry root = openRoot("w+");
        write(root, directory.directory2bytes());
        root.inode.toDisk(root.iNumber);
    }

    private FileTableEntry openRoot(String mode) {
        return new FileTableEntry(new Inode((short) 0), (short) 0, mode);
    }

    public synchronized void sync() {
        filetable.sync();
        saveDirectory();
        superblock.sync();
    }

    public synchronized boolean format(int files) {
        if (files < 1 || files > Inode.maxLength / Directory.entrySize || !filetable.fempty()) return false;
        // The directory gets its blocks now, so that it fits when the disk is full.
        superblock.format(files, Inode.blocksFor(files * Directory.entrySize));
        directory.reset(files);
        saveDirectory();
        superblock.sync(); // Test5 reads block 0 straight after a format.
        return true;
    }

    public synchronized FileTableEntry open(String name, String mode) {
        if (!Directory.isName(name) || !isMode(mode)) return null;
        FileTableEntry entry = filetable.falloc(name, mode);
        if (entry != null && mode.equals("w")) {
            freeBlocks(entry.inode);
            entry.inode.length = 0;
            filetable.rewind(entry.inode);
        }
        return entry;
    }

    private static boolean isMode(String mode) {
        return "r".equals(mode) || "w".equals(mode) || "w+".equals(mode) || "a".equals(mode);
    }

    public synchronized int read(FileTableEntry entry, byte[] buffer) {
        if (entry == null || buffer == null || !entry.canRead()) return -1;
        byte[] data = new byte[Disk.blockSize];
        int done = 0;
        while (done < buffer.length && entry.seekPtr < entry.inode.length) {
            int block = entry.inode.findBlock(entry.seekPtr);
            if (block < 0) break;
            SysLib.rawread(block, data);
            int from = entry.seekPtr % Disk.blockSize;
            int count = Math.min(buffer.length - done, Disk.blockSize - from);
            count = Math.min(count, entry.inode.length - entry.seekPtr);
            System.arraycopy(data, from, buffer, done, count);
            entry.seekPtr += count;
            done += count;
        }
        return done;
    }

    /** Writes what fits. It is an error only if nothing does. */
    public synchronized int write(FileTableEntry entry, byte[] buffer) {
        if (entry == null || buffer == null || !entry.canWrite()) return -1;
        int done = 0;
        while (done < buffer.length && entry.seekPtr < Inode.maxLength) {
            int to = entry.seekPtr % Disk.blockSize;
            int count = Math.min(buffer.length - done, Disk.blockSize - to);
            byte[] data = new byte[Disk.blockSize];
            int block = entry.inode.findBlock(entry.seekPtr);
            if (block >= 0 && count < Disk.blockSize) SysLib.rawread(block, data);
            if (block < 0) block = entry.inode.addBlock(entry.seekPtr, superblock);
            if (block < 0) break;
            System.arraycopy(buffer, done, data, to, count);
            SysLib.rawwrite(block, data);
            entry.seekPtr += count;
            entry.inode.length = Math.max(entry.inode.length, entry.seekPtr);
            done += count;
        }
        return done == 0 && buffer.length > 0 ? -1 : done;
    }

    // The offset is a long so that adding to it cannot overflow.
    public synchronized int seek(FileTableEntry entry, long offset, int whence) {
        if (entry == null) return -1;
        if (whence == SEEK_CUR) return seek(entry, entry.seekPtr + offset, SEEK_SET);
        if (whence == SEEK_END) return seek(entry, entry.inode.length + offset, SEEK_SET);
        if (whence != SEEK_SET) return -1;
        if (offset < 0) offset = 0;
        if (offset > entry.inode.length) offset = entry.inode.length;
        entry.seekPtr = (int) offset;
        return entry.seekPtr;
    }

    public synchronized int fsize(FileTableEntry entry) {
        return entry == null ? -1 : entry.inode.length;
    }

    public synchronized boolean close(FileTableEntry entry) {
        synchronized (entry) {
            if (--entry.count > 0) return true;
        }
        return filetable.ffree(entry);
    }

    public synchronized boolean delete(String name) {
        short iNumber = directory.namei(name);
        if (iNumber < 0) return false;
        if (filetable.openInode(iNumber) != null) return false;
        Inode deleted = new Inode(iNumber);
        freeBlocks(deleted);
        deleted.length = 0;
        deleted.toDisk(iNumber);
        directory.ifree(iNumber);
        return true;
    }

    private void freeBlocks(Inode inode) {
        for (short block : inode.takeBlocks()) superblock.returnBlock(block);
    }
}
