// Stops a Deno that is too old, before it can fail in a way that explains nothing. The tasks run this
// file first, and main.ts imports it first. It imports nothing, so that an old Deno can load it.

/** The first with `FsFile.tryLock`. */
const OLDEST = { major: 2, minor: 7 };

const [major, minor] = Deno.version.deno.split(".").map(Number);

if (major < OLDEST.major || (major === OLDEST.major && minor < OLDEST.minor)) {
  console.error(
    `threados: this is Deno ${Deno.version.deno}, and ThreadOS needs ${OLDEST.major}.${OLDEST.minor} or later. ` +
      "Run deno upgrade, or write npx -y deno@2.9.6 in place of deno, as in: npx -y deno@2.9.6 task start",
  );
  Deno.exit(1);
}
