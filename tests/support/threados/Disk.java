import java.io.*;

/** Serves one request at a time, and refuses others until its result has been collected. */
public class Disk extends Thread {
    public static final int blockSize = 512;
    private static final int IDLE = 0, READ = 1, WRITE = 2, SYNC = 3;

    private byte[] data;
    private int command = IDLE;
    private int target;
    private byte[] buffer;
    private boolean ready;

    public Disk(int blocks) {
        data = new byte[blocks * blockSize];
        try (FileInputStream in = new FileInputStream("DISK")) {
            int done = 0, count;
            while ((count = in.read(data, done, data.length - done)) > 0) done += count;
        } catch (FileNotFoundException e) {
            // The first boot has a blank disk.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public synchronized boolean read(int block, byte[] into) { return request(READ, block, into); }
    public synchronized boolean write(int block, byte[] from) { return request(WRITE, block, from); }
    public synchronized boolean sync() { return request(SYNC, 0, null); }
    public synchronized boolean testReady() { return ready; }

    public synchronized boolean testAndResetReady() {
        boolean was = ready;
        ready = false;
        return was;
    }

    private boolean request(int kind, int block, byte[] bytes) {
        if (block < 0 || block >= data.length / blockSize) return false;
        if (command != IDLE || ready) return false;
        command = kind;
        target = block;
        buffer = bytes;
        notifyAll();
        return true;
    }

    public void run() {
        try {
            while (true) {
                synchronized (this) {
                    while (command == IDLE) wait();
                }
                Thread.sleep(20);
                serve();
                SysLib.disk();
            }
        } catch (InterruptedException e) {
            // An interrupt switches the disk off.
        }
    }

    private synchronized void serve() {
        if (command == READ) System.arraycopy(data, target * blockSize, buffer, 0, blockSize);
        if (command == WRITE) System.arraycopy(buffer, 0, data, target * blockSize, blockSize);
        if (command == SYNC) {
            try (FileOutputStream out = new FileOutputStream("DISK")) {
                out.write(data);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        command = IDLE;
        ready = true;
    }
}
