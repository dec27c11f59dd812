// The room's features, put together.

import * as listed from "./features/list.ts";
import { FeatureSet } from "./room/feature.ts";
import type { CommandTable } from "./shell/command_table.ts";

export const FEATURES: FeatureSet = new FeatureSet(Object.values(listed));
export const COMMANDS: CommandTable = FEATURES.commands;
