// What the student's classes call in place of the disk, the clock and System.exit. rewrite.ts makes them do so.
// Their Disk keeps the bytes, but its thread never runs: a request is served at once, on the caller's thread.
package threados;

import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

public final class Hooks {
  private static final int BLOCK_SIZE = 512;
  private static final int MOST_TRACED = 5000;
  private static final int MOST_THREADS = 50;

  /** Ends a thread whose machine has crashed or is switched off. */
  private static final class Stop extends Error {
    Stop() {
      super(null, null, false, false);
    }
  }

  private static final ThreadLocal<Boolean> wasStopped = ThreadLocal.withInitial(() -> false);

  private static Machine running() {
    Machine machine = Machine.current();
    if (!machine.isOff && machine.watch.fault == null) return machine;
    while (wasStopped.get()) { // it catches everything, and would go round for ever
      Thread.interrupted();
      LockSupport.park();
    }
    wasStopped.set(true);
    throw new Stop();
  }

  public static boolean read(Object disk, int block, byte[] buffer) throws ReflectiveOperationException {
    boolean isServed = access("read", disk, block, buffer);
    if (isServed) System.arraycopy(dataOf(disk), block * BLOCK_SIZE, buffer, 0, BLOCK_SIZE);
    return isServed;
  }

  public static boolean write(Object disk, int block, byte[] buffer) throws ReflectiveOperationException {
    boolean isServed = access("write", disk, block, buffer);
    if (isServed) System.arraycopy(buffer, 0, dataOf(disk), block * BLOCK_SIZE, BLOCK_SIZE);
    return isServed;
  }

  public static boolean sync(Object disk) throws ReflectiveOperationException {
    running().saved = dataOf(disk).clone();
    return access("sync", disk, 0, new byte[BLOCK_SIZE]);
  }

  private static boolean access(String kind, Object disk, int block, byte[] buffer) throws ReflectiveOperationException {
    Machine machine = running();
    int room = buffer == null ? 0 : buffer.length;
    boolean isServed = block >= 0 && block < dataOf(disk).length / BLOCK_SIZE && room >= BLOCK_SIZE;
    if (machine.traces && machine.accesses.size() < MOST_TRACED) {
      machine.accesses.add("{\"kind\":\"" + kind + "\",\"block\":" + block + ",\"room\":" + room +
          ",\"isServed\":" + isServed + ",\"stack\":" + Driver.frames(new Throwable().getStackTrace()) +
          (isServed && kind.equals("write") ? ",\"bytes\":" + Driver.encode(Arrays.copyOf(buffer, BLOCK_SIZE)) : "") + "}");
    }
    machine.watch.count(isServed ? 1 + 2 * block + (kind.equals("read") ? 0 : 1) : 0);
    machine.isDiskReady = machine.isInterruptDue = isServed;
    if (isServed && Machine.interruptsAtOnce) machine.sysLib("disk");
    return isServed;
  }

  private static byte[] dataOf(Object disk) throws ReflectiveOperationException {
    Machine machine = Machine.current();
    if (disk == machine.disk) return machine.data;
    byte[] largest = {};
    for (Field field : disk.getClass().getDeclaredFields()) {
      field.setAccessible(true);
      Object value = field.get(disk);
      if (value instanceof byte[] && ((byte[]) value).length > largest.length) largest = (byte[]) value;
    }
    machine.disk = disk;
    return machine.data = largest;
  }

  public static boolean testReady(Object disk) {
    Machine machine = running();
    machine.isInterruptDue = false;
    return machine.isDiskReady;
  }

  public static boolean testAndResetReady(Object disk) {
    boolean isReady = testReady(disk);
    running().isDiskReady = false;
    return isReady;
  }

  public static boolean isBusy(Object disk) {
    testAndResetReady(disk);
    return false;
  }

  public static CountDownLatch getSyncLatch(Object disk) {
    testAndResetReady(disk);
    return new CountDownLatch(0);
  }

  public static void await(Object monitor) throws ReflectiveOperationException {
    Machine machine = running();
    // A kernel that waits for the disk without asking whether it has finished gets its interrupt now.
    if (machine.isInterruptDue) {
      machine.isInterruptDue = false;
      if (monitor != machine.disk) machine.sysLib("disk");
      return;
    }
    machine.watch.inWait.add(Thread.currentThread());
    try {
      monitor.wait();
    } catch (InterruptedException off) {
      running();
    } finally {
      machine.watch.inWait.remove(Thread.currentThread());
    }
  }

  public static void await(Object monitor, long milliseconds) throws ReflectiveOperationException {
    if (milliseconds == 0) await(monitor);
    else sleep(milliseconds);
  }

  public static void sleep(long milliseconds) {
    Machine machine = running();
    Thread thread = Thread.currentThread();
    try {
      if (thread == machine.scheduler) {
        machine.slicesBegun++;
        machine.turns.acquire();
      } else if (machine.runsWorker(thread)) machine.watch.count(0);
      else Thread.sleep(1);
    } catch (InterruptedException off) {
      running();
    }
  }

  public static void sleep(Object timeUnit, long time) {
    sleep(time);
  }

  public static void start(Object thread) {
    Machine machine = running();
    String name = thread.getClass().getName();
    if (machine.threads.size() > MOST_THREADS) throw new IllegalStateException("more than " + MOST_THREADS + " threads");
    if (name.equals("Scheduler")) machine.scheduler = (Thread) thread;
    else if (!name.equals("Disk")) machine.start((Thread) thread);
  }

  /** For `suspend` and `resume`. Whose turn it is, is up to the checker. */
  public static void ignore(Object thread) {}

  public static void exit(int status) {
    running().watch.end("exits", "System.exit(" + status + ")", new Throwable().getStackTrace(), false);
    running();
  }

  /** `exec` needs reflection, which must not reach the JDK's classes for files and sockets. */
  public static Object newInstance(Object made, Object[] args) throws ReflectiveOperationException {
    Constructor<?> constructor = (Constructor<?>) made;
    Class<?> type = constructor.getDeclaringClass();
    if (type != Machine.Worker.class && type.getClassLoader() != running()) {
      throw new SecurityException("threados check does not let reflection make a " + type.getName());
    }
    constructor.setAccessible(true);
    return constructor.newInstance(args);
  }
}
