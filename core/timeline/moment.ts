// One state, as the inspector needs it: the plain views, and the answers about blocks and files.

import { atOnce } from "../base/work.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { examining, type Finding } from "../fsck/mod.ts";
import { describeBlock } from "../inspect/describe.ts";
import { Inspector, NOTHING_NEW } from "../inspect/inspector.ts";
import { peek } from "../inspect/layout.ts";
import type { BlockView, Inspection } from "../inspect/views.ts";
import { kernelIn } from "../kernel/kernel.ts";
import { hexLines } from "../text/mod.ts";
import { mountAsStored } from "./as_stored.ts";
import type { Timeline } from "./timeline.ts";

export interface Moment {
  inspection: Inspection;
  block(block: number): BlockView;
  peek(name: string): Uint8Array | undefined;
}

/** That of the timeline's position. It is valid until the timeline moves. */
export function momentOf(
  timeline: Pick<Timeline, "state" | "role" | "checkOptions" | "kind">,
): Moment {
  const { state, role, checkOptions, kind } = timeline;
  const examination = atOnce(examining(state.image, checkOptions));
  if (examination.report.verdict === "foreign") return unmountable(timeline, examination.report.findings);
  const kernel = kernelIn(state, { examination });
  const shown = kind === "unchecked disk"
    ? kernelIn(state, mountAsStored(state.image, examination.report))
    : kernel;
  return {
    inspection: new Inspector(shown).snapshot(),
    block: (block) => describeBlock(shown, block, role),
    peek: (name) => peek(kernel, name),
  };
}

/** A power cut in the middle of a format can leave bytes that are no ThreadOS disk. */
function unmountable(
  { state: { image, rules }, role }: Pick<Timeline, "state" | "role">,
  findings: Finding[],
): Moment {
  const totalBlocks = Math.floor(image.length / BLOCK_SIZE);
  const unused = Array.from({ length: totalBlocks }, (_, block) => block);
  const layout = { totalBlocks, totalInodes: 0, firstDataBlock: 1, freeBlocks: 0, unused };
  const disk = {
    ...layout,
    sharing: rules.sharing,
    rules: rules.ruleSet,
    readOnly: "this is not a ThreadOS disk",
    findings,
  };
  return {
    inspection: { ...NOTHING_NEW, snapshot: true, disk },
    block(block) {
      const hex = block > 0 || role === "operator" ? hexLines(blockOf(image, block)) : undefined;
      return { block, role: "unused", title: "not part of a file system", fields: [], hex };
    },
    peek: () => undefined,
  };
}
