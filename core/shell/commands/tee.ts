// Copies a pipe into files as it flows.

import { type Command, command } from "../command.ts";
import { writeTo } from "../io.ts";
import { flag, many, source } from "../params.ts";

export const tee: Command = command({
  name: "tee",
  summary: "print what is piped in, and write it to files too",
  params: { append: flag("-a", "append to the files"), names: many(source(), 0) },
  async *run({ append, names }, invocation) {
    const { frame, shell } = invocation;
    const fds = [];
    for (const name of new Set(names)) {
      fds.push(await invocation.open(name, append ? "a" : "w"));
      await shell.pace();
    }
    for await (const chunk of invocation.input()) {
      for (const fd of fds) {
        await writeTo(frame, fd, chunk);
        await shell.pace();
      }
      yield chunk;
    }
  },
});
