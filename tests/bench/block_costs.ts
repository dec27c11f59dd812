// The distinct blocks that each call reads and writes, on a disk of 1,000 blocks, as the kernel counts them.

import { callView } from "../../core/inspect/call_view.ts";
import { Kernel } from "../../core/mod.ts";

export async function blockCosts() {
  const sys = Kernel.boot().spawn();
  const calls = {
    "format(64)": () => sys.format(64),
    "open, creating the file": () => sys.open("f", "w+"),
    "write of 64 bytes into a new block": () => sys.write(3, new Uint8Array(64)),
    "write of 64 more": () => sys.write(3, new Uint8Array(64)),
    "seek": () => sys.seek(3, 0, 0),
    "write over those 128 bytes": () => sys.write(3, new Uint8Array(128)),
    "write up to 6,656 bytes": () => sys.write(3, new Uint8Array(6656 - 128)),
    "open of a file that exists": () => sys.open("f", "r"),
    "read of 512 bytes": () => sys.readBytes(4, 512),
    "read of the other 6,144": () => sys.readBytes(4, 6144),
    "fsize": () => sys.fsize(4),
    "close": () => (sys.close(4), sys.close(3)),
    "delete of those 6,656 bytes": () => sys.delete("f"),
  };
  const rows = [["CALL", "READS", "WRITES"]];
  let last;
  sys.kernel.steps.listen((step) => last = callView(step));
  for (const [title, call] of Object.entries(calls)) {
    sys.must(await call());
    rows.push([title, last.read.length, last.written.length]);
  }
  return rows;
}
