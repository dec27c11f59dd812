// The seam between a room and its features. A feature declares all that it brings, and the room knows none by name.

import * as z from "zod/mini";
import { Services } from "../base/services.ts";
import type { ProtocolClient } from "../protocol/client.ts";
import { ClientMessage, type FrameSchema, typeOf } from "../protocol/frames.ts";
import type { Command, Subcommand } from "../shell/command.ts";
import { CommandTable } from "../shell/command_table.ts";
import { HELP_TOPICS, type HelpTopic, SHELL_COMMANDS } from "../shell/commands/mod.ts";
import { PEOPLE_COMMANDS, ROOM_COMMANDS } from "./commands.ts";
import { type Equipment, type FrameHandler, type Participant, Room, type RoomOptions } from "./room.ts";
import type { Route } from "./routes/exchange.ts";
import { ROUTES } from "./routes/local.ts";
import { TIMELINE_ROUTES } from "./routes/timelines.ts";
import { TRANSFER_ROUTES } from "./routes/transfers.ts";
import { SNAPSHOT_COMMANDS } from "./snapshot_commands.ts";

export interface Feature {
  /** For other features. They are there before any room is. */
  provide?(services: Services): void;
  /** By their topic in `help`. */
  commands?(services: Services): Partial<Record<HelpTopic, Command[]>>;
  /** Those of `threados` that need nothing of the host. */
  subcommands?(commands: CommandTable): Subcommand[];
  /** What clients may send. These skip the queue. */
  frames?: IncomingFrame[];
  routes?: Route[];
  /** Sets itself up in a room that is being opened. */
  open?(room: Room): void;
  /** Shows its frames in a terminal that has no page around it. */
  attend?(client: ProtocolClient, terminal: PlainTerminal): void;
  /** The types of the frames that `attend` prints. */
  prints?: string[];
}

export interface PlainTerminal {
  print(text: string): void;
  complain(text: string): void;
}

interface IncomingFrame {
  schema: FrameSchema;
  handle: FrameHandler;
}

export function onFrame<Schema extends FrameSchema>(
  schema: Schema,
  handle: (message: z.infer<Schema>, from: Participant) => void,
): IncomingFrame {
  return { schema, handle: handle as FrameHandler };
}

/** All that some features add up to, with what every room has. */
export class FeatureSet implements Equipment {
  readonly services: Services = new Services();
  readonly commands: CommandTable;
  readonly handlers: ReadonlyMap<string, FrameHandler>;
  readonly routes: Route[];
  /** Any frame that a client may send. */
  readonly frame: z.ZodMiniType<ClientMessage>;

  constructor(readonly all: Feature[]) {
    for (const feature of all) feature.provide?.(this.services);
    const sources = [
      SHELL_COMMANDS,
      { Threads: PEOPLE_COMMANDS, Disk: SNAPSHOT_COMMANDS, Room: ROOM_COMMANDS },
      ...all.map((feature) => feature.commands?.(this.services)),
    ] as (Partial<Record<HelpTopic, Command[]>> | undefined)[];
    const topics = HELP_TOPICS.map((topic) =>
      [topic, sources.flatMap((source) => source?.[topic] ?? [])] as const
    );
    this.commands = new CommandTable(
      Object.fromEntries(topics.filter(([, commands]) => commands.length > 0)),
    );
    const frames = all.flatMap(({ frames = [] }) => frames);
    this.handlers = new Map(frames.map(({ schema, handle }) => [typeOf(schema), handle]));
    const schemas = frames.map(({ schema }) => schema);
    this.frame = z.discriminatedUnion("type", [
      ...ClientMessage.def.options,
      ...schemas,
    ]) as typeof this.frame;
    this.routes = [...TRANSFER_ROUTES, ...TIMELINE_ROUTES, ...all.flatMap(({ routes = [] }) => routes)];
    this.services.provide(ROUTES, this.routes);
  }

  openRoom(name: string, options: RoomOptions): Room {
    const room = new Room(name, this, options);
    for (const feature of this.all) feature.open?.(room);
    return room;
  }
}
