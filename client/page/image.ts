// A disk image explored in this page alone. The kernel and fsck are fetched only when one is opened.

import { type Signal, signal } from "@preact/signals";
import type { Repair, Report } from "../../core/mod.ts";
import { grouped, quote } from "../../core/text.ts";
import { MAX_IMAGE_SIZE } from "../geometry.ts";
import { Model } from "../inspector/model.ts";
import { showsInspector } from "../preferences.ts";
import { bytesOf } from "./transfers.tsx";

export interface Image {
  id: number;
  name: string;
  bytes: Uint8Array;
  report: Report;
  /** Only for a damaged disk. */
  repair?: Repair;
  /** None for a file that is no ThreadOS disk. */
  model?: Model;
}

export const explored: Signal<Image | undefined> = signal();

let lastId = 0;

export async function explore(file: File): Promise<void> {
  if (file.size > MAX_IMAGE_SIZE) {
    throw new Error(
      `Cannot open ${quote(file.name)}: it has ${
        grouped(file.size)
      } bytes, and the limit for a disk image is ` +
        `${MAX_IMAGE_SIZE / 2 ** 20} MiB.`,
    );
  }
  const bytes = await bytesOf(file);
  const core = await import("../../core/mod.ts").catch(() => {
    throw new Error("Cannot fetch the disk checker from the server. Reload the page, and try again.");
  });
  const report = core.check(bytes);
  const image: Image = { id: ++lastId, name: file.name, bytes, report };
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
