// How a disk becomes a file system: fsck's verdict decides.

import { atOnce } from "../base/work.ts";
import { SystemError } from "../fs/errors.ts";
import { type Examination, examining, type Report } from "../fsck/mod.ts";

/** fsck's report, unless the image is no ThreadOS disk at all. */
export function requireDisk(image: Uint8Array): Report {
  return examineDisk(image).report;
}

/** What fsck finds on an image that is to be mounted. Throws if that is no ThreadOS disk. */
export function examineDisk(
  image: Uint8Array,
  examination: Examination = atOnce(examining(image)),
): Examination {
  const { verdict, findings } = examination.report;
  if (verdict !== "foreign") return examination;
  throw new SystemError("EINVAL", `not a ThreadOS disk: ${findings[0].message}`);
}

/** What users should know about a disk that is not clean. */
export function mountNotice({ findings, writable }: Report): string | undefined {
  if (findings.length === 0) return undefined;
  if (writable) return "the disk has leaked blocks, which harms no file; fsck says more";
  // A finding's first sentence stands alone.
  const [cause] = findings[0].message.split(/(?<=\.) /);
  return `the disk is damaged, so it is read-only. ${cause} Run fsck to see more`;
}
