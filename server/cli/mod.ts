// Picks the subcommand, and turns its failure into one line and an exit status.

import manifest from "../../deno.json" with { type: "json" };
import { FEATURES } from "../../core/features.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { describeBug } from "../../core/room/log.ts";
import { helpOf, operandsOf, parseArguments, type Subcommand, usage } from "../../core/shell/command.ts";
import { didYouMean, UsageError } from "../../core/shell/errors.ts";
import { flagSpellings } from "../../core/text/lookalikes.ts";
import { quote, table } from "../../core/text/mod.ts";
import { explain, isHostError } from "../failures.ts";
import { check } from "./check.ts";
import { fsck } from "./fsck.ts";
import { IMAGE_TOOLS } from "./image_tools.ts";
import { playground, record } from "./lessons.ts";
import { print, warn } from "./print.ts";
import { race } from "./race.ts";
import { serve } from "./serve.ts";
import { shell } from "./shell.ts";

const OF_FEATURES = FEATURES.all.flatMap(({ subcommands }) => subcommands?.(FEATURES.commands) ?? []);
const SUBCOMMANDS: Subcommand[] = [
  serve,
  shell,
  check,
  fsck,
  race,
  ...OF_FEATURES,
  record,
  playground,
  ...IMAGE_TOOLS,
];

/** Returns the exit status. */
export async function runCli(argv: string[]): Promise<number> {
  const [name = "--help", ...args] = argv[0] === "help" ? [...argv.slice(1), "--help"] : argv;
  // Only `check` starts processes. A right that is given up cannot be had back.
  if (name !== check.name) Deno.permissions.revokeSync({ name: "run" });
  try {
    const result = await run(name, args);
    if (typeof result === "string") print(result);
    return typeof result === "number" ? result : 0;
  } catch (error) {
    warn(describeFailure(error));
    return named(name)?.failureStatus ?? (error instanceof UsageError ? error.status : 1);
  }
}

function named(name: string): Subcommand | undefined {
  const found = SUBCOMMANDS.find((subcommand) => subcommand.name === name);
  return found && { ...found, name: `threados ${name}` };
}

async function run(name: string, args: string[]): ReturnType<Subcommand["run"]> {
  const subcommand = named(name);
  const words = [name, ...args.includes("--") ? args.slice(0, args.indexOf("--")) : args]
    .flatMap(flagSpellings);
  if (words.includes("--version")) return `threados ${manifest.version}\n`;
  if (words.includes("--help") || words.includes("-h")) return subcommand ? helpOf(subcommand) : overview();
  if (!subcommand) {
    const hint = didYouMean(name, SUBCOMMANDS.map(({ name }) => name)) || "; see threados --help";
    throw new UsageError(`there is no subcommand ${quote(name)}${hint}`);
  }
  return await subcommand.run(parseArguments(subcommand, args.map((text) => ({ text, quoted: false }))));
}

function describeFailure(error: unknown): string {
  if (error instanceof UsageError || error instanceof SystemError) return error.message;
  if (isHostError(error)) return explain(error);
  return describeBug(error);
}

function overview(): string {
  const rows = SUBCOMMANDS.map((each) => [`  ${usage(each, operandsOf(each))}`, each.summary]);
  return `threados SUBCOMMAND: a Unix-like file system that you can watch\n\n${table(rows)}\n` +
    "threados SUBCOMMAND --help lists its flags. threados --version prints the version.\n";
}
