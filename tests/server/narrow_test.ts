import { describe, it } from "#bdd";
import { expect } from "#expect";
import { stoppedAfterEach } from "../support/server.ts";

describe("a terminal of 40 columns", () => {
  const start = stoppedAfterEach();
  const LONG = "a_name_of_twenty_eight_chars";

  async function narrowShell() {
    const client = await (await start()).operator({ name: "Ada Byron" });
    await client.out(`seq 15000 > big; seq 3000 > ${LONG}; open big r`);
    return async (line) => {
      const id = ++client.lastId;
      client.send({ type: "command", id, line, columns: 40 });
      await client.next((frame) => frame.id === id && frame.status === 0);
      return client.messages.filter((frame) => frame.id === id).map(({ stdout = "" }) => stdout).join("");
    };
  }

  it("gets whole block numbers from stat", async () => {
    const out = await narrowShell();
    expect(await out(`stat ${LONG}`)).toContain(
      "direct    161 162 163 164 165 166 167\n          168 169 170 171\nindirect  172, which lists 173-189\n",
    );
  });

  it("gets a closer table if that fits, and otherwise labelled values", async () => {
    const out = await narrowShell();
    expect(await out("ps")).toBe(
      "TID PID NAME      ROLE     FILES STATE\n  1  -1 Ada Byron operator     1 ready\n",
    );
    expect(await out("lsof")).toBe(
      "TID 1, NAME Ada Byron, FD 3, ENTRY 3,\n  MODE r, SEEK 0, COUNT 1, INODE 1,\n  FILE big\n",
    );
  });

  it("gets no line that is too long, while a pipe gets the plain table", async () => {
    const out = await narrowShell();
    const text = await out(`name ${LONG}; sleep 9 & ls -l; ps; lsof; who; stat big; dump inode 2`);
    expect(text.split("\n").filter((line) => line.length > 40)).toEqual([]);
    expect(await out("ls -l | head -n 1")).toBe("INODE  BYTES  BLOCKS  OPEN  NAME\n");
  });

  for (const line of ["calls", "history", "jobs", "room list", "lab list", "crash write 4 x", "present"]) {
    it(`gets all the words of ${line}, within its width`, async () => {
      const out = await narrowShell();
      await out(`room new ${"r".repeat(30)}; lab assign week5 pointers tables blocks races; open big a`);
      await out(`{ sleep 60; echo this job has a long line; } &`);
      const text = await out(line);
      expect(text.split("\n").filter((line) => line.length > 40 && !/^ *http\S+$/.test(line))).toEqual([]);
      expect(text).toMatch(/exec|long\s+line|r{30}|races|write done|ends\s+that/);
    });
  }

  it("gets a long line of history below its own start", async () => {
    const out = await narrowShell();
    await out("echo one two three four five six seven eight");
    expect(await out("history 2")).toBe(
      "2  echo one two three four five six\n   seven eight\n3  history 2\n",
    );
  });
});
