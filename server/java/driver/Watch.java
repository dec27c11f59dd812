// Waits for a call, and tells from what the threads do whether it will ever return. The clock alone decides
// nothing, so a busy computer gives the same answers.
package threados;

import java.lang.management.*;
import java.lang.reflect.InvocationTargetException;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

final class Watch {
  /** In a row, without one that is new. To walk the free list for each block of a file is slow, but it ends. */
  private static final int MOST_EVENTS = 50_000;
  private static final int SAMPLES_OF_A_LOOP = 60;
  /** A thread that has been woken may look asleep until it gets a processor, unless it is in `wait`. */
  private static final int LOOKS_AT_A_SLEEPER = 250;
  private static final int MOST_LOOKS = 50_000;

  /** Given up when the heap is full, so that there is room to say so. */
  private static byte[] reserve = new byte[4 << 20];

  /** What has ended this boot, as members of a JSON object. */
  volatile String fault;
  final Set<Thread> inWait = ConcurrentHashMap.newKeySet();

  private final Machine machine;
  private final long patience;
  /** The reads and writes that the call has made. */
  private final BitSet made = new BitSet();
  private volatile int events, lastNews;

  Watch(Machine machine, long patienceMs) {
    this.machine = machine;
    this.patience = TimeUnit.MILLISECONDS.toNanos(patienceMs);
  }

  /** Counts an access to the disk or a sleep. Those that are the same have the same number. */
  void count(int number) {
    if (!made.get(number)) lastNews = events;
    made.set(number);
    if (++events - lastNews <= MOST_EVENTS) return;
    end("loops", String.format(Locale.US, "no answer after %,d more tries", MOST_EVENTS), new Throwable().getStackTrace(), false);
  }

  void threw(Throwable error) {
    while (error instanceof InvocationTargetException || error instanceof ExceptionInInitializerError) {
      error = error.getCause();
    }
    boolean isFull = error instanceof OutOfMemoryError;
    if (isFull) reserve = null;
    end(isFull ? "eats" : "throws", error.toString(), error.getStackTrace(), isFull);
  }

  /** A thread that spins cannot be stopped, which spoils this JVM for further boots. */
  synchronized void end(String kind, String detail, StackTraceElement[] stack, boolean spoils) {
    if (fault != null) return;
    fault = "\"crash\":{\"kind\":\"" + kind + "\",\"detail\":" + Driver.quote(detail) +
        ",\"stack\":" + Driver.frames(stack) + "},\"spoils\":" + spoils;
  }

  String outcomeOf(Machine.Worker worker, Future<Integer> job) throws InterruptedException {
    events = lastNews = 0;
    made.clear();
    while (true) {
      try {
        return watch(worker, job);
      } catch (OutOfMemoryError | LinkageError full) { /* their thread is about to find the heap full too */ }
    }
  }

  private String watch(Machine.Worker worker, Future<Integer> job) throws InterruptedException {
    int seen = 0, asleep = 0;
    long sinceEvent = -1, sinceStart = -1, classes = 0, longest = 0;
    for (int looks = 0; fault == null; looks++) {
      try {
        int value = job.get(1, TimeUnit.MILLISECONDS);
        if (fault == null) return "\"value\":" + value + ",\"computedMs\":" + longest / 1_000_000;
      } catch (ExecutionException error) {
        threw(error.getCause());
      } catch (TimeoutException notYet) {
        if (!worker.isInCall) continue;
        Thread thread = worker.runner;
        asleep = events == seen && !anyIs(Thread.State.RUNNABLE) ? asleep + 1 : 0;
        if (asleep > 3 && machine.interruptLate()) asleep = 0;
        boolean isSure = inWait.contains(thread) && !anyIs(Thread.State.BLOCKED) && !anyIs(Thread.State.TIMED_WAITING);
        if (asleep > (isSure ? 3 : LOOKS_AT_A_SLEEPER) && !job.isDone()) end("waits", "", thread.getStackTrace(), false);
        // Most calls are over before it is worth loading the classes that measure.
        long used = looks < 20 ? -1 : processorTime();
        if (sinceStart < 0) sinceStart = used;
        // Nor is it a loop while the JVM loads classes, which is slow the first time.
        long loaded = looks < 20 ? 0 : ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount();
        if (sinceEvent < 0 || events != seen || loaded != classes) sinceEvent = used;
        classes = loaded;
        seen = events;
        longest = Math.max(longest, used - sinceEvent);
        long spent = used - sinceEvent > patience ? patience : used - sinceStart > 20 * patience ? 20 * patience : 0;
        if (spent > 0) end("loops", "no answer after " + spent / 1_000_000 + " ms of computing", loopOf(thread), true);
      }
    }
    return fault;
  }

  /** For what takes a moment. False if it never came. */
  boolean until(BooleanSupplier isDone) {
    for (int looks = 0; looks < MOST_LOOKS && fault == null; looks++) {
      if (isDone.getAsBoolean()) return true;
      LockSupport.parkNanos(20_000);
    }
    return false;
  }

  private boolean anyIs(Thread.State state) {
    for (Thread thread : machine.threads) if (thread.getState() == state) return true;
    return false;
  }

  private long processorTime() {
    long sum = 0;
    for (Thread thread : machine.threads) sum += Math.max(0, ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()));
    return sum;
  }

  /** The stack up to the method that holds the loop, without those that it calls on its way round. */
  private static StackTraceElement[] loopOf(Thread thread) {
    StackTraceElement[] stack = thread.getStackTrace();
    for (int i = 0; i < SAMPLES_OF_A_LOOP; i++) {
      LockSupport.parkNanos(100_000);
      StackTraceElement[] other = thread.getStackTrace();
      int same = 1, most = Math.min(stack.length, other.length);
      while (same < most && stack[stack.length - same].equals(other[other.length - same])) same++;
      if (most > 0) stack = Arrays.copyOfRange(stack, stack.length - same, stack.length);
    }
    return stack;
  }
}
