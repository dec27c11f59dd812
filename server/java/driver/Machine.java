// One boot of the student's ThreadOS. It loads their classes anew, so that no static field outlives it.
// Only one of its threads runs at a time, so the same calls give the same results.
package threados;

import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.*;

public final class Machine extends ClassLoader {
  private static final int MOST_TURNS = 100;

  /** Their kernel waits for the disk by other means than `wait`, such as a Semaphore. */
  static volatile boolean interruptsAtOnce;

  /** The DISK file, or null while there is none. */
  volatile byte[] saved;
  volatile boolean traces;
  /** The bytes of their Disk, once it has been used. */
  volatile byte[] data = {};
  volatile Object disk;
  final List<String> accesses = new Vector<>();
  final List<Thread> threads = new CopyOnWriteArrayList<>();
  final Watch watch;
  /** Their scheduler takes one of these for each time slice. */
  final Semaphore turns = new Semaphore(0);
  volatile int slicesBegun;
  volatile Thread scheduler;
  volatile boolean isDiskReady;
  /** The disk has finished a request, and the kernel has not heard of it. */
  volatile boolean isInterruptDue;
  volatile boolean isOff;

  /** The first stands for Boot's main thread, and has no TCB. Each is the parent of the next. */
  private final List<Worker> workers = new CopyOnWriteArrayList<>();
  private volatile Worker newest;

  /** The program that their `exec` starts. It runs whatever it is given. */
  public static final class Worker extends Thread {
    final BlockingQueue<Runnable> jobs = new LinkedBlockingQueue<>();
    volatile Thread runner;
    volatile boolean isInCall;

    public Worker(String[] args) {
      if (args != null) current().newest = this;
    }

    public void run() {
      runner = Thread.currentThread();
      try {
        while (!current().isOff) jobs.take().run();
      } catch (InterruptedException off) { /* the machine is switched off */ }
    }
  }

  Machine(byte[] image, boolean traces, long patienceMs) {
    super(Machine.class.getClassLoader());
    this.saved = image;
    this.traces = traces;
    this.watch = new Watch(this, patienceMs);
    Worker main = new Worker(null);
    main.setContextClassLoader(this);
    workers.add(main);
    start(main);
  }

  /** A thread inherits its class loader, so one that outlives its machine cannot touch the next. */
  static Machine current() {
    return (Machine) Thread.currentThread().getContextClassLoader();
  }

  protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    byte[] bytes = Driver.CLASSES.get(name);
    if (bytes == null) return super.loadClass(name, resolve);
    Class<?> loaded = findLoadedClass(name);
    return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
  }

  void start(Thread thread) {
    thread.setUncaughtExceptionHandler((t, error) -> watch.threw(error));
    threads.add(thread);
    thread.start();
  }

  boolean runsWorker(Thread thread) {
    for (Worker worker : workers) if (worker.runner == thread) return true;
    return false;
  }

  void powerOff() {
    isOff = true;
    for (Thread thread : threads) thread.interrupt();
  }

  /** For a kernel that sleeps, and has not heard from the disk. False if that is not why. */
  boolean interruptLate() {
    if (!isInterruptDue || isOff) return false;
    isInterruptDue = false;
    interruptsAtOnce = true;
    Thread disk = new Thread(new FutureTask<>(() -> sysLib("disk")));
    disk.setContextClassLoader(this);
    disk.start();
    return true;
  }

  String call(int thread, String method, Object... args) throws InterruptedException {
    return watch.outcomeOf(workers.get(thread), begin(thread, method, args));
  }

  String exec(int parent) throws InterruptedException {
    newest = null;
    String outcome = call(parent, "exec", (Object) new String[] { Worker.class.getName(), "" });
    for (int turn = 0; newest != null && newest.runner == null && turn < MOST_TURNS; turn++) {
      int before = threads.size();
      giveTurn();
      if (threads.size() > before) watch.until(() -> newest.runner != null);
    }
    if (watch.fault != null) return watch.fault;
    if (newest == null || newest.runner == null) return "\"value\":-1";
    workers.add(newest);
    return outcome;
  }

  /** The parent is in `join` before its child ends, as it is with the real delays. */
  String exit(int parent) throws InterruptedException {
    Worker joiner = workers.get(parent);
    Future<Integer> join = begin(parent, "join");
    watch.until(() -> join.isDone() || joiner.isInCall && joiner.runner.getState() != Thread.State.RUNNABLE);
    call(workers.size() - 1, "exit");
    String outcome = watch.outcomeOf(joiner, join);
    // Some schedulers close a thread's files only when they next come to it.
    for (int turn = 0; turn <= workers.size(); turn++) giveTurn();
    workers.remove(workers.size() - 1);
    return watch.fault == null ? outcome : watch.fault;
  }

  /** The scheduler is started only now, because it spins while its queue is empty. */
  private void giveTurn() throws InterruptedException {
    if (scheduler == null) return;
    int before = slicesBegun;
    if (scheduler.getState() == Thread.State.NEW) start(scheduler);
    else turns.release();
    if (!watch.until(() -> slicesBegun > before)) watch.end("loops", "", scheduler.getStackTrace(), true);
  }

  private Future<Integer> begin(int thread, String method, Object... args) {
    Worker worker = workers.get(thread);
    FutureTask<Integer> job = new FutureTask<>(() -> {
      worker.isInCall = true;
      try {
        return sysLib(method, args);
      } catch (Throwable error) {
        watch.threw(error);
        return -1;
      }
    });
    worker.isInCall = isInterruptDue = false;
    worker.jobs.add(job);
    return job;
  }

  /** Students pack the arguments for Kernel.interrupt as they like, so every call goes through their SysLib. */
  int sysLib(String name, Object... args) throws ReflectiveOperationException {
    Class<?>[] types = new Class<?>[args.length];
    for (int i = 0; i < args.length; i++) types[i] = args[i] instanceof Integer ? int.class : args[i].getClass();
    Method method = loadClass("SysLib").getDeclaredMethod(name, types);
    method.setAccessible(true);
    Object value = method.invoke(null, args);
    return value instanceof Number ? ((Number) value).intValue() : Boolean.FALSE.equals(value) ? -1 : 0;
  }

  String takeAccesses() {
    String json = accesses.toString();
    accesses.clear();
    return json;
  }
}
