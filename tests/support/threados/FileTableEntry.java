/** One open of a file. A child thread holds the same entry as its parent. */
public class FileTableEntry {
    public final Inode inode;
    public final short iNumber;
    public final String mode;
    public int seekPtr;
    public int count = 1;

    public FileTableEntry(Inode inode, short iNumber, String mode) {
        this.inode = inode;
        this.iNumber = iNumber;
        this.mode = mode;
        seekPtr = mode.equals("a") ? inode.length : 0;
    }

    public boolean canRead() { return mode.equals("r") || mode.equals("w+"); }
    public boolean canWrite() { return !mode.equals("r"); }
}
