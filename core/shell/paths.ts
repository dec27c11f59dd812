// File names as the shell's commands take them.

/** There is one directory, so `./notes` is `notes`. The kernel itself knows no dot. */
export function withoutDirectory(path: string): string {
  return path.replace(/^\.\/(?=.)/, "");
}

/** The name that `/notes` or `./notes` has in a listing. */
export function listedName(path: string): string {
  return path.replace(/^\.?\//, "");
}
