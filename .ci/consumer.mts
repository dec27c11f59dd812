// A user's program, which .ci/prove_install type-checks and runs against the packaged library.

import { check, Kernel, readFile, type SysLib, Test5 } from "@threados/live";

const kernel = Kernel.boot({ sharing: "exclusive" });
const sys: SysLib = kernel.spawn();
const fd: number = await sys.open("notes", "w");
sys.write(fd, "hello");
sys.close(fd);
const text = new TextDecoder().decode(await readFile(sys, "notes"));

// These fail to type-check if the types have decayed to `any`.
// @ts-expect-error: not a rule for sharing
const _rule: typeof kernel.sharing = "polite";
// @ts-expect-error: not a descriptor
const _fd: Parameters<SysLib["close"]>[0] = "3";

console.log(text, check(kernel.image).verdict, await Test5(Kernel.boot().spawn()));
