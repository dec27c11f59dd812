// What someone who runs `threados serve` as a service meets: health, logs and failures at the start.

import { afterEach, beforeEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { itOnUnix } from "../support/platform.ts";
import { Process, serveCommand } from "./processes.ts";

/** Root may write anywhere, unless it gives that right up. */
const AS_ORDINARY_USER = Deno.uid() === 0
  ? ["setpriv", "--inh-caps=-dac_override", "--bounding-set=-dac_override"]
  : [];

describe("a server process", () => {
  let dir, server;
  beforeEach(async () => void (dir = await Deno.makeTempDir({ prefix: "threados-" })));
  afterEach(async () => {
    await server.stop();
    await Deno.remove(dir, { recursive: true });
  });

  itOnUnix("answers /healthz without a key, and logs dated lines without one", async () => {
    const flags = ["--port", 0, "--disk", join(dir, "DISK"), "--public-url", "https://example.edu/threados"];
    server = new Process(serveCommand(flags));
    const [, port] = await server.said(/port (\d+),/);
    const response = await fetch(`http://127.0.0.1:${port}/healthz`);
    expect(response.status).toBe(200);
    expect(await response.text()).toBe("ok\n");

    expect(await server.stop()).toBe(0);
    const logs = server.output.trimEnd().split("\n").filter((line) => !/^\w+ link: /.test(line));
    expect(logs.at(-1)).toMatch(/stopped; the disk is written$/);
    for (const line of logs) expect(line).toMatch(/^\d{4}-\d\d-\d\dT[\d:.]+Z [^#]+$/);
  });

  it("says that its port is in use", async () => {
    const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const { port } = listener.addr;
    server = new Process(serveCommand(["--port", port, "--disk", join(dir, "DISK")]));
    expect(await server.status.finally(() => listener.close())).toBe(1);
    expect(server.output).toBe(
      `threados: cannot listen on 127.0.0.1 port ${port}: the port is in use; choose another with --port\n`,
    );
  });

  for (const flags of [[], ["--shared"]]) {
    itOnUnix(`names a folder that cannot be written, when ${flags[0] ?? "alone"}`, async () => {
      await Deno.chmod(dir, 0o555);
      const command = serveCommand(["--port", 0, "--disk", join(dir, "DISK"), ...flags]);
      server = new Process([...AS_ORDINARY_USER, ...command]);
      const [line] = await server.said(/^.*\n/);
      expect(line).toContain(`threados: cannot use the folder ${dir}: Permission denied`);
      expect(line).toContain("choose a folder that can be written, with --disk");
      expect(await server.status).toBe(1);
    });
  }
});
