// The real files, under the rules of Windows, and with a virus scanner that can be told to hold some.

import { basename, sep } from "node:path";
import { denoFiles } from "../../server/storage/host_files.ts";

const denied = (path) => new Deno.errors.PermissionDenied(`Access is denied. (os error 5): '${path}'`);
const inUse = (path) =>
  new Error(
    `The process cannot access the file because it is being used by another process. (os error 32): '${path}'`,
  );

export function windowsFiles() {
  const open = new Set<any>();
  /** By name: how many more operations on a file of that name fail. */
  const held = new Map();
  const refusals = [];

  function requireName(path) {
    if (path.split(sep).some((name) => /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name))) {
      throw new Error(`The parameter is incorrect. (os error 87): '${path}'`);
    }
  }

  function requireNotHeld(path) {
    const left = held.get(basename(path));
    if (!left) return;
    held.set(basename(path), left - 1);
    refusals.push(basename(path));
    throw inUse(path);
  }

  const opening = (operation) => async (path, ...rest) => {
    requireNotHeld(path);
    const file = await denoFiles[operation](path, ...rest);
    if (!file) return undefined;
    const handle = { path };
    open.add(handle);
    return { ...file, close: () => (open.delete(handle), file.close()) };
  };
  const hasOpenFile = (folder) => [...open].some(({ path }) => path.startsWith(folder + sep));

  const operations = {
    ...denoFiles,
    create: opening("create"),
    reopen: opening("reopen"),
    tryLock: opening("tryLock"),
    async rename(from, to) {
      requireName(to);
      [from, to].forEach(requireNotHeld);
      if (hasOpenFile(from) || [...open].some(({ path }) => path === to)) throw denied(from);
      await denoFiles.rename(from, to);
      for (const handle of open) if (handle.path === from) handle.path = to;
    },
    remove: (path) => (requireNotHeld(path), denoFiles.remove(path)),
    removeFolder: (path) => hasOpenFile(path) ? Promise.reject(denied(path)) : denoFiles.removeFolder(path),
  };
  const files = Object.fromEntries(
    Object.entries<any>(operations).map(([name, operation]) => [
      name,
      (path, ...rest) => Promise.try(() => (requireName(path), operation(path, ...rest))),
    ]),
  );
  return {
    files,
    refusals,
    /** The scanner holds files of this name for so many operations. 0 lets them go. */
    hold: (name, times = Infinity) => held.set(name, times),
  };
}
