// Files and disk images, up and down, and new rooms.

import { inTurns } from "../../base/work.ts";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { SystemError } from "../../fs/errors.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { fileName } from "../../fs/names.ts";
import { examining, MAX_IMAGE_SIZE } from "../../fsck/mod.ts";
import { quote } from "../../text/mod.ts";
import { createRoom } from "../links.ts";
import type { Account } from "../pacing/pacer.ts";
import { Serial } from "../serial.ts";
import type { Answer, Exchange, Route } from "./exchange.ts";
import { entityTag, requireExpected } from "./preconditions.ts";

/** About the most that fsck's notes on a small image take. */
const BYTES_OF_CHECK = 8 * 1024 * 1024;

/** A user's images are checked one after the other, so that only one check holds memory. */
const checks = new WeakMap<Account, Serial>();

export const TRANSFER_ROUTES: Route[] = [
  { method: "GET", path: "file", answer: download },
  { method: "PUT", path: "file", answer: upload },
  { method: "GET", path: "disk", answer: downloadDisk },
  { method: "PUT", path: "disk", answer: uploadDisk },
  {
    method: "GET",
    path: "rules",
    answer: ({ sender }) => ({ json: { rules: sender.room.kernel.rules.ruleSet } }),
  },
  { method: "PUT", path: "rooms", answer: newRoom },
];

/** It only looks at the disk, as the inspector does, and so is no call. */
function download({ sender: { room: { kernel }, role }, request: { query } }: Exchange): Answer | undefined {
  const name = fileName(query.name ?? "");
  // A new file is nothing wrong to an editor, but a browser logs each 404 as an error.
  if (query.optional === "1" && !kernel.fs.find(name)) return undefined;
  const inode = kernel.fs.lookUp(name);
  const hasWriter = [...kernel.fs.fileTable.entriesOn(inode)].some(({ mode }) => mode !== "r");
  if (hasWriter && kernel.sharing === "exclusive" && role !== "viewer") throw busy(name);
  const bytes = kernel.fs.readAll(inode);
  return { name, bytes, tag: entityTag(bytes) };
}

async function upload(exchange: Exchange): Promise<Answer> {
  const { request } = exchange;
  const name = fileName(request.query.name ?? "");
  exchange.sender.room.kernel.requireWriter(exchange.sender);
  const bytes = await exchange.receive({ most: MAX_FILE_SIZE, of: "a file" });
  await exchange.takeTurnToWrite();

  // Nothing may wait between here and the end of `put`, or another write could come after the checks.
  const { room, room: { kernel: { fs, openQueue } } } = exchange.sender;
  requireExpected(request, { fs, name });
  const mayReplace = request.query.replace === "1" || request.header("if-match") !== undefined;
  if (!mayReplace && fs.find(name)) throw new SystemError("EEXIST", `there is already a file ${quote(name)}`);
  const sys = exchange.enterKernel();
  if (openQueue.mustWait({ thread: sys.tcb, name, mode: "w" })) throw busy(name);
  const size = sys.must(await room.behindTerminal(() => sys.put(name, bytes)));
  return { json: { name, size }, tag: entityTag(bytes) };
}

function downloadDisk(exchange: Exchange): Answer {
  exchange.requireOperator("download the disk");
  return { name: "DISK", bytes: exchange.sender.room.kernel.exportImage() };
}

async function uploadDisk(exchange: Exchange): Promise<Answer> {
  const { room, admission, account } = exchange.sender;
  room.kernel.requireDiskWriter(exchange.sender, "replace the disk");
  // Anyone can be the operator of a new room, and a large disk takes much memory.
  const most = admission === "server key"
    ? MAX_IMAGE_SIZE
    : Math.max(room.server?.blocks ?? 0, DEFAULT_BLOCKS) * BLOCK_SIZE;
  const image = await exchange.receive({ most, of: "a disk image here" });
  if (!checks.has(account)) checks.set(account, new Serial());
  return { json: { verdict: await checks.get(account)!.run(() => load(exchange, image)) } };
}

async function newRoom({ sender: { room, session }, request }: Exchange): Promise<Answer> {
  if (!session) throw new SystemError("EINVAL", "this needs the resume token of a thread");
  return { json: await createRoom(request.query.name ?? "", { room, session }) };
}

/** Checks the image in turns, loads it, and returns fsck's verdict. */
async function load(exchange: Exchange, image: Uint8Array): Promise<string> {
  const memory = exchange.sender.account.memory.reserve();
  memory.resize(BYTES_OF_CHECK + image.length);
  try {
    await exchange.takeTurn();
    const examination = await inTurns(examining(image), () => exchange.takeTurn());
    await exchange.takeTurnToWrite();
    const sys = exchange.enterKernel();
    sys.must(exchange.sender.room.behindTerminal(() => sys.load(image, { examination })));
    return examination.report.verdict;
  } finally {
    memory.resize(0);
  }
}

/** A transfer does not queue under exclusive sharing, since nobody could see it wait or cancel it. */
function busy(name: string): SystemError {
  return new SystemError("EBUSY", `${quote(name)} is open, and sharing is exclusive; lsof says who has it`);
}
