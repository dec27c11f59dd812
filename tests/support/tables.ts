// A kernel's state as plain data, and seeded runs that change all of it.

import { bytes, seeded, settle } from "./kernel.ts";

const KEYS = {
  threads: ({ tid }) => tid,
  descriptors: ({ tid, fd }) => `${tid}/${fd}`,
  entries: ({ id }) => id,
  channels: ({ id }) => id,
  unread: ({ pipe, place }) => `${pipe}/${place}`,
  exits: ({ tid }) => tid,
  counters: () => 0,
  rules: () => 0,
};

const byKey = (table, rows) => Object.fromEntries(rows.map((row) => [KEYS[table](row), row]));

export function tablesOf(kernel) {
  const threads = kernel.threads.all();
  const { sharing, readOnlyForMembers, ruleSet } = kernel.rules;
  const channels = kernel.channels.all();
  return {
    threads: byKey("threads", threads.map(({ row }) => row)),
    descriptors: byKey("descriptors", threads.flatMap(({ fds }) => fds.rows())),
    entries: byKey("entries", kernel.fs.fileTable.entries().map(({ row }) => row)),
    channels: byKey("channels", channels.map(({ row }) => row)),
    unread: byKey("unread", channels.flatMap(({ pipe }) => pipe?.pieces ?? [])),
    exits: byKey("exits", threads.flatMap(({ unjoined }) => [...unjoined.values()])),
    counters: byKey("counters", [{ lastTid: kernel.threads.lastTid, lastId: kernel.fs.fileTable.lastId }]),
    rules: byKey("rules", [{ sharing, readOnlyForMembers, ruleSet }]),
  };
}

/** Applies a step to `{ image, tables }`. With `side` "before", it takes the step back. */
export function apply(state, step, side) {
  const inOrder = (list) => side === "after" ? list : list.toReversed();
  if (step.image && side === "after") state.image = step.image.after.slice();
  for (const write of inOrder(step.writes)) state.image.set(write[side], write.block * 512 + write.offset);
  if (step.image && side === "before") state.image = step.image.before.slice();
  for (const change of inOrder(step.tables)) {
    const [rows, row] = [state.tables[change.table], change[side]];
    const key = KEYS[change.table](change.before ?? change.after);
    if (!row) delete rows[key];
    else rows[key] = change.table === "rules" ? { ...row, failure: undefined } : row;
  }
}

/** Several threads make calls of every kind, many of which fail or wait. */
export async function runAtRandom(kernel, { seed, count }) {
  const below = seeded(seed);
  const pick = (items) => items[below(items.length)];
  const [name, fd] = [() => pick(["a", "b", "c"]), () => 3 + below(3)];
  let threads = [];
  const saved = kernel.image.slice();
  const often = [
    (sys) => sys.open(name(), pick(["r", "w", "w+", "a"])),
    (sys) => sys.open(name(), pick(["w+", "a"])),
    (sys) => sys.write(fd(), bytes(pick([1, 600, 6000]), below(200))),
    (sys) => sys.readBytes(fd(), below(700)),
    (sys) => sys.seek(fd(), below(900), below(3)),
    (sys) => sys.close(fd()),
    (sys) => pick([() => sys.dup(fd()), () => sys.dup2(fd(), below(6))])(),
  ];
  const seldom = [
    (sys) => sys.delete(name()),
    (sys) => sys.rename(name(), name()),
    (sys) => sys.put(name(), bytes(below(2000))),
    (sys) => threads.push(kernel.spawn({ parent: sys.tcb, endsWithParent: below(2) === 0 })),
    () => threads.push(kernel.spawn({ role: "viewer" })),
    (sys) => sys.join(),
    (sys) => sys.pipe(),
    () => kernel.setRules({ ruleSet: pick(["threados", "linux"]) }),
    (sys) => sys.kill(pick(threads).tcb.tid),
    (sys) => pick([() => sys.exit(), () => kernel.threads.end(sys.tcb), () => sys.tcb.interrupt()])(),
    (sys) => pick([() => sys.setName(name()), () => sys.tcb.away = !sys.tcb.away])(),
    () => kernel.sharing = pick(["unix", "unix", "exclusive"]),
    (sys) => pick([() => sys.format(16, { force: true }), () => sys.load(saved)])(),
    () => (kernel.freeze(pick([saved, kernel.image]).slice(), "no space"), kernel.thaw()),
  ];
  for (let i = 0; i < count; i++) {
    threads = threads.filter(({ tcb }) => !tcb.terminated);
    if (threads.length < 2) threads.push(kernel.spawn());
    const sys = pick(threads);
    sys.tcb.interrupted = false;
    pick(below(4) === 0 ? seldom : often)(sys);
    if (below(4) === 0) await settle();
  }
  await settle();
}
