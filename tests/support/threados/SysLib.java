/** The calls of a user thread. Each gives a negative number for an error. */
public class SysLib {
    public static int boot() { return call(Kernel.BOOT, 0, null); }
    public static int exec(String[] args) { return call(Kernel.EXEC, 0, args); }
    public static int join() { return call(Kernel.WAIT, 0, null); }
    public static int exit() { return call(Kernel.EXIT, 0, null); }
    public static int sleep(int milliseconds) { return call(Kernel.SLEEP, milliseconds, null); }
    public static int cout(String text) { return call(Kernel.PRINT, 1, text); }
    public static int cerr(String text) { return call(Kernel.PRINT, 2, text); }

    public static int disk() { return Kernel.interrupt(Kernel.INTERRUPT_DISK, 0, 0, null); }
    public static int sync() { return call(Kernel.SYNC, 0, null); }
    public static int rawread(int block, byte[] buffer) { return call(Kernel.RAWREAD, block, buffer); }
    public static int rawwrite(int block, byte[] buffer) { return call(Kernel.RAWWRITE, block, buffer); }

    public static int format(int files) { return call(Kernel.FORMAT, files, null); }
    public static int open(String name, String mode) { return call(Kernel.OPEN, 0, new String[] {name, mode}); }
    public static int read(int fd, byte[] buffer) { return call(Kernel.READ, fd, buffer); }
    public static int write(int fd, byte[] buffer) { return call(Kernel.WRITE, fd, buffer); }
    public static int seek(int fd, int by, int whence) { return call(Kernel.SEEK, fd, new int[] {by, whence}); }
    public static int close(int fd) { return call(Kernel.CLOSE, fd, null); }
    public static int delete(String name) { return call(Kernel.DELETE, 0, name); }
    public static int fsize(int fd) { return call(Kernel.SIZE, fd, null); }

    private static int call(int command, int param, Object args) {
        return Kernel.interrupt(Kernel.INTERRUPT_SOFTWARE, command, param, args);
    }
}
