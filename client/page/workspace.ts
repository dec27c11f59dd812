// The threads of this page: one connection for each terminal.

import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { ZodMiniType } from "zod/mini";
import { randomId } from "../../core/base/ids.ts";
import { Signal as Emitter } from "../../core/base/signal.ts";
import { isMadeUp } from "../../core/inspect/views.ts";
import { outranks } from "../../core/kernel/rules.ts";
import { ProtocolClient, type ProtocolClientOptions } from "../../core/protocol/client.ts";
import { credentialsIn, type Person, type ServerMessage, type Welcome } from "../../core/protocol/frames.ts";
import type { Transport } from "../../core/protocol/transport.ts";
import { type Link, ROOM_NAME, ROOM_URL, SITE_URL } from "../connection/address.ts";
import { leaveHandover, takeHandover } from "../connection/handover.ts";
import { requestLink } from "../connection/requests.ts";
import { askAccess, type Requester } from "../connection/routes.ts";
import { Keyring } from "../keys/keyring.ts";
import { focusTerminal, hasUnsentText, typeWhenReady } from "../terminal/terminal_pane.tsx";
import { tell } from "../ui/dialogs.tsx";
import { local, session } from "../ui/storage.ts";

const NAME = "threados.name";
const SEAT = "threados.seat";

export const MAX_PANES = 6;

type WayIn = Pick<ProtocolClientOptions, "name" | "parent" | "resume">;

export interface Pane {
  id: number;
  connection: ProtocolClient;
}

export class Workspace {
  readonly keyring: Keyring = new Keyring({
    room: ROOM_NAME,
    paths: { room: ROOM_URL.pathname, site: SITE_URL.pathname },
    storage: { tab: session, browser: local },
    askAccess: (key) => askAccess(key, this.request),
  });
  /** Asks one of the room's routes, without a thread. */
  readonly request: Requester;
  /** The page has come in by a link with this fragment. */
  readonly followed: Emitter<string> = new Emitter();
  readonly panes: Signal<Pane[]> = signal([]);
  readonly presence: Signal<{ people: Person[]; count: number }> = signal({ people: [], count: 0 });
  /** The connection that was last typed in. */
  readonly focused: Signal<ProtocolClient | undefined> = signal();

  /** The connection that speaks for the page: of those that are online, the first with the most rights. */
  readonly carrier: ReadonlySignal<ProtocolClient | undefined> = computed(() =>
    this.#connections().filter(({ state }) => state.value === "online").reduce<ProtocolClient | undefined>(
      (best, next) => !best || outranks(next.welcome.value!.role, best.welcome.value!.role) ? next : best,
      undefined,
    )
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

  /** All the threads of this tab are one person, also after a reload. */
  readonly #seat = session.get(SEAT) ?? randomId();
  readonly #newTransport: () => Transport;
  #lastPane = 0;

  /** A reload gets its threads back. */
  constructor(link: Link, newTransport: () => Transport & { request: Requester }) {
    this.#newTransport = newTransport;
    this.request = newTransport().request;
    session.set(SEAT, this.#seat);
    const { tokens, focused } = takeHandover();
    const resumed = (this.keyring.wasForgotten ? [] : tokens).map((resume) => this.#open({ resume }));
    if (resumed.length > 0) this.select(resumed[Math.max(0, tokens.indexOf(focused!))]);
    else if (this.keyring.key && !link.parent) this.#add({});
    this.follow(link);
  }

  /** A fork link adds a child, and a better key adds a thread with it. No link costs work or rights. */
  async follow(link: Link): Promise<void> {
    await this.#enter(link);
    this.followed.emit(link.fragment ?? "");
  }

  /** Types a command in a terminal that is free. After a reload, or in a page that is in use, none may be. */
  type(line: string): void {
    const isFree = (connection: ProtocolClient) =>
      !connection.isOver && !connection.busy.peek() && !hasUnsentText(connection);
    if (!this.#connections().some(isFree)) this.#add({});
    typeWhenReady(this.#connections().findLast(isFree)!, line);
  }

  async #enter({ parent, wantsRememberedKey, ...link }: Link): Promise<void> {
    const key = wantsRememberedKey ? this.keyring.remembered?.key : link.key;
    if (this.panes.value.length === 0 || this.refusal.value !== undefined) {
      return this.#startOver({ key, parent });
    }
    if (key && key !== this.keyring.key) await this.#offer(key);
    if (parent) this.#add({ parent });
  }

  /** Hears what every terminal of the page is told, now and later. */
  listen(listener: (message: ServerMessage, connection: ProtocolClient) => void): void {
    this.#forEach((connection) => connection.listen((message) => listener(message, connection)));
  }

  /** The same for the frames of a feature. */
  on<T>(schema: ZodMiniType<T>, listener: (frame: T, connection: ProtocolClient) => void): void {
    this.#forEach((connection) => connection.on(schema, (frame) => listener(frame, connection)));
  }

  /** Whether closing the page would lose anything. */
  get hasWork(): boolean {
    return this.#connections().some(hasWork);
  }

  async newThread(): Promise<void> {
    const isByForkLink = !this.keyring.key && !this.keyring.remembered &&
      (this.welcome.value?.pid ?? -1) >= 0;
    if (isByForkLink && !await askAccess(undefined, this.request).catch(() => undefined)) {
      throw new Error("A new thread needs the room's link, and you came by a fork link. Fork still works.");
    }
    this.#add({});
  }

  async fork(): Promise<void> {
    const parent = this.focused.value ?? this.carrier.value;
    if (parent?.state.value !== "online") {
      throw new Error("Cannot fork: the terminal that you last used is not connected. Choose another.");
    }
    this.#add({ parent: await forkToken(parent), name: chosen(parent.context.value.name) });
  }

  /** Makes it the terminal that Fork forks, and gives it the keyboard. */
  select(connection: ProtocolClient): void {
    focusTerminal(this.focused.value = connection);
  }

  close(pane: Pane): void {
    this.panes.value = this.panes.value.filter((other) => other !== pane);
    pane.connection.close();
    const connections = this.#connections();
    const next = connections.find((other) => other === this.focused.value) ?? connections.at(-1);
    if (next) this.select(next);
  }

  /** The page is going away, perhaps to come straight back. */
  leave(): void {
    const tokens = this.#connections().flatMap(({ resume }) => resume ?? []);
    if (!this.keyring.isForgotten) leaveHandover({ tokens, focused: this.focused.value?.resume });
    for (const connection of this.#connections()) connection.leave();
  }

  /** The browser has kept the page, and shows it again. */
  comeBack(): void {
    takeHandover();
    if (this.keyring.isForgotten) return location.reload();
    for (const connection of this.#connections()) connection.comeBack();
  }

  #startOver({ key, parent }: Link): void {
    if (key) this.keyring.take(key);
    this.#replace(this.panes.value, { parent });
  }

  async #offer(key: string): Promise<void> {
    try {
      const { offered, held, isTaken } = await this.keyring.offer(key);
      if (isTaken) this.#replace(this.panes.value.filter(({ connection }) => !hasWork(connection)), {});
      else if (offered.role !== held!.role) {
        tell(`You are still the ${held!.role} here. To be a ${offered.role}, open that link in a new tab.`);
      }
    } catch (error) {
      tell(`That link was not used, and nothing has changed: ${(error as Error).message}.`, {
        isFailure: true,
      });
    }
  }

  /** The new terminal comes first, since a page always has one. */
  #replace(panes: Pane[], options: WayIn): void {
    this.#add(options);
    for (const pane of panes) this.close(pane);
  }

  #forEach(start: (connection: ProtocolClient) => () => void): void {
    effect(() => {
      const stops = this.#connections().map(start);
      return () => stops.forEach((stop) => stop());
    });
  }

  #connections(): ProtocolClient[] {
    return this.panes.value.map(({ connection }) => connection);
  }

  #connect(options: WayIn): ProtocolClient {
    const connection = new ProtocolClient(this.#newTransport(), {
      keys: this.keyring,
      hello: { terminal: true, keyCounts: true, loaded: true, seat: this.#seat },
      name: local.get(NAME),
      ...options,
    });
    connection.listen((message) => {
      if (message.type !== "room") return;
      const [address, fragment] = message.url.split("#");
      const key = credentialsIn(fragment).key!;
      this.keyring.remember({ room: message.name, url: address, role: "operator", isServerKey: false, key });
    });
    return connection;
  }

  /** Opens a terminal, and gives it the keyboard. */
  #add(options: WayIn): void {
    this.select(this.#open(options));
  }

  #open(options: WayIn): ProtocolClient {
    const connection = this.#connect(options);
    let name: string | undefined;
    connection.listen((message) => {
      if (message.type === "presence") this.presence.value = message;
      if (message.type === "welcome") name = message.name;
      // If the server does not answer now, the next welcome asks again.
      if (message.type === "welcome" || message.type === "credentials") {
        this.keyring.confirm().catch(() => {});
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
    return connection;
  }
}

/** Open files, a command that runs, or a line that is not sent yet. */
function hasWork(connection: ProtocolClient): boolean {
  const { isOver, context, busy } = connection;
  return !isOver && (Boolean(context.value.openFiles) || busy.value || hasUnsentText(connection));
}

/** The name, unless the server made it up. */
function chosen(name = ""): string | undefined {
  return isMadeUp(name) ? undefined : name;
}

async function forkToken(parent: ProtocolClient | undefined): Promise<string | undefined> {
  return credentialsIn(new URL(await requestLink(parent, "fork")).hash).parent;
}
