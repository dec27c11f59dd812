import java.util.Arrays;

public class Kernel {
    public static final int INTERRUPT_SOFTWARE = 1, INTERRUPT_DISK = 2;
    public static final int BOOT = 0, EXEC = 1, WAIT = 2, EXIT = 3, SLEEP = 4, PRINT = 5;
    public static final int RAWREAD = 6, RAWWRITE = 7, SYNC = 8;
    public static final int FORMAT = 9, OPEN = 10, READ = 11, WRITE = 12;
    public static final int SEEK = 13, CLOSE = 14, DELETE = 15, SIZE = 16;
    public static final int OK = 0, ERROR = -1;
    private static final int DISK_FREE = 1, DISK_DONE = 2;

    private static final SyncQueue waitQueue = new SyncQueue();
    private static final SyncQueue ioQueue = new SyncQueue();
    private static Scheduler scheduler;
    private static Disk disk;
    private static FileSystem fs;

    public static int interrupt(int irq, int command, int param, Object args) {
        if (irq == INTERRUPT_DISK) {
            ioQueue.dequeueAndWakeup(DISK_DONE, 0);
            return OK;
        }
        switch (command) {
            case BOOT:
                scheduler = new Scheduler();
                scheduler.start();
                disk = new Disk(1000);
                disk.start();
                fs = new FileSystem(1000);
                return OK;
            case EXEC:
                return exec((String[]) args);
            case WAIT:
                TCB parent = scheduler.getMyTcb();
                return parent == null ? ERROR : waitQueue.enqueueAndSleep(parent.tid);
            case EXIT:
                TCB child = scheduler.getMyTcb();
                if (child == null || child.pid < 0) return ERROR;
                // First, so that the parent wakes to find the child's files closed.
                scheduler.deleteThread();
                waitQueue.dequeueAndWakeup(child.pid, child.tid);
                return OK;
            case SLEEP:
                scheduler.sleepThread(param);
                return OK;
            case PRINT:
                (param == 1 ? System.out : System.err).print((String) args);
                return OK;
            case RAWREAD:
                while (!disk.read(param, (byte[]) args)) ioQueue.enqueueAndSleep(DISK_FREE);
                return awaitDisk();
            case RAWWRITE:
                while (!disk.write(param, (byte[]) args)) ioQueue.enqueueAndSleep(DISK_FREE);
                return awaitDisk();
            case SYNC:
                fs.sync();
                while (!disk.sync()) ioQueue.enqueueAndSleep(DISK_FREE);
                return awaitDisk();
            case FORMAT:
                return fs.format(param) ? OK : ERROR;
            case OPEN:
                return open(((String[]) args)[0], ((String[]) args)[1]);
            case READ:
                return fs.read(entry(param), (byte[]) args);
            case WRITE:
                return fs.write(entry(param), (byte[]) args);
            case SEEK:
                return fs.seek(entry(param), ((int[]) args)[0], ((int[]) args)[1]);
            case CLOSE:
                return close(param);
            case DELETE:
                return fs.delete((String) args) ? OK : ERROR;
            case SIZE:
                return fs.fsize(entry(param));
        }
        return ERROR;
    }

    private static int awaitDisk() {
        while (!disk.testAndResetReady()) ioQueue.enqueueAndSleep(DISK_DONE);
        ioQueue.dequeueAndWakeup(DISK_FREE, 0);
        return OK;
    }

    private static int exec(String[] args) {
        if (args == null || args.length == 0) return ERROR;
        try {
            Class<?> type = Class.forName(args[0]);
            Object rest = Arrays.copyOfRange(args, 1, args.length);
            Object program = args.length == 1
                ? type.getConstructor().newInstance()
                : type.getConstructor(String[].class).newInstance(rest);
            return scheduler.addThread(new Thread((Runnable) program)).tid;
        } catch (ReflectiveOperationException | ClassCastException e) {
            System.err.println(e);
            return ERROR;
        }
    }

    private static int open(String name, String mode) {
        TCB tcb = scheduler.getMyTcb();
        // The descriptor comes first, so that a refused open neither makes nor empties a file.
        int fd = tcb == null ? ERROR : tcb.freeFd();
        if (fd < 0) return ERROR;
        tcb.ftEnt[fd] = fs.open(name, mode);
        return tcb.ftEnt[fd] == null ? ERROR : fd;
    }

    private static int close(int fd) {
        FileTableEntry entry = entry(fd);
        if (entry == null) return ERROR;
        scheduler.getMyTcb().ftEnt[fd] = null;
        return fs.close(entry) ? OK : ERROR;
    }

    private static FileTableEntry entry(int fd) {
        TCB tcb = scheduler.getMyTcb();
        return tcb == null ? null : tcb.getFtEnt(fd);
    }
}
