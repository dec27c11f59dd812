// The check: survey the disk, explain what is wrong with it, and say what is on it.

import { atOnce, type Work } from "../base/work.ts";
import { NO_BLOCK } from "../fs/inode.ts";
import { explainDisk } from "./explain_disk.ts";
import { explainFiles } from "./explain_files.ts";
import { explainFreeList, LEAK } from "./explain_free_list.ts";
import { explainNames } from "./explain_names.ts";
import { reformatted, superBlockOverwritten, withWipedInodes } from "./explain_overwritten.ts";
import { unique } from "./numbers.ts";
import { sizeOf } from "./pointers.ts";
import type { Finding, FoundFile, Report } from "./report.ts";
import { isDeleted, NOBODY, type ScannedFile, type Survey, surveyDisk } from "./survey.ts";
import { test5Progress } from "./test5_progress.ts";
import { type CheckOptions, openVolume, recounted, type Volume, whyForeign } from "./volume.ts";

/** Gives a verdict on any bytes, and leaves them as they are. */
export function check(image: Uint8Array, options: CheckOptions = {}): Report {
  return atOnce(checking(image, options));
}

/** `check`, as work that can pause. The image must not change meanwhile. */
export function* checking(image: Uint8Array, options: CheckOptions = {}): Work<Report> {
  const foreign = whyForeign(image);
  return foreign ? reportOnForeign(foreign, options) : reportOn(yield* diagnose(image, options));
}

export function reportOnForeign(finding: Finding, options?: CheckOptions): Report {
  const findings = withCause([finding], options);
  return { verdict: "foreign", findings, files: [], layout: null, writable: false };
}

function withCause(findings: Finding[], { cause }: CheckOptions = {}): Finding[] {
  return cause === undefined ? findings : findings.map((finding) => ({ ...finding, guess: cause }));
}

export function reportOn({ survey, findings }: ExplainedSurvey): Report {
  const [{ totalBlocks, totalInodes }, { linkBits }] = [survey.volume, survey.freeList];
  const [directory, ...files] = [survey.directory, ...survey.files].map(foundFile);
  return {
    verdict: findings.length === 0 ? "clean" : "damaged",
    findings,
    files,
    layout: { totalBlocks, totalInodes, directory, unused: unusedBlocks(survey), linkBits },
    test5: test5Progress(survey),
    writable: findings.every((finding) => finding.kind === LEAK),
  };
}

interface ExplainedSurvey {
  survey: Survey;
  findings: Finding[];
}

/** The number of inodes in block 0 is doubted only when the disk is not sound with it. */
export function* diagnose(image: Uint8Array, options?: CheckOptions): Work<ExplainedSurvey> {
  const volume = openVolume(image, options);
  const plain = yield* diagnoseVolume(volume);
  const other = plain.findings.length > 0 && !volume.recount && recounted(volume);
  const { survey, findings } = other ? yield* diagnoseVolume(other) : plain;
  return { survey, findings: withCause(findings, options) };
}

function* diagnoseVolume(volume: Volume): Work<ExplainedSurvey> {
  const survey = yield* surveyDisk(volume);
  const findings = [
    ...volume.isOverwritten ? [superBlockOverwritten(survey)] : [],
    ...survey.formattedOver.length > 0 ? [reformatted(survey)] : [],
  ];
  for (const explain of [explainDisk, explainFreeList, explainFiles, explainNames]) {
    findings.push(...explain(survey));
    yield;
  }
  survey.files = survey.files.filter((file) => !isDeleted(file));
  return { survey, findings: withWipedInodes(survey, findings) };
}

function foundFile(file: ScannedFile): FoundFile {
  const { inode, name, blocks, indirect } = file;
  return { inode, name, size: sizeOf(file), blocks: blocks.filter((block) => block !== NO_BLOCK), indirect };
}

/** What a broken list has stranded still counts as free, so that the map shows the cause and not a flood. */
function unusedBlocks({ volume, owners, freeList, leaked, loose }: Survey): number[] {
  const { firstData, totalBlocks } = volume;
  if (!volume.hasFields) return loose.filter((block) => block >= firstData);
  const stranded = freeList.fault ? [] : freeList.rest;
  const isFree = freeList.blocks.includes(firstData) || freeList.rest.includes(firstData);
  const gap = firstData < totalBlocks && owners[firstData] === NOBODY && !isFree ? [firstData] : [];
  return unique([...gap, ...leaked, ...stranded]);
}
