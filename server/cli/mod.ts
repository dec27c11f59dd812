// Picks the subcommand, and turns its failure into one line and an exit status.

import manifest from "../../deno.json" with { type: "json" };
import { SystemError } from "../../core/fs/errors.ts";
import { didYouMean, UsageError } from "../../core/shell/errors.ts";
import { flagSpellings } from "../../core/text/lookalikes.ts";
import { escapeText, quote, table } from "../../core/text/mod.ts";
import { explain, isHostError } from "../failures.ts";
import { describeBug } from "../log.ts";
import { fsck } from "./fsck.ts";
import { IMAGE_TOOLS } from "./image_tools.ts";
import { quiz } from "./quiz.ts";
import { race } from "./race.ts";
import { record } from "./record.ts";
import { serve } from "./serve.ts";
import { shell } from "./shell.ts";
import { helpOf, print, readArguments, type Subcommand } from "./subcommand.ts";

const SUBCOMMANDS: Subcommand[] = [serve, shell, fsck, race, quiz, record, ...IMAGE_TOOLS];

/** Returns the exit status. */
export async function runCli(argv: string[]): Promise<number> {
  const [name = "--help", ...args] = argv[0] === "help" ? [...argv.slice(1), "--help"] : argv;
  const subcommand = SUBCOMMANDS.find((subcommand) => subcommand.name === name);
  const words = [name, ...args.includes("--") ? args.slice(0, args.indexOf("--")) : args]
    .flatMap(flagSpellings);
  try {
    if (words.includes("--version")) print(`threados ${manifest.version}\n`);
    else if (words.includes("--help") || words.includes("-h")) {
      print(subcommand ? helpOf(subcommand) : overview());
    } else if (subcommand) return await subcommand.run(readArguments(subcommand, args)) ?? 0;
    else {
      const hint = didYouMean(name, SUBCOMMANDS.map(({ name }) => name)) || "; see threados --help";
      throw new UsageError(`there is no subcommand ${quote(name)}${hint}`);
    }
    return 0;
  } catch (error) {
    print(`threados: ${escapeText(describeFailure(error))}\n`, Deno.stderr);
    return subcommand?.failureStatus ?? (error instanceof UsageError ? error.status : 1);
  }
}

function describeFailure(error: unknown): string {
  if (error instanceof UsageError || error instanceof SystemError) return error.message;
  if (isHostError(error)) return explain(error);
  return describeBug(error);
}

function overview(): string {
  const rows = SUBCOMMANDS
    .map(({ name, operands, summary }) => [`  ${[name, ...operands].join(" ")}`, summary]);
  return `threados SUBCOMMAND: a Unix-like file system that you can watch\n\n${table(rows)}\n` +
    "threados SUBCOMMAND --help lists its flags. threados --version prints the version.\n";
}
