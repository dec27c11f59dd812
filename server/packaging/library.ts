// The packaged library: core/, and the two standard functions that it uses and Node 20 lacks.

export * from "../../core/mod.ts";

function provide(owner: object, [name, value]: [string, unknown]): void {
  if (!(name in owner)) Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}

function withResolvers(): object {
  let settlers = {};
  const promise = new Promise((resolve, reject) => settlers = { resolve, reject });
  return { promise, ...settlers };
}

function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T, index: number) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const [index, item] of [...items].entries()) {
    const key = keyOf(item, index);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

provide(Promise, ["withResolvers", withResolvers]);
provide(Map, ["groupBy", groupBy]);
