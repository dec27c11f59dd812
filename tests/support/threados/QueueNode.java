import java.util.*;

/** Remembers who woke it, so that a wakeup that comes before the sleep is not lost. */
public class QueueNode {
    private final Queue<Integer> wakers = new ArrayDeque<>();

    public synchronized int sleep() {
        try {
            while (wakers.isEmpty()) wait();
        } catch (InterruptedException e) {
            return -1;
        }
        return wakers.remove();
    }

    public synchronized void wakeup(int tid) {
        if (!wakers.contains(tid)) wakers.add(tid);
        notifyAll();
    }
}
