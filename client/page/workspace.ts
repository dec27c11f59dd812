// The threads that this page has in one room: one connection for each terminal.

import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { ZodMiniType } from "zod/mini";
import { isMadeUp } from "../../core/inspect/views.ts";
import { outranks } from "../../core/kernel/rules.ts";
import { ProtocolClient, type ProtocolClientOptions } from "../../core/protocol/client.ts";
import { credentialsIn, type ServerMessage, type Welcome } from "../../core/protocol/frames.ts";
import type { Transport } from "../../core/protocol/transport.ts";
import { requestLink } from "../connection/requests.ts";
import { focusTerminal, hasUnsentText, typeWhenReady } from "../terminal/terminal_pane.tsx";
import { local } from "../ui/storage.ts";

const NAME = "threados.name";

export const MAX_PANES = 6;

export type WayIn = Pick<ProtocolClientOptions, "name" | "parent" | "resume">;

export interface Pane {
  id: number;
  connection: ProtocolClient;
}

/** Where the page has come from: a server, or a playground's file. */
export interface PageSource {
  /** The address of the playground in which a shared program opens. */
  playground: string;
  /** The page that a recording is made of. */
  player(): Promise<string>;
}

/** A room, as the page reaches it. */
export interface Venue extends Pick<ProtocolClientOptions, "keys"> {
  newTransport(): Transport;
  hello?: ProtocolClientOptions["hello"];
  /** What the browser stores for this room, such as drafts, is stored under this. */
  storageName: string;
  /** It runs in this page, where nobody else can enter. */
  isAlone: boolean;
  source: PageSource;
}

export class Workspace {
  readonly panes: Signal<Pane[]> = signal([]);
  /** The connection that was last typed in. */
  readonly focused: Signal<ProtocolClient | undefined> = signal();

  /** The connection that speaks for the page: of those that are online, the first with the most rights. */
  readonly carrier: ReadonlySignal<ProtocolClient | undefined> = computed(() =>
    this.connections.filter(({ state }) => state.value === "online").reduce<ProtocolClient | undefined>(
      (best, next) => !best || outranks(next.welcome.value!.role, best.welcome.value!.role) ? next : best,
      undefined,
    )
  );

  /** The room and the role, which stay known while the page is offline. */
  readonly welcome: ReadonlySignal<Welcome | undefined> = computed(() =>
    (this.carrier.value ?? this.connections[0])?.welcome.value
  );

  readonly ownTids: ReadonlySignal<number[]> = computed(() =>
    this.connections.flatMap(({ isOver, welcome }) => isOver ? [] : welcome.value?.tid ?? [])
  );

  #lastPane = 0;

  constructor(readonly venue: Venue) {}

  get connections(): ProtocolClient[] {
    return this.panes.value.map(({ connection }) => connection);
  }

  /** Whether closing the page would lose anything. */
  get hasWork(): boolean {
    return this.connections.some(hasWork);
  }

  /** Types a command in a terminal that is free. After a reload, or in a page that is in use, none may be. */
  type(line: string): void {
    const isFree = (connection: ProtocolClient) =>
      !connection.isOver && !connection.busy.peek() && !hasUnsentText(connection);
    if (!this.connections.some(isFree)) this.add({});
    typeWhenReady(this.connections.findLast(isFree)!, line);
  }

  /** Hears what every terminal of the page is told, now and later. */
  listen(listener: (message: ServerMessage, connection: ProtocolClient) => void): void {
    this.#forEach((connection) => connection.listen((message) => listener(message, connection)));
  }

  /** The same for the frames of a feature. */
  on<T>(schema: ZodMiniType<T>, listener: (frame: T, connection: ProtocolClient) => void): void {
    this.#forEach((connection) => connection.on(schema, (frame) => listener(frame, connection)));
  }

  newThread(): Promise<void> | void {
    this.add({});
  }

  async fork(parent: ProtocolClient | undefined = this.focused.value ?? this.carrier.value): Promise<void> {
    if (parent?.state.value !== "online") {
      throw new Error("Cannot fork: the terminal that you last used is not connected. Choose another.");
    }
    const token = credentialsIn((await requestLink(parent, "fork")).split("#")[1]).parent;
    if (this.panes.value.length >= MAX_PANES) {
      throw new Error(`Cannot fork: a page holds ${MAX_PANES} terminals at most.`);
    }
    this.add({ parent: token, name: chosen(parent.context.value.name) });
  }

  /** Makes it the terminal that Fork forks, and gives it the keyboard. */
  select(connection: ProtocolClient): void {
    focusTerminal(this.focused.value = connection);
  }

  close(pane: Pane): void {
    this.panes.value = this.panes.value.filter((other) => other !== pane);
    pane.connection.close();
    const { connections } = this;
    const next = connections.find((other) => other === this.focused.value) ?? connections.at(-1);
    if (next) this.select(next);
  }

  /** Opens a terminal, and gives it the keyboard. */
  add(wayIn: WayIn): void {
    this.select(this.open(wayIn));
  }

  open(wayIn: WayIn): ProtocolClient {
    const { keys, newTransport, hello } = this.venue;
    return this.adopt(
      new ProtocolClient(newTransport(), {
        keys,
        hello: { terminal: true, keyCounts: true, ...hello },
        name: local.get(NAME),
        ...wayIn,
      }),
    );
  }

  /** Gives the connection a terminal. */
  adopt(connection: ProtocolClient): ProtocolClient {
    let { name } = connection.context.peek();
    connection.listen((message) => {
      if (message.type === "welcome") name = message.name;
      if (message.type === "output" && message.context && message.context.name !== name) {
        name = message.context.name;
        if (connection === this.connections[0] && chosen(name)) local.set(NAME, name);
      }
    });
    const pane = { id: ++this.#lastPane, connection };
    this.panes.value = [...this.panes.value, pane];
    this.focused.value ??= connection;
    connection.state.subscribe(() => {
      const panes = this.panes.value;
      if (connection.hasExited && panes.length > 1 && panes.includes(pane)) this.close(pane);
    });
    return connection;
  }

  #forEach(start: (connection: ProtocolClient) => () => void): void {
    effect(() => {
      const stops = this.connections.map(start);
      return () => stops.forEach((stop) => stop());
    });
  }
}

/** Open files, a command that runs, or a line that is not sent yet. */
export function hasWork(connection: ProtocolClient): boolean {
  const { isOver, context, busy } = connection;
  return !isOver && (Boolean(context.value.openFiles) || busy.value || hasUnsentText(connection));
}

/** The name, unless the server made it up. */
function chosen(name = ""): string | undefined {
  return isMadeUp(name) ? undefined : name;
}
