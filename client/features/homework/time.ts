// A moment in the zone of whoever reads it.

/** Such as `Fri, Jan 15, 2027, 11:59 PM PST`. */
export function localTime(iso: string, { withSeconds = false } = {}): string {
  return new Date(iso).toLocaleString("en", {
    weekday: "short",
    year: "numeric",
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
    second: withSeconds ? "2-digit" : undefined,
    timeZoneName: "short",
  });
}
