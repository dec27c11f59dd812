// The room's past, in the shell.

import type { Feature } from "../../room/feature.ts";
import { at, calls } from "./commands.ts";

export const past: Feature = { commands: () => ({ "The past": [calls, at] }) };
