// Reads a deadline as an instructor types it, and says it back.

import { UsageError } from "../../shell/errors.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";

const ISO = /^\d{4}-?\d\d-?\d\d(?<time>[T ][\d:.,]+)?(?<offset>Z|[+-]\d\d(:?\d\d)?)?(?<zone>\[.+\])?$/i;

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/** The zone that a client has named, or the server's if there is no such zone. */
export function zoneOr(named: string | undefined): string {
  try {
    return Temporal.Now.zonedDateTimeISO(named).timeZoneId;
  } catch {
    return Temporal.Now.timeZoneId();
  }
}

/** Without an offset the time is that of `zone`. A date alone lasts to its end. */
export function readDeadline(typed: string, zone: string): Temporal.ZonedDateTime {
  const text = plainWord(typed).trim();
  const groups = text.match(ISO)?.groups;
  const refuse = (problem: string) => new UsageError(`${quote(typed)} ${problem}`);
  if (!groups) {
    throw refuse("is no time in ISO 8601; write it as 2027-01-15T23:59, or 2027-01-15T23:59-08:00");
  }
  const { time, offset = "" } = groups;
  const [date] = text.match(/^\d{4}-?\d\d-?\d\d/)!;
  const place = groups.zone ?? `[${/^z$/i.test(offset) ? "UTC" : offset || zone}]`;
  const read = (disambiguation: "earlier" | "later") =>
    Temporal.ZonedDateTime.from(`${date}${time ?? "T23:59:59"}${offset}${place}`, { disambiguation });
  let earlier;
  try {
    earlier = read("earlier");
  } catch {
    throw refuse("is no moment that exists; check its month, day, hour and zone");
  }
  if (earlier.equals(read("later"))) return earlier;
  throw refuse(`is skipped or repeated when the clocks change in ${earlier.timeZoneId}; add an offset`);
}

/** Such as `Friday 2027-01-15 23:59:00 in America/Los_Angeles (UTC-08:00)`. */
export function spelled(moment: Temporal.ZonedDateTime): string {
  const { timeZoneId: zone, offset } = moment;
  const day = WEEKDAYS[moment.dayOfWeek - 1];
  const place = zone === "UTC" ? "in UTC" : zone === offset ? `at UTC${offset}` : `in ${zone} (UTC${offset})`;
  return `${day} ${clockOf(moment)} ${place}`;
}

export function momentIn(zone: string, iso: string): Temporal.ZonedDateTime {
  return Temporal.Instant.from(iso).toZonedDateTimeISO(zone);
}

export function clockOf(moment: Temporal.ZonedDateTime): string {
  return moment.toPlainDateTime().toString({ smallestUnit: "second" }).replace("T", " ");
}
