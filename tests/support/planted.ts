// Edits to the sound Java ThreadOS in threados/. Each replaces `sound`, which occurs once in `file`, by `broken`.

/** A student's mistakes, to be planted one at a time. None moves a line, so line numbers hold. */
export const BUGS = [
  { name: "w keeps the old length", file: "FileSystem.java", sound: "entry.inode.length = 0;", broken: "" },
  {
    name: "w+ empties the file",
    file: "FileSystem.java",
    sound: 'mode.equals("w")',
    broken: 'mode.startsWith("w")',
  },
  {
    name: "a starts at the beginning",
    file: "FileTableEntry.java",
    sound: 'mode.equals("a") ? inode.length : 0',
    broken: "0",
  },
  {
    name: "a write past the largest file throws",
    file: "FileSystem.java",
    sound: " && entry.seekPtr < Inode.maxLength",
    broken: "",
  },
  { name: "the kernel never syncs the file system", file: "Kernel.java", sound: "fs.sync();", broken: "" },
  {
    name: "shutdown throws",
    file: "FileSystem.java",
    sound: "filetable.sync();",
    broken: 'close(open("/", "w"));',
  },
  {
    name: "the superblock is not saved at shutdown",
    file: "FileSystem.java",
    sound: "superblock.sync();\n",
    broken: "\n",
  },
  {
    name: "a full disk hangs",
    file: "SuperBlock.java",
    sound: "if (freeList >= totalBlocks) return -1;",
    broken: "if (freeList == -1) return -1;",
  },
  {
    name: "a full disk claims success",
    file: "FileSystem.java",
    sound: "if (block < 0) break;\n            System.arraycopy(buffer",
    broken: "if (block < 0) return buffer.length;\n            System.arraycopy(buffer",
  },
  {
    name: "open throws with no inode left",
    file: "FileTable.java",
    sound: "if (iNumber < 0) return null;",
    broken: "",
  },
  {
    name: "open succeeds with no inode left",
    file: "Directory.java",
    sound: `return free;
        }
        return -1;`,
    broken: `return free;
        }
        return 0;`,
  },
  {
    name: "deleting a missing file succeeds",
    file: "FileSystem.java",
    sound: "if (iNumber < 0) return false;",
    broken: "if (iNumber < 0) return true;",
  },
  {
    name: "modes are compared with ==",
    file: "FileSystem.java",
    sound: '"r".equals(mode) || "w".equals(mode) || "w+".equals(mode) || "a".equals(mode)',
    broken: 'mode == "r" || mode == "w" || mode == "w+" || mode == "a"',
  },
  {
    name: "only w is compared with ==",
    file: "FileSystem.java",
    sound: 'mode.equals("w")',
    broken: 'mode == "w"',
  },
  {
    name: "freeing an index block hangs",
    file: "Inode.java",
    sound: "if (pointer >= 0) blocks.add(pointer);",
    broken: "blocks.add(pointer);",
  },
  {
    name: "an emptied file keeps its freed index block",
    file: "Inode.java",
    sound: "indirect = -1;\n        index = null;",
    broken: "\n        index = null;",
  },
  {
    name: "a file made after a delete has the old length",
    file: "FileSystem.java",
    sound: "deleted.length = 0;",
    broken: "",
  },
  {
    name: "closing a shared descriptor gives -1",
    file: "FileSystem.java",
    sound: "if (--entry.count > 0) return true;",
    broken: "if (--entry.count > 0) return false;",
  },
  {
    name: "read goes past the end",
    file: "FileSystem.java",
    sound: "count = Math.min(count, entry.inode.length - entry.seekPtr);",
    broken: "",
  },
  {
    name: "a file opened with r can be written",
    file: "FileSystem.java",
    sound: " || !entry.canWrite()",
    broken: "",
  },
  {
    name: "a file opened with a can be read",
    file: "FileTableEntry.java",
    sound: 'mode.equals("r") || mode.equals("w+")',
    broken: '!mode.equals("w")',
  },
  {
    name: "reading in pieces throws",
    file: "FileSystem.java",
    sound: "System.arraycopy(data, from, buffer, done, count);",
    broken: "System.arraycopy(data, from, buffer, entry.seekPtr, count);",
  },
  {
    name: "reading in pieces repeats the start of the block",
    file: "FileSystem.java",
    sound: "System.arraycopy(data, from, buffer, done, count);",
    broken: "System.arraycopy(data, 0, buffer, done, count);",
  },
  {
    name: "fsize gives the position",
    file: "FileSystem.java",
    sound: "entry == null ? -1 : entry.inode.length",
    broken: "entry == null ? -1 : entry.seekPtr",
  },
  {
    name: "no SysLib.fsize",
    file: "SysLib.java",
    sound: "public static int fsize(int fd) { return call(Kernel.SIZE, fd, null); }",
    broken: "",
  },
  {
    name: "a second reader waits for ever",
    file: "FileTable.java",
    sound: "Inode inode = openInode(iNumber);",
    broken:
      "Inode inode; while ((inode = openInode(iNumber)) != null) try { wait(); } catch (Exception e) { }",
  },
  {
    name: "a loop spins with no disk access",
    file: "Directory.java",
    sound: "free++",
    broken: "free = free++",
  },
  {
    name: "a loop reads for ever",
    file: "FileSystem.java",
    sound: " && entry.seekPtr < entry.inode.length",
    broken: "",
  },
  { name: "block -1 is read", file: "Inode.java", sound: "if (indirect < 0) return -1;", broken: "" },
  {
    name: "half of the index block is cleared",
    file: "Inode.java",
    sound: "Arrays.fill(index.array(), (byte) -1);",
    broken: "Arrays.fill(index.array(), 0, indexSize, (byte) -1);",
  },
  {
    name: "write returns the position",
    file: "FileSystem.java",
    sound: "? -1 : done;",
    broken: "? -1 : entry.seekPtr;",
  },
  {
    name: "format keeps the files",
    file: "Directory.java",
    sound: "names = new String[files];",
    broken: "names = java.util.Arrays.copyOf(names, files);",
  },
  {
    name: "format returns -1",
    file: "Kernel.java",
    sound: "return fs.format(param) ? OK : ERROR;",
    broken: "fs.format(param); break;",
  },
  {
    name: "it boots only from an existing DISK",
    file: "FileSystem.java",
    sound: "if (superblock.isFormatted()) loadDirectory(); else format(64);",
    broken: "loadDirectory();",
  },
  {
    name: "the file system is never made",
    file: "Kernel.java",
    sound: "fs = new FileSystem(1000);",
    broken: "",
  },
  {
    name: "a call runs System.exit",
    file: "FileTable.java",
    sound: 'if (mode.equals("r")) return null;',
    broken: 'if (mode.equals("r")) System.exit(1);',
  },
  {
    name: "a call recurses without end",
    file: "FileSystem.java",
    sound: "entry.inode.length + offset, SEEK_SET",
    broken: "entry.inode.length + offset, whence",
  },
  {
    name: "a call eats memory without end",
    file: "Inode.java",
    sound: "pointers.getShort();",
    broken: "pointers.getShort(0);",
  },
  {
    name: "seek is not clamped at the end",
    file: "FileSystem.java",
    sound: "if (offset > entry.inode.length) offset = entry.inode.length;",
    broken: "",
  },
  {
    name: "seek is not clamped at the start",
    file: "FileSystem.java",
    sound: "if (offset < 0) offset = 0;",
    broken: "",
  },
  {
    name: "toDisk wipes the other inodes of its block",
    file: "Inode.java",
    sound: "SysLib.rawread(number, block);",
    broken: "",
  },
  {
    name: "delete leaks the blocks",
    file: "FileSystem.java",
    sound: "freeBlocks(deleted);",
    broken: "deleted.takeBlocks();",
  },
  {
    name: "names are compared by prefix",
    file: "Directory.java",
    sound: "names[i].equals(name)",
    broken: "name.regionMatches(0, names[i], 0, Math.min(name.length(), names[i].length()))",
  },
  {
    name: "a child inherits no descriptors",
    file: "Scheduler.java",
    sound: "if (parent != null) inherit(parent, child);",
    broken: "",
  },
  {
    name: "exit leaves files open",
    file: "Scheduler.java",
    sound: "if (tcb.ftEnt[fd] != null) SysLib.close(fd);",
    broken: "tcb.ftEnt[fd] = null;",
  },
  {
    name: "a bad descriptor throws",
    file: "TCB.java",
    sound: "fd >= 0 && fd < ftEnt.length ? ftEnt[fd] : null",
    broken: "ftEnt[fd]",
  },
];

/** Made together, these give it the Disk and the kernel of ThreadOS 2.2. The file system stays sound. */
export const EDITION_2_2 = [
  {
    file: "Disk.java",
    sound: "import java.io.*;",
    broken: "import java.io.*;\nimport java.util.concurrent.CountDownLatch;",
  },
  { file: "Disk.java", sound: "until its result has been collected", broken: "until it is done" },
  { file: "Disk.java", sound: "private boolean ready;", broken: "private CountDownLatch syncLatch;" },
  {
    file: "Disk.java",
    sound: "public synchronized boolean testReady() { return ready; }",
    broken: "public synchronized boolean isBusy() { return command != IDLE; }",
  },
  {
    file: "Disk.java",
    sound: `public synchronized boolean testAndResetReady() {
        boolean was = ready;
        ready = false;
        return was;
    }`,
    broken: "public synchronized CountDownLatch getSyncLatch() { return syncLatch; }",
  },
  {
    file: "Disk.java",
    sound: "if (command != IDLE || ready) return false;",
    broken:
      "if (command != IDLE) return false;\n        if (kind == SYNC) syncLatch = new CountDownLatch(1);",
  },
  { file: "Disk.java", sound: "\n                SysLib.disk();", broken: "" },
  {
    file: "Disk.java",
    sound: "command = IDLE;\n        ready = true;",
    broken: `if (command == SYNC) syncLatch.countDown();
        command = IDLE;
        notifyAll();`,
  },
  {
    file: "Kernel.java",
    sound:
      "while (!disk.read(param, (byte[]) args)) ioQueue.enqueueAndSleep(DISK_FREE);\n                return awaitDisk();",
    broken: "return disk.read(param, (byte[]) args) ? awaitDisk(RAWREAD) : ERROR;",
  },
  {
    file: "Kernel.java",
    sound:
      "while (!disk.write(param, (byte[]) args)) ioQueue.enqueueAndSleep(DISK_FREE);\n                return awaitDisk();",
    broken: "return disk.write(param, (byte[]) args) ? awaitDisk(RAWWRITE) : ERROR;",
  },
  {
    file: "Kernel.java",
    sound: "while (!disk.sync()) ioQueue.enqueueAndSleep(DISK_FREE);\n                return awaitDisk();",
    broken: "return disk.sync() ? awaitDisk(SYNC) : ERROR;",
  },
  {
    file: "Kernel.java",
    sound: `private static int awaitDisk() {
        while (!disk.testAndResetReady()) ioQueue.enqueueAndSleep(DISK_DONE);
        ioQueue.dequeueAndWakeup(DISK_FREE, 0);`,
    broken: `private static int awaitDisk(int command) {
        try {
            if (command == RAWREAD) synchronized (disk) { while (disk.isBusy()) disk.wait(); }
            // As in 2.2, only the disk's delay keeps it from finishing before this wait begins.
            if (command == RAWWRITE) synchronized (disk) { disk.wait(); }
            if (command == SYNC) disk.getSyncLatch().await();
        } catch (InterruptedException e) {
            return ERROR;
        }`,
  },
];

/** Other ways to write it, all of them sound. */
export const OTHER_STYLES = [
  { file: "FileSystem.java", sound: "/** One lock", broken: "package fs; /** One lock" },
  { file: "Kernel.java", sound: "ioQueue.dequeueAndWakeup(DISK_DONE, 0);", broken: "done.release();" },
  {
    file: "Kernel.java",
    sound: "while (!disk.testAndResetReady()) ioQueue.enqueueAndSleep(DISK_DONE);",
    broken: "done.acquireUninterruptibly(); disk.testAndResetReady();",
  },
  {
    file: "Kernel.java",
    sound: "private static Disk disk;",
    broken: `private static Disk disk;
    private static final java.util.concurrent.Semaphore done = new java.util.concurrent.Semaphore(0);`,
  },
  {
    file: "FileSystem.java",
    sound: "if (!Directory.isName(name)",
    broken: `try { java.util.concurrent.TimeUnit.SECONDS.sleep(1); } catch (InterruptedException e) { }
        if (!Directory.isName(name)`,
  },
  { file: "FileSystem.java", sound: "superblock.returnBlock(", broken: "superblock.append(" },
  {
    file: "SuperBlock.java",
    sound: "public void sync() {",
    broken: `public void append(int block) {
        if (freeList >= totalBlocks) { returnBlock(block); return; }
        ByteBuffer link = ByteBuffer.allocate(Disk.blockSize);
        int last = freeList;
        for (SysLib.rawread(last, link.array()); link.getInt(0) < totalBlocks; SysLib.rawread(last, link.array())) {
            last = link.getInt(0);
        }
        SysLib.rawwrite(block, link.array());
        SysLib.rawwrite(last, link.putInt(0, block).array());
    }

    public void sync() {`,
  },
];
