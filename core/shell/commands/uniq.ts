// Makes one line of equal lines that follow each other.

import { concat } from "../../base/bytes.ts";
import { utf8 } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { compareBytes, lines, withNewline, withoutNewline } from "../lines.ts";
import { flag, optional, source } from "../params.ts";

const COUNT_WIDTH = 7;

interface RepeatedLine {
  line: Uint8Array;
  count: number;
}

export const uniq: Command = command({
  name: "uniq",
  summary: "print equal lines that follow each other only once",
  params: {
    counted: flag("-c", "with how often each came"),
    repeatedOnly: flag("-d", "only those that came more than once"),
    singleOnly: flag("-u", "only those that came once"),
    name: optional(source()),
  },
  isBuffered: true,
  async *run({ counted, repeatedOnly, singleOnly, name }, invocation) {
    for await (const { line, count } of runsIn(name, invocation)) {
      if (count > 1 ? singleOnly : repeatedOnly) continue;
      yield withNewline(counted ? concat([utf8(`${String(count).padStart(COUNT_WIDTH)} `), line]) : line);
    }
  },
});

async function* runsIn(name: string | undefined, invocation: Invocation): AsyncGenerator<RepeatedLine> {
  const memory = invocation.reserve();
  let run: RepeatedLine | undefined;
  for await (const whole of lines(invocation.input(name), invocation.reserve())) {
    const line = withoutNewline(whole);
    if (run && compareBytes(run.line, line) === 0) run.count++;
    else {
      if (run) yield run;
      memory.resize(line.length);
      run = { line: line.slice(), count: 1 };
    }
    await invocation.shell.pace();
  }
  if (run) yield run;
}
