// Lays out the program in a folder that needs no checkout, cache or network: the server in one file, the
// built page, and the licences of the libraries inside them.

import * as fs from "node:fs";
import { basename, join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { buildClient } from "../../client/build.ts";
import { FONT_FOLDER, licencesOf } from "../../client/licences.ts";
import { bundle, ROOT } from "./tools.ts";

/** As deep as server/http/client_files.ts, so that its relative path to the page holds here too. */
export const PROGRAM = "server/bin/threados.js";

/** `run`, and the permissions. The `threados` task is their one place. */
const [, TASK] = manifest.tasks.threados.match(/deno (run .*) server\/main\.ts$/)!;
export const TASK_ARGS: string[] = TASK.split(" ");

/** The packaged program takes no configuration from the user's folder. */
export const DENO_ARGS: string[] = [...TASK_ARGS, "--no-config", "--no-lock", "--no-npm"];

const DRIVER = "server/java/driver";

export async function layOutProgram(folder: string): Promise<void> {
  const filter = (path: string) => !basename(path).startsWith(".");
  fs.cpSync(await buildClient(), join(folder, "client/dist"), { recursive: true, filter });
  fs.cpSync(join(ROOT, DRIVER), join(folder, DRIVER), { recursive: true });
  await bundle("server/main.ts", join(folder, PROGRAM));
  fs.writeFileSync(
    join(folder, "THIRD_PARTY_LICENSES.txt"),
    await licencesOf(["server/main.ts", "client/playground/main.tsx", "client/main.tsx"], [FONT_FOLDER]),
  );
}
