import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;

/** Round robin. Newer Javas cannot suspend a thread, so a turn only decides when one starts. */
public class Scheduler extends Thread {
    private static final int timeSlice = 1000;

    private final Queue<TCB> queue = new ConcurrentLinkedQueue<>();
    private final Map<Thread, TCB> tcbs = new ConcurrentHashMap<>();
    private final AtomicInteger nextTid = new AtomicInteger();

    public TCB getMyTcb() {
        return tcbs.get(Thread.currentThread());
    }

    public TCB addThread(Thread thread) {
        TCB parent = getMyTcb();
        TCB child = new TCB(thread, nextTid.getAndIncrement(), parent == null ? -1 : parent.tid);
        if (parent != null) inherit(parent, child);
        tcbs.put(thread, child);
        queue.add(child);
        return child;
    }

    private void inherit(TCB parent, TCB child) {
        for (int fd = 0; fd < parent.ftEnt.length; fd++) {
            FileTableEntry entry = parent.ftEnt[fd];
            if (entry == null) continue;
            synchronized (entry) { entry.count++; }
            child.ftEnt[fd] = entry;
        }
    }

    public void deleteThread() {
        TCB tcb = getMyTcb();
        for (int fd = 0; fd < tcb.ftEnt.length; fd++) {
            if (tcb.ftEnt[fd] != null) SysLib.close(fd);
        }
        tcbs.remove(tcb.thread);
        tcb.terminated = true;
    }

    public void sleepThread(int milliseconds) {
        try {
            Thread.sleep(Math.max(0, milliseconds));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    public void run() {
        while (!isInterrupted()) {
            TCB next = queue.poll();
            if (next == null) continue;
            // Asked first, or a thread that exits between the two questions would be started again.
            boolean alive = next.thread.isAlive();
            if (next.terminated) continue;
            // As in the course's scheduler, this throws for a thread that ended without exit().
            if (!alive) next.thread.start();
            sleepThread(timeSlice);
            queue.add(next);
        }
    }
}
