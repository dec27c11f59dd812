// The tour.

import type { Feature } from "../../room/feature.ts";
import { tour as command } from "./command.ts";

export const tour: Feature = { commands: () => ({ Terminal: [command] }) };
