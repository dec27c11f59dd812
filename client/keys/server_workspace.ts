// The page's threads in a room on a server: its keys, the links that it follows, and the way back after a reload.

import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { randomId } from "../../core/base/ids.ts";
import { credentialsIn, type Person, type ServerMessage } from "../../core/protocol/frames.ts";
import { type Link, ROOM_NAME, ROOM_URL, SITE_URL } from "../connection/address.ts";
import { askAccess } from "../connection/routes.ts";
import { request, SERVER, serverTransport } from "../connection/server.ts";
import { hasWork, type Pane, type WayIn, Workspace } from "../page/workspace.ts";
import { tell } from "../ui/dialogs.tsx";
import { local, session } from "../ui/storage.ts";
import { Keyring } from "./keyring.ts";
import { isTraceOf, removeTraces } from "./traces.ts";

const SEAT = "threados.seat";

/** The resume tokens of the terminals, and that of the one with the keyboard, for the page that a reload brings. */
const TOKENS = `threados.threads ${ROOM_URL.pathname}`;
const FOCUS = `threados.focus ${ROOM_URL.pathname}`;

export class ServerWorkspace extends Workspace {
  readonly keyring: Keyring;
  readonly presence: Signal<{ people: Person[]; count: number }> = signal({ people: [], count: 0 });

  /** Why the server lets no thread of this page in. */
  readonly refusal: ReadonlySignal<string | undefined> = computed(() =>
    this.connections.every(({ state }) => state.value === "refused")
      ? this.connections[0]?.reason.value
      : undefined
  );

  /** A reload gets its threads back. */
  constructor(link: Link) {
    const keys = new Keyring({
      room: ROOM_NAME,
      paths: { room: ROOM_URL.pathname, site: SITE_URL.pathname },
      storage: { tab: session, browser: local },
      askAccess: (key) => askAccess(key, request),
    });
    // All the threads of this browser are one person.
    const seat = local.get(SEAT) ?? randomId();
    local.set(SEAT, seat);
    super({
      keys,
      newTransport: serverTransport,
      hello: { loaded: true, seat },
      storageName: ROOM_URL.pathname,
      isAlone: false,
      source: SERVER,
    });
    this.keyring = keys;
    // A page of a forgotten room goes on working, but stores nothing more. Only it can clear its tab's storage.
    local.isWithheld = session.isWithheld = (item) => isTraceOf(ROOM_NAME, item) && keys.isForgotten;
    addEventListener("storage", () => keys.isForgotten && removeTraces(ROOM_NAME, [session]));
    if (keys.wasForgotten) removeTraces(ROOM_NAME, [session]);
    this.listen((message) => this.#hear(message));
    const { tokens, focused } = takeHandover();
    const resumed = (keys.wasForgotten ? [] : tokens).map((resume) => this.open({ resume }));
    if (resumed.length > 0) this.select(resumed[Math.max(0, tokens.indexOf(focused!))]);
    else if (keys.key && !link.parent) this.add({});
    this.follow(link);
  }

  override async newThread(): Promise<void> {
    const isByForkLink = !this.keyring.key && !this.keyring.remembered &&
      (this.welcome.value?.pid ?? -1) >= 0;
    if (isByForkLink && !await askAccess(undefined, request).catch(() => undefined)) {
      throw new Error("A new thread needs the room's link, and you came by a fork link. Fork still works.");
    }
    this.add({});
  }

  /** The page is going away, perhaps to come straight back. */
  leave(): void {
    const tokens = this.connections.flatMap(({ resume }) => resume ?? []);
    if (!this.keyring.isForgotten) {
      session.set(TOKENS, tokens.join(" "));
      session.set(FOCUS, this.focused.value?.resume ?? "");
    }
    for (const connection of this.connections) connection.leave();
  }

  /** The browser has kept the page, and shows it again. */
  comeBack(): void {
    takeHandover();
    if (this.keyring.isForgotten) return location.reload();
    for (const connection of this.connections) connection.comeBack();
  }

  #hear(message: ServerMessage): void {
    if (message.type === "presence") this.presence.value = message;
    // If the server does not answer now, the next welcome asks again.
    if (message.type === "welcome" || message.type === "credentials") this.keyring.confirm().catch(() => {});
    if (message.type === "room") {
      const [address, fragment] = message.url.split("#");
      const key = credentialsIn(fragment).key!;
      this.keyring.remember({ room: message.name, url: address, role: "operator", isServerKey: false, key });
    }
  }

  /** A fork link adds a child, and a better key adds a thread with it. No link costs work or rights. */
  async follow({ parent, wantsRememberedKey, ...link }: Link): Promise<void> {
    const key = wantsRememberedKey ? this.keyring.remembered?.key : link.key;
    if (this.panes.value.length === 0 || this.refusal.value !== undefined) {
      if (key) this.keyring.take(key);
      return this.#replace(this.panes.value, { parent });
    }
    if (key && key !== this.keyring.key) await this.#offer(key);
    if (parent) this.add({ parent });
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
  #replace(panes: Pane[], wayIn: WayIn): void {
    this.add(wayIn);
    for (const pane of panes) this.close(pane);
  }
}

/** They are stored only while the page is away, so a duplicated tab finds none, and takes a thread of its own. */
function takeHandover(): { tokens: string[]; focused: string | undefined } {
  const [tokens = "", focused] = [TOKENS, FOCUS].map((item) => session.get(item));
  for (const item of [TOKENS, FOCUS]) session.remove(item);
  return { tokens: tokens.split(" ").filter(Boolean), focused };
}
