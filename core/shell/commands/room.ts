// Commands about rooms: their links and their rules.

import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { choice, one, optional, yes } from "../params.ts";
import type { Links, RoomRules } from "../room.ts";
import { records } from "../tables.ts";

export function showLinks({ operator, join, viewer }: Links): string {
  return Object.entries({ Operator: operator, Join: join, Viewer: viewer })
    .map(([role, link]) => link ? `${role} link: ${link}\n` : "").join("");
}

/** A page may be on a projector, so it is told which link must not be read there. */
function handOut(links: Required<Links>, { shell: { terminal } }: Invocation): string {
  if (terminal.interactive) terminal.act({ kind: "operatorLink", url: links.operator });
  return showLinks(links);
}

function configure(
  { view, room }: Invocation,
  { settings, news }: { settings: RoomRules; news: string },
): Promise<void> {
  view.requireOperator("change the room's rules");
  return room.configure(settings, `${view.self.label} ${news}`);
}

const roomName = one("NAME", plainWord);

export const ROOM_COMMANDS: Command[] = [
  command({
    name: "room new",
    summary: "make a room with a disk of its own, and print its links",
    details: "For members of the main room. NAME has lower-case letters, digits and hyphens.",
    params: { name: roomName },
    isPrivate: true,
    run: async ({ name }, invocation) => handOut(await invocation.room.createRoom(name), invocation),
  }),
  command({
    name: "room list",
    summary: "list the rooms, for the server's operator",
    params: {},
    async run(_, { room, columns }) {
      const rooms = await room.listRooms();
      return records(rooms.map(({ name, connections }) => [name, connections]), {
        header: ["NAME", "CONNECTIONS"],
        columns,
      });
    },
  }),
  command({
    name: "room delete",
    summary: "delete a room, for the server's operator",
    params: { name: roomName, yes },
    run: ({ name, yes }, invocation) =>
      invocation.room.deleteRoom(name, async () => {
        if (!yes) {
          await invocation.confirm(
            `this deletes the room ${quote(name)}, its disk and its snapshots for good`,
          );
        }
        await invocation.shell.pace();
      }),
  }),
  command({
    name: "room links",
    summary: "print the links that let others join or watch",
    params: {},
    isPrivate: true,
    run: (_, { room }) => showLinks(room.links()),
  }),
  command({
    name: "room qr",
    summary: "show the join link as a large QR code",
    params: {},
    run(_, invocation) {
      invocation.room.links(); // it throws where there is no link to show
      invocation.act({ kind: "qr" });
    },
  }),
  command({
    name: "room renew",
    summary: "make new links, for the operator",
    details: "The old keys and all fork and resume tokens stop working, so everyone else is disconnected.",
    params: {},
    isPrivate: true,
    async run(_, invocation) {
      invocation.view.requireOperator("renew the links");
      return handOut(await invocation.room.renewLinks(), invocation);
    },
  }),
  command({
    name: "room readonly",
    summary: "show or set whether only the operator may write",
    params: { state: optional(choice(["on", "off"])) },
    run({ state }, invocation) {
      if (!state) return invocation.view.readOnlyForMembers ? "on\n" : "off\n";
      const news = state === "on" ? "made the room read-only" : "made the room writable again";
      return configure(invocation, { settings: { readOnlyForMembers: state === "on" }, news });
    },
  }),
  command({
    name: "sharing",
    summary: "show or set the rule for opening a file that is open",
    details:
      "unix: anyone may open it in any mode.\nexclusive: many readers or one writer, and the others wait.",
    params: { rule: optional(choice(["unix", "exclusive"])) },
    run({ rule }, invocation) {
      if (!rule) return `${invocation.view.sharing}\n`;
      return configure(invocation, { settings: { sharing: rule }, news: `set sharing to ${rule}` });
    },
  }),
];
