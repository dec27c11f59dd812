import java.util.*;

public class SyncQueue {
    private final Map<Integer, QueueNode> nodes = new HashMap<>();

    public int enqueueAndSleep(int condition) { return node(condition).sleep(); }
    public void dequeueAndWakeup(int condition, int tid) { node(condition).wakeup(tid); }

    private synchronized QueueNode node(int condition) {
        if (!nodes.containsKey(condition)) nodes.put(condition, new QueueNode());
        return nodes.get(condition);
    }
}
