// Copies a pipe into files as it flows. Unlike `>`, it leaves what it has written if it fails later.

import { type Command, command } from "../command.ts";
import { flag, many, source } from "../params.ts";
import { DEVICES } from "../streams/devices.ts";

export const tee: Command = command({
  name: "tee",
  summary: "print what is piped in, and write it to files too",
  params: { append: flag("-a", "append to the files"), names: many(source(), 0) },
  async *run({ append, names }, invocation) {
    const { sys, view, shell } = invocation;
    const files = new Set(names.filter((name) => !DEVICES.has(name)));
    if (files.size > 0) view.requireWriter();
    let hasWritten = false;
    const write = async (chunk: Uint8Array) => {
      for (const name of files) {
        sys.must(await sys.put(name, chunk, { append: append || hasWritten }));
        await shell.pace();
      }
      hasWritten = true;
    };
    for await (const chunk of invocation.input()) {
      if (chunk.length > 0) await write(chunk);
      yield chunk;
    }
    if (!hasWritten) await write(new Uint8Array());
  },
});
