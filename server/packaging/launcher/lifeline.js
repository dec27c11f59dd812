// Runs in Deno before the program. SIGKILL cannot be passed on, so the program watches for its launcher's
// death and then dies as suddenly, rather than live on with the disk's lock and the port.

const launcher = Number(new URL(import.meta.url).searchParams.get("launcher"));

Deno.unrefTimer(setInterval(() => Deno.ppid === launcher || Deno.exit(1), 100));
