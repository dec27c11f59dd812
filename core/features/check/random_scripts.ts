// Scripts that nobody thought of. Many of their moves are left open, and planning drops those.

import { Random } from "../../text/random.ts";
import { close, fsize, type Move, open, read, REBOOT, remove, script, seek, times, write } from "./moves.ts";

const [SCRIPTS, SITTINGS] = [6, 16];
const SIZES = [1, 7, 100, 511, 512, 513, 1000, 3000, 5632, 6200];

/** The same ones every time, so that two checks of one folder agree. */
export function randomScripts(): Move[][] {
  return Array.from({ length: SCRIPTS }, (_, seed) => {
    const random = Random.seeded(`check ${seed}`);
    const [name, size] = [() => random.pick(["f", "g", "h"]), () => random.pick(SIZES)];
    const use = (fd: number) =>
      random.pick([
        write(size(), fd),
        write(size(), fd),
        read(size(), fd),
        seek(random.pick([-1, 0, 1]) * size(), random.between(0, 2), fd),
        fsize(fd),
      ]);
    return script(times(SITTINGS, () => {
      const [fd, file] = [random.between(0, 1), name()];
      return [
        ...[close(fd), open(file, random.pick(["r", "w", "w+", "w+", "a"]), fd)],
        ...times(random.between(1, 4), () => use(fd)),
        ...random.chance(0.5) ? [close(fd), open(file, "r", fd), read(20_000, fd)] : [],
        ...random.chance(0.15) ? [remove(name())] : [],
        ...random.chance(0.1) ? [close(0), close(1), ...REBOOT] : [],
      ];
    }));
  });
}
