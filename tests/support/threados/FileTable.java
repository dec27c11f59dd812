import java.util.*;

/** All entries on one file share one Inode, so an open never has to wait. */
public class FileTable {
    private final List<FileTableEntry> table = new ArrayList<>();
    private final Directory dir;

    public FileTable(Directory dir) {
        this.dir = dir;
    }

    public synchronized FileTableEntry falloc(String name, String mode) {
        short iNumber = dir.namei(name);
        if (iNumber < 0) {
            if (mode.equals("r")) return null;
            iNumber = dir.ialloc(name);
            if (iNumber < 0) return null;
        }
        Inode inode = openInode(iNumber);
        if (inode == null) inode = new Inode(iNumber);
        FileTableEntry entry = new FileTableEntry(inode, iNumber, mode);
        table.add(entry);
        return entry;
    }

    public synchronized boolean ffree(FileTableEntry entry) {
        entry.inode.toDisk(entry.iNumber);
        return table.remove(entry);
    }

    public synchronized boolean fempty() {
        return table.isEmpty();
    }

    /** Null unless the file is open. */
    public synchronized Inode openInode(short iNumber) {
        for (FileTableEntry entry : table) {
            if (entry.iNumber == iNumber) return entry.inode;
        }
        return null;
    }

    public synchronized void rewind(Inode inode) {
        for (FileTableEntry entry : table) {
            if (entry.inode == inode) entry.seekPtr = 0;
        }
    }

    public synchronized void sync() {
        for (FileTableEntry entry : table) entry.inode.toDisk(entry.iNumber);
    }
}
