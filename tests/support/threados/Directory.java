import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** On the disk: the length of every name, then a slot for every name. */
public class Directory {
    public static final int entrySize = 64;
    private static final int maxChars = 30, slotSize = 60;

    private String[] names = {};

    public void reset(int files) {
        names = new String[files];
        names[0] = "/";
    }

    public void bytes2directory(byte[] data) {
        // Another system's empty disk may have no directory yet.
        if (data.length < names.length * entrySize) return;
        ByteBuffer lengths = ByteBuffer.wrap(data);
        for (int i = 0; i < names.length; i++) {
            int length = lengths.getInt();
            if (length > 0) names[i] = new String(data, slot(i), slotSize, UTF_8).substring(0, length);
        }
    }

    public byte[] directory2bytes() {
        byte[] data = new byte[names.length * entrySize];
        for (int i = 0; i < names.length; i++) {
            if (names[i] == null) continue;
            ByteBuffer.wrap(data).putInt(4 * i, names[i].length());
            ByteBuffer.wrap(data, slot(i), slotSize).put(names[i].getBytes(UTF_8));
        }
        return data;
    }

    private int slot(int iNumber) {
        return 4 * names.length + slotSize * iNumber;
    }

    public static boolean isName(String name) {
        if (name == null || name.isEmpty() || name.equals("/")) return false;
        return name.length() <= maxChars && name.getBytes(UTF_8).length <= slotSize;
    }

    public short ialloc(String name) {
        for (short free = 1; free < names.length; free++) {
            if (names[free] != null) continue;
            names[free] = name;
            return free;
        }
        return -1;
    }

    public void ifree(short iNumber) {
        names[iNumber] = null;
    }

    public short namei(String name) {
        for (short i = 1; i < names.length; i++) {
            if (names[i] != null && names[i].equals(name)) return i;
        }
        return -1;
    }
}
