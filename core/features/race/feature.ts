// Races.

import type { Feature } from "../../room/feature.ts";
import { race as command } from "./command.ts";

export const race: Feature = { commands: () => ({ Threads: [command] }) };
