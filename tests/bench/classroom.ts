// A large class that answers question after question, while the lecturer presents.

import { Client } from "../support/client.ts";
import { honestCalls } from "./fairness.ts";
import { later, LeanClient, rounded, startScript, threadosServer } from "./harness.ts";

/** Asks and reveals until `isOver`, and returns how long each question waited for all its answers. Throws if one is lost. */
async function lecture(lecturer, { voters, isOver }) {
  const seconds = [];
  while (!isOver()) {
    const [from, start] = [lecturer.messages.length, performance.now()];
    await lecturer.out("ask echo hello");
    await lecturer.next(({ card }) => card?.count === voters && !card.tally, from);
    seconds.push((performance.now() - start) / 1000);
    await lecturer.out("reveal");
    const { bars, others } = (await lecturer.next(({ card }) =>
      card?.tally && card.count === voters, from)).card.tally;
    const counted = bars.reduce((sum, { count }) => sum + count, others);
    if (counted !== voters) throw new Error(`${counted} of ${voters} answers were counted`);
  }
  return seconds;
}

export const CLASSROOM = Object.entries({ card: "on the card", typed: "with the command" }).map((
  [way, how],
) => ({
  title: `p99 of fsize and write, beside 500 people who answer within a second, ${how}`,
  target: { atMost: 20, unit: " ms" },
  async run() {
    const { joinLink, operatorLink } = await threadosServer();
    const client = await LeanClient.hello(joinLink);
    await client.run("open mine w");
    const voters = Number((await startScript("voters.ts", joinLink, way).next()).value);
    const lecturer = await Client.connect(operatorLink, { terminal: true });
    later(() => lecturer.drop());
    await lecturer.out("present");
    let result;
    const [seconds] = await Promise.all([
      lecture(lecturer, { voters, isOver: () => result }),
      honestCalls(client).then((figures) => result = figures),
    ]);
    const counted = `all ${voters} were counted in each of ${seconds.length} questions`;
    return {
      ...result,
      detail: `${result.detail}; ${counted}, within ${rounded(Math.max(...seconds))} s of ask`,
    };
  },
}));
