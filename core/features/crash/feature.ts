// The crash lab.

import type { Feature } from "../../room/feature.ts";
import { crash as command } from "./command.ts";

export const crash: Feature = { commands: () => ({ Disk: [command] }) };
