// Which run of a student's program an image comes from: when it was saved, and how far Test5 had got.

import type { Progress } from "./report.ts";

export const WHEN_JAVA_SAVES = "The Java ThreadOS saves DISK only in SysLib.sync(), which q calls. " +
  "After a run that hangs or throws, DISK is still that of an earlier run.";

const UNITS: [unit: Intl.RelativeTimeFormatUnit, seconds: number][] = [
  ["year", 365 * 86_400],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** Such as `3 hours ago`. */
export function timeSince({ at, now }: { at: Date; now: Date }): string {
  const seconds = (now.getTime() - at.getTime()) / 1000;
  const [unit, length] = UNITS.find(([, length]) => seconds >= length) ?? [];
  return unit ? new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / length!), unit) : "just now";
}

export function describeAge(saved: { at: Date; now: Date }): string {
  const localTime = saved.at.toLocaleString("sv").slice(0, -3); // 2031-01-31 23:59
  return `This file was saved ${timeSince(saved)}, at ${localTime}.`;
}

export function describeProgress({ step, trace, next }: Progress): string {
  return `Test5 reached step ${step} on this disk: ${trace}.` +
    (next === undefined ? "" : ` Step ${next} has left no trace.`);
}
