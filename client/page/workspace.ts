// The threads of this page: one connection for each terminal.

import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { type Credentials, credentialsIn, type Person, type Welcome } from "../../core/protocol.ts";
import { Connection, type ConnectionOptions } from "../connection.ts";
import { local } from "../storage.ts";
import { focusTerminal } from "../terminal/terminal_pane.tsx";
import { keepKey, keptKey, leaveResumeTokens, ROOM_URL, takeResumeTokens } from "./credentials.ts";
import { requestLink, runAlone } from "./requests.ts";

const NAME = "threados.name";

export const MAX_PANES = 6;

export interface Pane {
  id: number;
  connection: Connection;
}

export class Workspace {
  readonly panes: Signal<Pane[]> = signal([]);
  readonly presence: Signal<{ people: Person[]; count: number }> = signal({ people: [], count: 0 });
  /** The connection that was last typed in. */
  readonly focused: Signal<Connection | undefined> = signal();

  /** The connection that speaks for the page: the first one that is online. */
  readonly carrier: ReadonlySignal<Connection | undefined> = computed(() =>
    this.#connections().find(({ state }) => state.value === "online")
  );

  /** The room and the role, which stay known while the page is offline. */
  readonly welcome: ReadonlySignal<Welcome | undefined> = computed(() =>
    (this.carrier.value ?? this.#connections()[0])?.welcome.value
  );

  readonly ownTids: ReadonlySignal<number[]> = computed(() =>
    this.#connections().flatMap(({ isOver, welcome }) => isOver ? [] : welcome.value?.tid ?? [])
  );

  /** Why the server lets no thread of this page in. */
  readonly refusal: ReadonlySignal<string | undefined> = computed(() => {
    const connections = this.#connections();
    return connections.every(({ state }) => state.value === "refused")
      ? connections[0]?.reason.value
      : undefined;
  });

  #key = keptKey();
  #lastPane = 0;

  /** A reload gets its threads back, unless its link asks for another thread. */
  constructor(link: Credentials) {
    const tokens = takeResumeTokens();
    if (tokens.length === 0 || link.parent || (link.key && link.key !== this.#key)) this.enter(link);
    else for (const resume of tokens) this.#add({ resume });
    focusTerminal(this.panes.value[0].connection);
  }

  /** Follows a link: a new key starts the page afresh, and a fork link adds a child. */
  enter({ key, parent }: Credentials): void {
    if (this.refusal.value !== undefined || (key && key !== this.#key)) {
      for (const pane of this.panes.value) this.close(pane);
    }
    this.#key = key ?? this.#key;
    if (parent || this.panes.value.length === 0) this.#add({ parent });
  }

  newThread(): void {
    this.#add({});
  }

  async fork(): Promise<void> {
    const focused = this.focused.value;
    const parent = focused?.state.value === "online" ? focused : this.carrier.value;
    this.#add({ parent: await forkToken(parent), name: chosen(parent?.context.value.name) });
  }

  close(pane: Pane): void {
    this.panes.value = this.panes.value.filter((other) => other !== pane);
    pane.connection.close();
    const last = this.panes.value.at(-1);
    if (last) focusTerminal(last.connection);
  }

  /** Runs a command out of sight, since its output may hold keys. */
  async runUnseen(line: string): Promise<string> {
    const parent = this.#key ? undefined : await forkToken(this.carrier.value);
    return runAlone(this.#connect({ parent }), line);
  }

  /** The page is going away, perhaps to come straight back. */
  leave(): void {
    leaveResumeTokens(this.#connections().flatMap(({ resume }) => resume ?? []));
    for (const connection of this.#connections()) connection.leave();
  }

  #connections(): Connection[] {
    return this.panes.value.map(({ connection }) => connection);
  }

  #connect(options: ConnectionOptions): Connection {
    const url = new URL("ws", ROOM_URL);
    url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
    return new Connection(url, { key: this.#key, name: local.get(NAME), ...options });
  }

  #add(options: ConnectionOptions): void {
    const connection = this.#connect(options);
    let name: string | undefined;
    connection.listen((message) => {
      if (message.type === "presence") this.presence.value = message;
      if (message.type === "welcome") name = message.name;
      // Only a key that the server took is kept, so that a bad link does not replace a good one.
      if ((message.type === "welcome" || message.type === "credentials") && connection.key) {
        keepKey(this.#key = connection.key);
      }
      if (message.type === "output" && message.context && message.context.name !== name) {
        name = message.context.name;
        if (connection === this.#connections()[0] && chosen(name)) local.set(NAME, name);
      }
    });
    const pane = { id: ++this.#lastPane, connection };
    this.panes.value = [...this.panes.value, pane];
    connection.state.subscribe(() => {
      const panes = this.panes.value;
      if (connection.hasExited && panes.length > 1 && panes.includes(pane)) this.close(pane);
    });
    focusTerminal(connection);
  }
}

/** The name, unless the server made it up. */
function chosen(name = ""): string | undefined {
  return /^guest-\d+$/.test(name) ? undefined : name;
}

async function forkToken(parent: Connection | undefined): Promise<string | undefined> {
  return credentialsIn(new URL(await requestLink(parent, "fork")).hash).parent;
}
