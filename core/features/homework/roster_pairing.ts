// Finds the known students on a newer roster. In doubt it pairs nobody, since a wrong pair gives away work.

import { UsageError } from "../../shell/errors.ts";
import { quote } from "../../text/mod.ts";
import { fullNameKey, idKey, nameKey } from "./names.ts";
import { ID_KINDS, type Listed } from "./roster.ts";

type KnownStudent = Pick<Listed, "name" | "ids">;

/** A known or a listed student. `name` and `ids` are keys. */
interface Pairable {
  student: KnownStudent;
  name: string;
  ids: Record<string, string>;
  partner?: Pairable;
}

/** For each listed student, the known one who is the same person. */
export function pairUp<T extends KnownStudent>(known: T[], listed: Listed[]): (T | undefined)[] {
  const [olds, news] = [known.map(entryOf), listed.map(entryOf)];
  ID_KINDS.forEach((kind, rank) =>
    pairBy(olds, news, ({ ids }) => kind in ids ? [ids[kind]] : [], agreeOn(ID_KINDS.slice(0, rank)))
  );
  // The name and one identifier outweigh another identifier, which may have been corrected.
  pairBy(olds, news, ({ name, ids }) => Object.values(ids).map((id) => `${name} ${id}`), () => true);
  pairBy(olds, news, aliases, (a, b) => (hasIds(a) || hasIds(b)) && agreeOn(ID_KINDS)(a, b));
  refuseRenumbering(olds, news);

  const namesakes = Map.groupBy(news, ({ name }) => name);
  for (const [name, group] of Map.groupBy(olds, ({ name }) => name)) {
    pairIdenticalLines(group, namesakes.get(name) ?? []);
    pairNamesakes(group, namesakes.get(name) ?? []);
  }
  return news.map(({ partner }) => partner?.student as T | undefined);
}

function entryOf(student: KnownStudent): Pairable {
  const ids = Object.fromEntries(Object.entries(student.ids).map(([kind, id]) => [kind, idKey(id)]));
  return { student, name: fullNameKey(student.name), ids };
}

const hasIds = ({ ids }: Pairable): boolean => Object.keys(ids).length > 0;
const isFree = ({ partner }: Pairable): boolean => !partner;
const spellingOf = ({ student }: Pairable): string => nameKey(student.name);

function agreeOn(kinds: readonly string[]): (a: Pairable, b: Pairable) => boolean {
  return ({ ids: a }, { ids: b }) => kinds.every((kind) => !a[kind] || !b[kind] || a[kind] === b[kind]);
}

/** One roster's login is another's e-mail, and a typed name may be either. Canvas's ID is only Canvas's. */
function aliases(entry: Pairable): string[] {
  const { canvas: _, ...ids } = entry.ids;
  return hasIds(entry) ? Object.values(ids) : [idKey(entry.student.name)];
}

function pair(a: Pairable, b: Pairable): void {
  [a.partner, b.partner] = [b, a];
}

/** Pairs those who are alone on their sides with a key. */
function pairBy(
  olds: Pairable[],
  news: Pairable[],
  keysOf: (entry: Pairable) => string[],
  fit: (a: Pairable, b: Pairable) => boolean,
): void {
  const [oldsByKey, newsByKey] = [olds, news].map((entries) =>
    Map.groupBy(
      entries.filter(isFree).flatMap((entry) => [...new Set(keysOf(entry))].map((key) => ({ key, entry }))),
      ({ key }) => key,
    )
  );
  for (const [key, [{ entry }, rival]] of newsByKey) {
    const found = oldsByKey.get(key)?.filter((old) => isFree(old.entry) && fit(old.entry, entry)) ?? [];
    if (found.length === 1 && !rival && isFree(entry)) pair(found[0].entry, entry);
  }
}

/** Numbers that only count a list's lines move on to other students when a line is added. */
function refuseRenumbering(olds: Pairable[], news: Pairable[]): void {
  const [gone, come] = [olds.filter(hasIds), news].map((entries) =>
    new Set(entries.filter(({ name, partner }) => name !== partner?.name).map(({ name }) => name))
  );
  for (const { name, ids, student, partner } of olds) {
    if (!partner || name === partner.name || !(come.has(name) || gone.has(partner.name))) continue;
    if (ID_KINDS.filter((kind) => ids[kind] && ids[kind] === partner.ids[kind]).join() !== "number") continue;
    throw new UsageError(
      `the number ${quote(student.ids.number)} has moved from ${quote(student.name)} to ` +
        `${quote(partner.student.name)}; each student must keep their number`,
    );
  }
}

/** Those with only a name keep their order, unless one of them has gone. */
function pairIdenticalLines(olds: Pairable[], news: Pairable[]): void {
  const [oldLines, newLines] = [olds, news].map((entries) =>
    Map.groupBy(entries.filter((entry) => isFree(entry) && !hasIds(entry)), spellingOf)
  );
  const hasNewRival = news.some((entry) => isFree(entry) && hasIds(entry));
  for (const [spelling, twins] of oldLines) {
    const lines = newLines.get(spelling) ?? [];
    if (lines.length < twins.length || (twins.length === 1 && hasNewRival)) continue;
    twins.forEach((twin, i) => pair(twin, lines[i]));
  }
}

function pairNamesakes(allOlds: Pairable[], allNews: Pairable[]): void {
  const twins = Map.groupBy(allOlds.filter(isFree), spellingOf);
  const [fewOlds, fewNews] = [allOlds, allNews].map((entries) => twoOfEachSort(entries.filter(isFree)));
  const mayBe = agreeOn(ID_KINDS);
  for (const old of fewOlds) {
    const [found, other] = fewNews.filter((entry) => mayBe(old, entry));
    if (!found) continue;
    // A bare name may have been typed by any of its bearers, also by one who is paired already.
    const isClear = hasIds(old)
      ? !other && fewOlds.filter((entry) => mayBe(entry, found)).length === 1
      : allOlds.length === 1 && allNews.length === 1;
    if (isClear) pair(old, found);
    else if (hasIds(old) || twins.get(spellingOf(old))!.length > 1) {
      throw new UsageError(
        `several students are called ${quote(old.student.name)}, and this roster does not tell which is ` +
          "which; list them as the last roster did",
      );
    }
  }
}

/** Equal identifiers are paired by now, so only their kinds matter, and two of a sort show any doubt. */
function twoOfEachSort(entries: Pairable[]): Pairable[] {
  const sorts = Map.groupBy(entries, ({ ids }) => Object.keys(ids).join());
  return [...sorts.values()].flatMap((sort) => sort.slice(0, 2));
}
