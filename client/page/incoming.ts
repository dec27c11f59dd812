// Files from the user's computer: an ordinary one is uploaded, and a disk image is explored.

import type { ProtocolClient } from "../../core/protocol/client.ts";
import { plural, quote, some } from "../../core/text/mod.ts";
import { examine, explore, isDisk, unpacked } from "../images/image.ts";
import { BLOCK_SIZE, MAX_FILE_SIZE, MAX_IMAGE_SIZE } from "../inspector/geometry.ts";
import { ask, messageOf, tell } from "../ui/dialogs.tsx";
import { chooseFiles, tooLarge, Transfers } from "./transfers.tsx";

const IMAGE_NAME = /^(disk(\b[^.]*|_[^.]*|\d*)|.*\.(disk|img))(\.gz)?$/is;

const USES = { upload: "Upload as a file", explore: "Explore as an image" };
type FileUse = keyof typeof USES;

export async function receiveChosen(connection: ProtocolClient | undefined): Promise<void> {
  await receive(await chooseFiles({ multiple: true }), connection, useOfChosen);
}

/** Tells of them all together, since a message for each would push the first ones away. Returns the images. */
export async function receive(
  files: File[],
  connection: ProtocolClient | undefined,
  useOf = useOfDropped,
): Promise<File[]> {
  const [uploaded, images, failures]: [File[], File[], string[]] = [[], [], []];
  for (const [i, file] of files.entries()) {
    try {
      const use = await useOf(file);
      const place = files.length > 1 ? ` (${i + 1} of ${files.length})` : "";
      if (use === "upload" && await new Transfers(connection).upload(file, place)) uploaded.push(file);
      if (use !== "explore") continue;
      const { report } = await examine(file);
      images.push(file);
      // It shows no sign of being a disk, so it may have been meant for the room, and the report does not speak of that.
      if (report.findings[0]?.kind === "not-a-disk" && file.size > MAX_FILE_SIZE) throw tooLarge(file);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  if (images.length > 0) await explore(images[0], images).catch((error) => failures.push(messageOf(error)));
  if (images.length > 1) {
    tell(`Opened ${images.length} images. Choose among them at the top of the inspector.`);
  }
  if (uploaded.length > 0) tell(successOf(uploaded));
  if (failures.length > 1) failures.unshift(`${failures.length} files could not be uploaded.`);
  if (failures.length > 0) tell(failures.join("\n"), { isFailure: true });
  return images;
}

function successOf(files: File[]): string {
  const names = some(files.map(({ name }) => quote(name)));
  const size = plural(files.reduce((sum, { size }) => sum + size, 0), "byte");
  return files.length === 1
    ? `Uploaded ${names}, ${size}.`
    : `Uploaded ${plural(files.length, "file")}, ${size}: ${names}.`;
}

async function useOfChosen(file: File): Promise<FileUse | undefined> {
  if (file.size <= MAX_FILE_SIZE || file.size > MAX_IMAGE_SIZE || !await looksLikeImage(file)) {
    return "upload";
  }
  return await ask({
    title: `${quote(file.name)} is too large to upload`,
    body: "It looks like a disk image. You can explore it here, in private.",
    choices: { explore: USES.explore },
  });
}

async function useOfDropped(file: File): Promise<FileUse | undefined> {
  if (!await looksLikeImage(file)) return "upload";
  if (file.size > MAX_FILE_SIZE || (/\.gz$/i.test(file.name) && IMAGE_NAME.test(file.name))) return "explore";
  return await ask({
    title: `Is ${quote(file.name)} a disk image?`,
    body: "An image is explored here, in private. A file goes to the room's disk, where everyone sees it.",
    choices: USES,
  });
}

/** A file that can be uploaded is judged by its first bytes, so that an upload does not have to fetch fsck. */
async function looksLikeImage(file: File): Promise<boolean> {
  if (IMAGE_NAME.test(file.name)) return true;
  if (file.size > MAX_IMAGE_SIZE) return false;
  // Whatever goes wrong here, the upload then says what is wrong with the file.
  return await unpacked(file)
    .then((bytes) => bytes.length > MAX_FILE_SIZE ? isDisk(bytes) : countsItsBlocks(bytes))
    .catch(() => false);
}

function countsItsBlocks({ buffer, length }: Uint8Array): boolean {
  return length >= BLOCK_SIZE && new DataView(buffer).getInt32(0) === length / BLOCK_SIZE;
}
