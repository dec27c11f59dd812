// Output that ends in the middle of a character is shown before whatever follows it.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { play } from "../support/lesson.ts";
import { stoppedAfterEach } from "../support/server.ts";

const CASES = {
  "a remark": ["echo héllo > f; fd=$(open f r); read 3 2", /h\\xc3seek pointer at 2/],
  "an error": [String.raw`printf 'h\303'; cat none`, /h\\xc3cat: /],
  "a trace": [String.raw`trace on; printf 'h\303'; touch f`, /h\\xc3list/],
  "the end of its command": [String.raw`printf 'h\303'`, /h\\xc3$/],
} as const;

describe("half a character", () => {
  const start = stoppedAfterEach();

  for (const [what, [line, shown]] of Object.entries(CASES)) {
    it(`comes before ${what} in a terminal`, async () => {
      const client = await (await start()).connect({ terminal: true });
      await client.run(line);
      expect(client.messages.flatMap(({ stdout, stderr, remark }) => [stdout, stderr, remark]).join(""))
        .toMatch(shown);
    });

    it(`comes before ${what} in a lesson`, async () => {
      const { transcript } = await play(`a$ ${line}\n`);
      expect(transcript.map(({ text }) => text).join("")).toMatch(shown);
    });
  }
});
