// A disk image explored in this page alone. The kernel and fsck are fetched only when one is opened.

import { type Signal, signal } from "@preact/signals";
import { gunzip, isGzip } from "../../core/base/gzip.ts";
import { grouped, quote } from "../../core/text/mod.ts";
import { MAX_IMAGE_SIZE } from "../inspector/geometry.ts";
import { Model } from "../inspector/model.ts";
import { bytesOf } from "../page/transfers.tsx";
import { fetched } from "../ui/fetched.ts";
import { showsInspector } from "../ui/preferences.ts";
import type { Image } from "./image_report.tsx";

export const explored: Signal<Image | undefined> = signal();

const LIMIT = `the limit for a disk image is ${MAX_IMAGE_SIZE / 2 ** 20} MiB`;

let lastId = 0;

/** The file's bytes, unpacked if it is a gzip file. */
export async function unpacked(file: File): Promise<Uint8Array> {
  const bytes = await bytesOf(file);
  if (!isGzip(bytes)) return bytes;
  const image = await gunzip(bytes, MAX_IMAGE_SIZE).catch(() => {
    throw new Error(`Cannot unpack ${quote(file.name)}: its gzip data is damaged or cut short.`);
  });
  if (image) return image;
  throw new Error(`Cannot open ${quote(file.name)}: it is too large once unpacked, and ${LIMIT}.`);
}

function fetchCore(): Promise<typeof import("./tools.ts")> {
  return fetched(import("./tools.ts"), "the disk checker");
}

/** Whether fsck takes it for a ThreadOS disk, however damaged. */
export async function isDisk(bytes: Uint8Array): Promise<boolean> {
  return (await fetchCore()).check(bytes).verdict !== "foreign";
}

/** Shows the image in the inspector. */
export async function explore(file: File, batch: File[] = [file]): Promise<void> {
  const { bytes, report } = await examine(file);
  const core = await fetchCore();
  const name = file.name.replace(/(?<=.)\.gz$/i, "");
  const image: Image = {
    id: ++lastId,
    name,
    bytes,
    savedAt: file.lastModified,
    report,
    file,
    batch,
    View: core.ImageReport,
  };
  if (report.verdict === "damaged") image.repair = core.repair(bytes);
  if (report.verdict !== "foreign") {
    const kernel = core.Kernel.boot({ image: bytes });
    image.model = new Model({
      block: (block) => Promise.resolve().then(() => core.describeBlock(kernel, block, "operator")),
      peek: (name) => Promise.resolve().then(() => core.peek(kernel, name)),
    });
    image.model.apply(new core.Inspector(kernel).snapshot());
  }
  explored.value = image;
  showsInspector.value = true;
}

export async function examine(file: File): Promise<Pick<Image, "bytes" | "report">> {
  if (file.size > MAX_IMAGE_SIZE) {
    throw new Error(
      `Cannot open ${quote(file.name)}: it has ${grouped(file.size)} bytes, and ${LIMIT}.`,
    );
  }
  const bytes = await unpacked(file);
  return { bytes, report: (await fetchCore()).check(bytes) };
}
