// Commands about rooms: who is there, their links and their rules.

import { SystemError } from "../fs/errors.ts";
import { RULE_SETS } from "../fs/modes.ts";
import { DEPARTURES } from "../kernel/departures.ts";
import { type Command, command } from "../shell/command.ts";
import type { Invocation } from "../shell/invocation.ts";
import { choice, one, optional, yes } from "../shell/params.ts";
import { records } from "../shell/tables.ts";
import { plainWord } from "../text/lookalikes.ts";
import { quote } from "../text/mod.ts";
import { createRoom, forkLink, linksToHandOn, needsServer, renewLinks } from "./links.ts";
import { PARTICIPANT, type Participant } from "./room.ts";
import type { Settings } from "./settings.ts";
import { type Links, MAIN_ROOM, type RoomServer } from "./site.ts";

export function showLinks({ operator, join, viewer }: Links): string {
  return Object.entries({ Operator: operator, Join: join, Viewer: viewer })
    .map(([role, link]) => link ? `${role} link: ${link}\n` : "").join("");
}

/** A page may be on a projector, so it is told which link must not be read there. */
function handOut(links: Required<Links>, { shell: { audience } }: Invocation): string {
  audience?.act({ kind: "operatorLink", url: links.operator });
  return showLinks(links);
}

function linksToShow(invocation: Invocation): Links {
  const links = linksToHandOn(invocation.service(PARTICIPANT));
  if (links.viewer) return links;
  throw new SystemError("EPERM", "you came in by a fork link, so you have no link to hand on");
}

function serverForOperator({ room, session }: Participant, action: string): RoomServer {
  if (session.admission === "server key") return room.server ?? needsServer();
  throw new SystemError("EPERM", `only the server's operator may ${action}`);
}

/** Changes the rules, and then tells everyone else the `news`. */
async function configure(
  invocation: Invocation,
  { settings, news }: { settings: Partial<Settings>; news: string },
): Promise<void> {
  const { room, session } = invocation.service(PARTICIPANT);
  invocation.view.requireOperator("change the room's rules");
  await room.changeSettings(settings, session);
  room.announce(`${session.tcb.label} ${news}`, session.tcb.tid);
}

const roomName = one("NAME", plainWord);

const ROOM_FAMILY: Command[] = [
  command({
    name: "room new",
    summary: "make a room with a disk of its own, and print its links",
    details: "For members of the main room. NAME has lower-case letters, digits and hyphens.",
    params: { name: roomName },
    isPrivate: true,
    run: async ({ name }, invocation) =>
      handOut(await createRoom(name, invocation.service(PARTICIPANT)), invocation),
  }),
  command({
    name: "room list",
    summary: "list the rooms, for the server's operator",
    params: {},
    async run(_, invocation) {
      const { columns } = invocation;
      const rooms = await serverForOperator(invocation.service(PARTICIPANT), "list the rooms").listRooms();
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
    async run({ name, yes }, invocation) {
      const participant = invocation.service(PARTICIPANT);
      const server = serverForOperator(participant, "delete a room");
      if (name === MAIN_ROOM) throw new SystemError("EINVAL", "the main room cannot be deleted");
      await server.requireRoom(name);
      if (!yes) {
        await invocation.confirm(`this deletes the room ${quote(name)}, its disk and its snapshots for good`);
      }
      await invocation.shell.pace();
      await server.deleteRoom(name, participant.session);
    },
  }),
  command({
    name: "room links",
    summary: "print the links that let others join or watch",
    params: {},
    isPrivate: true,
    run: (_, invocation) => showLinks(linksToShow(invocation)),
  }),
  command({
    name: "room qr",
    summary: "show the join link as a large QR code",
    params: {},
    run(_, invocation) {
      linksToShow(invocation); // it throws where there is no link to show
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
      return handOut(await renewLinks(invocation.service(PARTICIPANT)), invocation);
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
];

export const ROOM_COMMANDS: Command[] = [
  ...ROOM_FAMILY.map((command) => ({ ...command, needsOthers: true })),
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
  command({
    name: "rules",
    summary: "show or set whether the calls follow the assignment or Linux",
    details: ["After the operator's rules linux:", ...Object.values(DEPARTURES).map((text) => `- ${text}`)]
      .join("\n"),
    params: { rules: optional(choice(RULE_SETS)) },
    run({ rules }, invocation) {
      if (!rules) return `${invocation.view.ruleSet}\n`;
      return configure(invocation, { settings: { rules }, news: `set the rules to ${rules}` });
    },
  }),
];

export const PEOPLE_COMMANDS: Command[] = [
  command({
    name: "who",
    summary: "list who is connected",
    params: {},
    run(_, invocation) {
      const { view: { self }, columns } = invocation;
      const rows = invocation.service(PARTICIPANT).room.people()
        .map(({ tid, name, role, away }) => [tid, name, role, away ? "away" : tid === self.tid ? "you" : ""]);
      return records(rows, { header: ["TID", "NAME", "ROLE"], columns });
    },
  }),
  command({
    name: "fork",
    summary: "print a link that opens as a child of this thread",
    inHelp: ["Run threads", "fork"],
    details: "The child gets a copy of your descriptors, so it shares their seek pointers.\n" +
      "The link works while this thread lives, and gives your role, but never more than member.",
    params: {},
    isPrivate: true,
    run(_, invocation) {
      const url = forkLink(invocation.service(PARTICIPANT));
      invocation.shell.audience?.act({ kind: "forkLink", url });
      // Where no other page could open the link, this one opens the child by itself.
      return invocation.room.isAlone ? undefined : `${url}\n`;
    },
  }),
];
