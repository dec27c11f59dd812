// Follows files through their renames, so that a name picks a file also while that has another.

import type { Naming } from "../../core/inspect/views.ts";

export interface NamingStep extends Naming {
  step: number;
}

interface FollowedFile {
  /** The last step at which a wanted name leads to it. */
  wantedUntil: number;
}

/** The steps from `first` to `last`, at which a file had one name. */
interface Tenure {
  name: string;
  file: FollowedFile;
  first: number;
  last: number;
}

/**
 * Tells whether a name at a step is that of a file which has a wanted name at some time. Such a file is followed
 * from its creation, and after it has lost that name until another file gets it.
 */
export function followerOf(
  namings: readonly NamingStep[],
  isWanted: (name: string) => boolean,
): (name: string, step: number) => boolean {
  const tenures = tenuresIn(namings);
  const latestBearers = new Map<string, Tenure>();
  for (const tenure of tenures.filter(({ name }) => isWanted(name))) {
    const earlier = latestBearers.get(tenure.name);
    if (earlier) earlier.file.wantedUntil = tenure.first;
    tenure.file.wantedUntil = Infinity;
    latestBearers.set(tenure.name, tenure);
  }
  const followed = Map.groupBy(
    tenures.filter(({ file, first }) => first <= file.wantedUntil),
    ({ name }) => name,
  );
  return (name, step) =>
    (followed.get(name) ?? []).some(({ file, first, last }) =>
      first <= step && step <= Math.min(last, file.wantedUntil)
    );
}

/** Those of one name are in order. */
function tenuresIn(namings: readonly NamingStep[]): Tenure[] {
  const tenures: Tenure[] = [];
  const latest = new Map<string, Tenure>();
  let lastErasure = -Infinity;
  const begin = (name: string, first: number, file: FollowedFile = { wantedUntil: -Infinity }) => {
    const tenure = { name, file, first, last: Infinity };
    tenures.push(tenure);
    latest.set(name, tenure);
    return tenure;
  };
  const end = (tenure: Tenure | undefined, step: number) =>
    tenure && (tenure.last = Math.min(tenure.last, step));
  // A file whose creation is not among the steps has had its name for as long as can be told.
  const tenureOf = (name: string) => {
    const known = latest.get(name);
    return known?.last === Infinity ? known : begin(name, Math.max(known?.last ?? -Infinity, lastErasure));
  };
  for (const { step, from, to } of namings) {
    const old = from === undefined ? undefined : tenureOf(from);
    end(old, step);
    if (to !== undefined) {
      end(latest.get(to), step);
      begin(to, step, old?.file);
    } else if (!old) {
      for (const tenure of latest.values()) end(tenure, step);
      latest.clear();
      lastErasure = step;
    }
  }
  return tenures;
}
