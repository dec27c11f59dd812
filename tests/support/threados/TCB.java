public class TCB {
    public final Thread thread;
    public final int tid;
    public final int pid;
    public final FileTableEntry[] ftEnt = new FileTableEntry[32];
    public volatile boolean terminated;

    public TCB(Thread thread, int tid, int pid) {
        this.thread = thread;
        this.tid = tid;
        this.pid = pid;
    }

    public int freeFd() {
        for (int fd = 3; fd < ftEnt.length; fd++) {
            if (ftEnt[fd] == null) return fd;
        }
        return -1;
    }

    public FileTableEntry getFtEnt(int fd) {
        return fd >= 0 && fd < ftEnt.length ? ftEnt[fd] : null;
    }
}
