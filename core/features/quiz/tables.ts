// `tables`: which descriptor an `open` returns, an entry's or an inode's count, and whether a `delete` works.

import type { KernelView } from "../../inspect/kernel_view.ts";
import { NUMBER, YES_OR_NO } from "./answers.ts";
import { Bench, descriptorsIn } from "./bench.ts";
import { Draft, type LineKind } from "./draft.ts";
import { type Exercise, firstGood, type Mistake, scaled, type Setting } from "./exercise.ts";
import type { Misconception } from "./misconceptions.ts";
import { ABOUT_DELETE, mistakesIn, StudentModel } from "./model.ts";
import { introductionTo, listingOf, type ProgramLine } from "./program.ts";
import { otherThan } from "./rules.ts";
import { listed, ruleBehind, sentences } from "./wording.ts";

/** A question about the end of a program. */
interface EndQuestion extends Pick<Exercise, "form" | "dependsOn"> {
  text: string;
  /** The listing may not say which descriptors the lines have made. */
  hidesDescriptors?: boolean;
  /** It is worth asking even if no misconception changes its answer. */
  isTricky?: boolean;
  beliefs: Misconception[];
  imagined(model: StudentModel): string;
  observed(bench: Bench): { answer: string; reason: string };
}

/** It may add a last line to the program. */
type Kind = (draft: Draft, setting: Setting) => EndQuestion | undefined;

/** The name of a file that is deleted but still open. */
const DELETED = "";

const ABOUT_COUNTS: Misconception[] = [
  "childCopies",
  "dupCopies",
  "opensShare",
  "closeFrees",
  "exitKeeps",
  "oneTable",
  "dup2Keeps",
];

export async function tables(setting: Setting): Promise<Exercise> {
  const { random, rules } = setting;
  const kind = random.pick([whichDescriptor, entryCount, inodeCount, deleteThat(random.chance(0.5))]);
  const { program, query, mistakes } = await firstGood(setting, () => {
    const draft = draftOf(setting);
    const { program } = draft;
    const query = program.at(-1)!.call === "fork" ? undefined : kind(draft, setting);
    const mistakes: Mistake[] = query ? mistakesIn(draft, query.beliefs, query.imagined) : [];
    return query && (query.isTricky || mistakes.length > 0) ? { program, query, mistakes } : undefined;
  });
  const bench = await Bench.after(program, rules);
  const { answer, reason } = query.observed(bench);
  const listing = listingOf(program, query.hidesDescriptors ? [] : bench.printed);
  return {
    question: [introductionTo(program), listing, query.text],
    form: query.form,
    answer,
    mistakes,
    dependsOn: query.dependsOn,
    isRightElsewhere: async (given) =>
      given === query.observed(await Bench.after(program, otherThan(rules))).answer,
    explanation: sentences(ruleBehind(mistakes), reason),
    timeline: bench.timeline(),
  };
}

function draftOf(setting: Setting): Draft {
  const { random, difficulty } = setting;
  const moves: LineKind[] = ["open", "open", "close", "close", "close", "dup"];
  if (difficulty >= 0.25) moves.push("fork", "fork", "exit", "exit");
  if (difficulty >= 0.5) moves.push("dup2");
  const draft = new Draft(setting);
  // These files are never read or written, and an open in mode w+ or a creates them.
  for (const file of ["f", "g"]) draft.model.files.set(file, "");
  const length = scaled(setting, 4, 11) + random.between(0, 2);
  draft.make("open", ["w+", "a"]);
  while (draft.program.length < length) draft.make(random.pick(moves), ["w+", "a"]);
  return draft;
}

function whichDescriptor(draft: Draft): EndQuestion {
  draft.make("open", ["w+", "a"]);
  return {
    text: `Which descriptor does the open in line ${draft.program.length} return?`,
    form: NUMBER,
    hidesDescriptors: true,
    beliefs: ["neverReuses", "reusesLatest", "oneTable", "closeFrees"],
    imagined: ({ printed }) => printed,
    observed({ view, printed }) {
      const answer = printed.at(-1)!;
      const held = view.descriptors().map(({ fd }) => fd).filter((fd) => fd !== Number(answer));
      const taken = held.length > 0 ? `holds ${listed(held)}` : "holds no other";
      const reason = `Descriptors 0 to 2 are the terminal's, and before that line the thread ${taken}.`;
      return { answer, reason };
    },
  };
}

function entryCount({ program, model }: Draft, { random }: Setting): EndQuestion | undefined {
  if (model.table.size === 0) return undefined;
  const fd = random.pick([...model.table.keys()]);
  const whose = model.tables.length > 1 ? "the child's " : "";
  return {
    text:
      `Just after line ${program.length}, what is the count of the file-table entry that ${whose}fd ${fd} leads to?`,
    form: NUMBER,
    beliefs: ABOUT_COUNTS,
    imagined: (model) => String(model.entryCount(fd)),
    observed({ view }) {
      const { entry, count } = view.descriptor(fd)!;
      const holders = holdersOf(entry, view);
      const reason = `An entry counts the descriptors that lead to it, and this one has ${holders}.`;
      return { answer: String(count), reason };
    },
  };
}

function inodeCount({ program }: Draft, { random }: Setting): EndQuestion {
  const file = random.pick(filesOpenedBy(program));
  return {
    text: `Just after line ${program.length}, what is the count of the inode of ${file}?`,
    form: NUMBER,
    beliefs: ["inodeCountsDescriptors", ...ABOUT_COUNTS],
    imagined: (model) => String(model.inodeCount(file)),
    observed: ({ view }) => ({
      answer: String(view.files().find(({ name }) => name === file)!.count),
      reason: `An inode counts the entries that lead to it. ${entriesOn(file, view)}`,
    }),
  };
}

/** The answer is chosen first. By chance alone it would nearly always be no. */
function deleteThat(works: boolean): Kind {
  const worked = (printed: string) => printed === "0" ? "yes" : "no";
  return (draft, { random, rules }) => {
    const file = random.pick(filesOpenedBy(draft.program));
    if ((draft.model.inodeCount(file) === 0) !== works) return undefined;
    // It is dull unless the file has had several descriptors, and has just lost one.
    const counts = draft.program.map((_, i) =>
      new StudentModel(draft.program.slice(0, i + 1), rules).descriptorCount(file)
    );
    if (Math.max(...counts) < 2 || counts.at(-1)! >= Math.max(...counts.slice(-3))) return undefined;
    draft.add({ call: "delete", name: file });
    // Under Linux's rules it always succeeds, so the question is whether the file lives on.
    const isLinux = rules === "linux";
    const [outcome, rule] = isLinux
      ? [`free the inode of ${file} at once`, "Only a file without entries is freed"]
      : ["succeed", "A delete needs a file without entries"];
    const livesOn = (view: KernelView) => isLinux && descriptorsIn(view).some(({ file }) => file === DELETED);
    return {
      text: `Does the delete in line ${draft.program.length} ${outcome}?`,
      dependsOn: ["deletes"],
      form: YES_OR_NO,
      isTricky: true,
      beliefs: ["closeFrees", "oneTable", "exitKeeps", "dup2Keeps", ABOUT_DELETE[rules]],
      imagined: ({ printed }) => worked(printed),
      observed: ({ view, printed }) => ({
        answer: livesOn(view) ? "no" : worked(printed.at(-1)!),
        reason: `${rule}. ${entriesOn(file, view)}`,
      }),
    };
  };
}

function filesOpenedBy(program: ProgramLine[]): string[] {
  return program.flatMap((line) => line.call === "open" ? line.name : []);
}

/** No program deletes a file other than the one that it asks about. */
function entriesOn(file: string, view: KernelView): string {
  const descriptors = descriptorsIn(view).filter((each) => [file, DELETED].includes(each.file));
  const entries = [...new Set(descriptors.map(({ entry }) => entry))];
  if (entries.length === 0) return `By then every descriptor of ${file} has been closed.`;
  const each = entries.map((entry) => `an entry for ${holdersOf(entry, view)}`);
  return `By then ${file} has ${each.join("; ")}.`;
}

/** Such as `the parent's fd 3 and the child's fd 4`. */
function holdersOf(entry: number, view: KernelView): string {
  const tids = view.tids();
  const whose = tids.length > 1 ? ["the parent's ", "the child's "] : [""];
  const heldBy = (tid: number) => view.descriptors(tid).filter((each) => each.entry === entry);
  return listed(tids.flatMap((tid, i) => heldBy(tid).map(({ fd }) => `${whose[i]}fd ${fd}`)));
}
