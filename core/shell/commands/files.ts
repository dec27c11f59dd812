// Commands on whole files, by name.

import { SystemError } from "../../fs/errors.ts";
import { blocksTaken, DIRECT_POINTERS, NO_BLOCK } from "../../fs/inode.ts";
import type { Stat } from "../../kernel/file_calls.ts";
import { STDERR } from "../../kernel/terminal.ts";
import { paragraph } from "../../prose.ts";
import { plural, quote, ranges, table } from "../../text.ts";
import { type Command, command } from "../command.ts";
import { Status } from "../errors.ts";
import { file, flag, many, optional, word } from "../params.ts";

export function listing(files: readonly Stat[], { long }: { long: boolean }): string {
  if (!long) return files.map(({ name }) => `${name}\n`).join("");
  const rows = files.map((
    file,
  ) => [file.inode, file.length, blocksTaken(file.length), file.count, file.name]);
  return rows.length > 0 ? table([["INODE", "BYTES", "BLOCKS", "OPEN", "NAME"], ...rows]) : "";
}

export function byName(a: Stat, b: Stat): number {
  return a.name < b.name ? -1 : 1;
}

export const FILE_COMMANDS: Command[] = [
  command({
    name: "ls",
    summary: "list the files",
    params: {
      long: flag("-l", "with inode, length, blocks and file-table entries"),
      names: many({ ...word("NAME"), complete: file().complete }, 0),
    },
    run({ long, names }, { sys }) {
      const named = [...new Set(names.length > 0 ? names : ["/"])];
      const files = named.flatMap((name) =>
        name === "/" ? sys.must(sys.list()).sort(byName) : sys.must(sys.stat(name))
      );
      return listing(files, { long });
    },
  }),
  command({
    name: "cat",
    summary: "print files",
    params: { names: many(file(), 0) },
    async *run({ names }, invocation) {
      if (names.length === 0) yield* invocation.input();
      for (const name of names) yield await invocation.readFile(name);
    },
  }),
  command({
    name: "cp",
    summary: "copy a file, whole or not at all",
    params: { from: file("FROM"), to: file("TO") },
    async run({ from, to }, invocation) {
      const { sys } = invocation;
      if (from === to) throw new SystemError("EINVAL", `${quote(from)} is both the source and the target`);
      sys.must(await sys.put(to, await invocation.readFile(from)));
    },
  }),
  command({
    name: "mv",
    summary: "rename a file",
    details: "The file may be open. A file that it replaces may not.",
    params: { from: file("FROM"), to: file("TO") },
    run: ({ from, to }, { sys }) => void sys.must(sys.rename(from, to)),
  }),
  command({
    name: "rm",
    summary: "delete files",
    params: { force: flag("-f", "pass over names that no file has"), names: many(file()) },
    async run({ force, names }, invocation) {
      const { sys, view, shell } = invocation;
      view.requireWriter();
      // A slip in one name stops them all. A file that is in use stops only itself.
      if (!force) names.forEach((name) => view.requireFile(name));
      for (const name of new Set(names)) {
        if (sys.delete(name) < 0 && sys.error!.code !== "ENOENT") {
          shell.print(STDERR, `rm: ${sys.error!.message} (${sys.error!.code})\n`);
          invocation.status = Status.failed;
        }
        await shell.pace();
      }
    },
  }),
  command({
    name: "touch",
    summary: "create files that do not exist yet",
    params: { names: many(file()) },
    async run({ names }, { sys, view, shell }) {
      view.requireWriter();
      for (const name of names) {
        if (!view.hasFile(name)) sys.must(await sys.put(name, "", { append: true }));
        await shell.pace();
      }
    },
  }),
  command({
    name: "stat",
    summary: "show files' inodes",
    params: { names: many(file()) },
    async *run({ names }, { sys, view, columns }) {
      if (!view.health.writable) {
        yield paragraph(
          "The disk is damaged. This is what a repair would give; dump inode N shows what is stored.",
          { columns },
        );
      }
      for (const name of names) {
        const { inode, length, count, flag, direct, indirect } = sys.must(sys.stat(name));
        const indexed = ranges(view.blocksOf(name).slice(DIRECT_POINTERS));
        yield table([
          ["name", name],
          ["inode", `${inode}`],
          ["length", `${length} (${plural(blocksTaken(length), "block")})`],
          ["count", `${count}`],
          ["flag", `${flag}`],
          ["direct", direct.join(" ")],
          ["indirect", indirect === NO_BLOCK ? `${indirect}` : `${indirect}, which lists ${indexed}`],
        ]);
      }
    },
  }),
  command({
    name: "upload",
    summary: "copy files from your computer to the disk",
    params: {},
    run(_, invocation) {
      invocation.view.requireWriter();
      invocation.act({ kind: "upload" });
    },
  }),
  command({
    name: "download",
    summary: "save a file on your computer",
    details: "Without NAME, the operator gets the whole disk, as an image that the Java ThreadOS boots.",
    params: { name: optional(file()) },
    run({ name }, invocation) {
      if (name === undefined) invocation.view.requireOperator("download the disk; name a file");
      else invocation.view.requireFile(name);
      invocation.act({ kind: "download", file: name });
    },
  }),
];
