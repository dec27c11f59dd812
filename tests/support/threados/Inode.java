import java.nio.ByteBuffer;
import java.util.*;

/** Changes stay in memory, those of the index block too, until toDisk. */
public class Inode {
    private static final int iNodeSize = 32, directSize = 11, indexSize = Disk.blockSize / 2;
    public static final int perBlock = Disk.blockSize / iNodeSize;
    public static final int maxLength = (directSize + indexSize) * Disk.blockSize;

    public int length;
    public final short[] direct = new short[directSize];
    public short indirect = -1;
    private ByteBuffer index;
    private boolean indexChanged;
    private byte[] saved;

    private Inode() {
        Arrays.fill(direct, (short) -1);
    }

    public Inode(short iNumber) {
        byte[] block = new byte[Disk.blockSize];
        SysLib.rawread(1 + iNumber / perBlock, block);
        ByteBuffer fields = ByteBuffer.wrap(block, iNumber % perBlock * iNodeSize, iNodeSize);
        length = fields.getInt();
        fields.getInt(); // The count and the flag mean nothing after a boot.
        for (int i = 0; i < directSize; i++) direct[i] = fields.getShort();
        indirect = fields.getShort();
        saved = toBytes();
    }

    /** The index block counts too. */
    public static int blocksFor(int length) {
        int blocks = (length + Disk.blockSize - 1) / Disk.blockSize;
        return blocks > directSize ? blocks + 1 : blocks;
    }

    public static void clearBlock(int number) {
        ByteBuffer block = ByteBuffer.allocate(Disk.blockSize);
        while (block.hasRemaining()) block.put(new Inode().toBytes());
        SysLib.rawwrite(number, block.array());
    }

    private byte[] toBytes() {
        ByteBuffer fields = ByteBuffer.allocate(iNodeSize).putInt(length).putInt(0);
        for (short block : direct) fields.putShort(block);
        return fields.putShort(indirect).array();
    }

    public void toDisk(short iNumber) {
        if (indexChanged) SysLib.rawwrite(indirect, index.array());
        indexChanged = false;
        if (Arrays.equals(saved, toBytes())) return;
        saved = toBytes();
        int number = 1 + iNumber / perBlock;
        byte[] block = new byte[Disk.blockSize];
        SysLib.rawread(number, block);
        System.arraycopy(saved, 0, block, iNumber % perBlock * iNodeSize, iNodeSize);
        SysLib.rawwrite(number, block);
    }

    private ByteBuffer index() {
        if (index == null) {
            index = ByteBuffer.allocate(Disk.blockSize);
            SysLib.rawread(indirect, index.array());
        }
        return index;
    }

    /** The block that holds this byte of the file, or -1. */
    public int findBlock(int position) {
        int nth = position / Disk.blockSize;
        if (nth < directSize) return direct[nth];
        if (indirect < 0) return -1;
        return index().getShort(2 * (nth - directSize));
    }

    /** Gives this byte of the file a block. A full disk gives -1 and changes nothing. */
    public int addBlock(int position, SuperBlock superblock) {
        int nth = position / Disk.blockSize;
        short block = (short) superblock.getFreeBlock();
        if (block < 0) return -1;
        if (nth < directSize) return direct[nth] = block;
        if (indirect < 0) {
            indirect = (short) superblock.getFreeBlock();
            if (indirect < 0) {
                superblock.returnBlock(block);
                return -1;
            }
            index = ByteBuffer.allocate(Disk.blockSize);
            Arrays.fill(index.array(), (byte) -1);
        }
        index().putShort(2 * (nth - directSize), block);
        indexChanged = true;
        return block;
    }

    /** Lets go of every block, and lists them for the caller to free. */
    public List<Short> takeBlocks() {
        List<Short> blocks = new ArrayList<>();
        for (short block : direct) {
            if (block >= 0) blocks.add(block);
        }
        if (indirect >= 0) {
            ByteBuffer pointers = ByteBuffer.wrap(index().array());
            while (pointers.hasRemaining()) {
                short pointer = pointers.getShort();
                if (pointer >= 0) blocks.add(pointer);
            }
            blocks.add(indirect);
        }
        Arrays.fill(direct, (short) -1);
        indirect = -1;
        index = null;
        indexChanged = false;
        return blocks;
    }
}
