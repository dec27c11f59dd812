// The manual says that no question depends on a seek outside of a file, a seek in mode a, or the emptying of an
// open file that has bytes. Each question's own run is searched for these, and so are the lines that it did not run.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { TOPICS } from "../../core/features/quiz/exercise.ts";
import { RULE_SETS } from "../../core/fs/modes.ts";
import { readInode } from "../../core/fsck/inode_table.ts";
import { storedFiles } from "../../core/timeline/as_stored.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { choicesIn, exercises } from "../support/quiz.ts";

const COUNTS = { blocks: 400, races: 20, calls: 60 };

/** The corner that this call would lean on in this state, if any. */
function cornerOf({ tid, call, args }, { image, descriptors, entries, rules }) {
  if (call === "seek") {
    const { inode, mode, position } = entries[descriptors[`${tid} ${args[0]}`].entry];
    const { length } = readInode(image, inode);
    const target = [0, position, length][args[2]] + args[1];
    return mode === "a" ? "a seek in mode a" : (target < 0 || target > length) && "a seek outside of a file";
  }
  const empties = args[1] === "w" || (args[1] === "w+" && rules.ruleSet === "linux");
  if (!["open", "put"].includes(call) || !empties) return false;
  const file = storedFiles(image).find(({ name }) => name === args[0]);
  return file?.size > 0 && Object.values<any>(entries).some(({ inode }) => inode === file?.inode) &&
    "the emptying of an open file";
}

function callIn(line, tid) {
  const [call, first, second, whence = "set"] = line.split(" ");
  const args = call === "seek"
    ? [first, Number(second), ["set", "cur", "end"].indexOf(whence)]
    : [first, second];
  return { tid, call, args };
}

function* cornersOf({ timeline, text }, topic) {
  // The wrong choices would be made in place of the one call that was made.
  if (topic === "calls") {
    const tid = Number(text.match(/Then thread (\d+)/)[1]);
    for (const line of Object.values(choicesIn(text))) yield cornerOf(callIn(line, tid), timeline.state);
  }
  // In some order, any thread of a race is the first to find the file, and any opens it while another has it.
  if (topic === "races") {
    const { length } = text.match(/echo -n (\w+) >/)[1];
    yield [...text.matchAll(/seek 3 (\d+)/g)].some(([, offset]) => offset > length) && "a seek too far";
    yield /open f w$/m.test(text) && "an open in mode w";
  }
  for (const step of timeline.steps) {
    yield cornerOf(step, timeline.state);
    moveTo(timeline, timeline.position + 1);
  }
}

describe("no question leans on a corner in which ThreadOS differs from Unix", () => {
  for (const [topic, rules] of TOPICS.flatMap((topic) => RULE_SETS.map((rules) => [topic, rules]))) {
    it(`in ${topic}, under ${rules}`, async () => {
      const all = await exercises(topic, { rules, seed: 991, count: COUNTS[topic] ?? 100 });
      const found = all.flatMap((exercise, i) =>
        [...cornersOf(exercise, topic)].filter(Boolean).map((corner) => `question ${i + 1}: ${corner}`)
      );
      expect(found).toEqual([]);
    });
  }
});
