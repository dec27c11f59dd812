// The `threados` program.

import "./require_deno.ts";
import { runCli } from "./cli/mod.ts";

Deno.exit(await runCli(Deno.args));
