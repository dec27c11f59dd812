// Commands on whole files, by name.

import { NoSuchFile, SystemError } from "../../fs/errors.ts";
import { fileName } from "../../fs/names.ts";
import { isDevice } from "../../kernel/channels.ts";
import type { Stat } from "../../kernel/file_calls.ts";
import { quote, table } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { type Command, command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { withoutDirectory, writeTo } from "../io.ts";
import { BYTES_PER_LISTED_FILE } from "../limits.ts";
import { byName, inodeTable, longListing, MARK_EXPLAINED, shortListing } from "../listings.ts";
import { file, flag, ignored, many, optional, source, word } from "../params.ts";
import { orComplain, sources } from "../sources.ts";

/** The file with this name, or all the files if the name is the directory's. */
async function filesCalled(name: string, { sys }: Invocation): Promise<Stat[]> {
  if (name !== "/") {
    const stat = await sys.stat(withoutDirectory(name));
    if (stat !== -1 || name !== ".") return [sys.must(stat)];
  }
  return sys.must(await sys.list()).sort(byName);
}

async function existingNames(invocation: Invocation): Promise<Set<string>> {
  const files = invocation.sys.must(await invocation.sys.list());
  invocation.reserve().resize(files.length * BYTES_PER_LISTED_FILE);
  return new Set(files.map(({ name }) => name));
}

export const FILE_COMMANDS: Command[] = [
  command({
    name: "ls",
    summary: "list the files",
    inHelp: ["Look at files", "ls -l"],
    params: {
      long: flag("-l", "with inode, length, blocks and file-table entries"),
      numbered: flag("-i", "with inode numbers"),
      ...ignored("-a", "-A", "-h", "-1", "-F", "-R", "--color", "--color=auto"),
      names: many({ ...word("NAME"), complete: file().complete }, 0),
    },
    async run({ long, numbered, names }, invocation) {
      const memory = invocation.reserve();
      const files: Stat[] = [];
      for (const name of new Set(names.length > 0 ? names : ["/"])) {
        const find = () => filesCalled(name, invocation);
        files.push(...await (names.length > 1 ? orComplain(find, invocation) : find()) ?? []);
        memory.resize(files.length * BYTES_PER_LISTED_FILE);
      }
      if (!long) return numbered ? table(files.map(({ inode, name }) => [inode, name])) : shortListing(files);
      if (files.some(({ name }) => invocation.view.doubtAbout(name))) {
        invocation.remark(`${MARK_EXPLAINED}; stat NAME says how`);
      }
      return longListing(files, invocation);
    },
  }),
  command({
    name: "cat",
    summary: "print files",
    inHelp: ["Look at files", "cat NAME"],
    params: { names: many(source(), 0) },
    async *run({ names }, invocation) {
      for await (const { bytes } of sources(names, invocation)) yield* bytes;
    },
  }),
  command({
    name: "cp",
    summary: "copy a file, if there is room for all of it",
    params: { ...ignored("-f", "-r", "-R", "-p", "-a"), from: source("FROM"), to: source("TO") },
    async run({ from, to }, invocation) {
      if (from === to) throw new SystemError("EINVAL", `${quote(from)} is both the source and the target`);
      const bytes = await invocation.readFile(from);
      if (!isDevice(to)) invocation.view.requireRoom(fileName(to), bytes.length);
      await writeTo(invocation.frame, await invocation.open(to, "w"), bytes);
    },
  }),
  command({
    name: "mv",
    summary: "rename a file",
    details: "The file may be open. A file that it replaces may not, unless the rules are linux.",
    params: { ...ignored("-f"), from: file("FROM"), to: file("TO") },
    run: async ({ from, to }, { sys }) => void sys.must(await sys.rename(from, to)),
  }),
  command({
    name: "rm",
    summary: "delete files",
    params: {
      force: flag("-f", "pass over names that no file has"),
      ...ignored("-r", "-R"),
      names: many(file()),
    },
    async run({ force, names }, invocation) {
      const { sys, view, shell } = invocation;
      view.requireWriter();
      if (names.length === 1 && !force) return void sys.must(await sys.delete(names[0]));
      // A slip in one name stops them all. A file that is in use stops only itself.
      if (!force) {
        const existing = await existingNames(invocation);
        const missing = names.find((name) => !existing.has(name));
        if (missing) throw new NoSuchFile(missing);
      }
      for (const name of new Set(names)) {
        if (await sys.delete(name) < 0 && sys.error!.code !== "ENOENT") await invocation.complain(sys.error!);
        await shell.pace();
      }
    },
  }),
  command({
    name: "touch",
    summary: "create files that do not exist yet",
    params: { names: many(file()) },
    async run({ names }, invocation) {
      const { sys, view, shell } = invocation;
      view.requireWriter();
      const existing = await existingNames(invocation);
      for (const name of new Set(names)) {
        if (!existing.has(name)) {
          const fd = sys.must(await sys.forShell({ call: "open", name, mode: "a" }));
          await sys.forShell({ call: "close", fd });
        }
        await shell.pace();
      }
    },
  }),
  command({
    name: "stat",
    summary: "show files' inodes",
    inHelp: ["See the tables and blocks", "stat NAME"],
    params: { names: many(file()) },
    async *run({ names }, invocation) {
      const { sys, view, columns } = invocation;
      for (const name of names) {
        const describe = async () => {
          const [stat, doubt] = [sys.must(await sys.stat(name)), view.doubtAbout(name)];
          return inodeTable(stat, invocation) + (doubt ? paragraph(doubt, { columns, lead: "* " }) : "");
        };
        yield await (names.length > 1 ? orComplain(describe, invocation) : describe()) ?? "";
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
