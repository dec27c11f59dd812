// docs/nginx.conf at work on loopback: nginx with TLS, in front of two servers that share a folder.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe } from "#bdd";
import { buildClient } from "../../client/build.ts";
import { ROOT } from "../../server/packaging/tools.ts";
import { Client, credentialsOf } from "../support/client.ts";
import { freePorts, Process, serveCommand } from "./processes.ts";

const nginx = [...Deno.env.get("PATH").split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "nginx")).find((path) => existsSync(path));

if (!nginx) {
  if (Deno.env.get("CI")) throw new Error("The proxy tests must run in CI: install nginx.");
  console.warn("SKIPPED: the proxy tests. To run them, install nginx.");
}

/** `describe`, or `describe.skip` where there is no nginx. */
export const describeWithNginx = nginx ? describe : describe.skip;

export class Cluster {
  /** The two servers, each with its `port` and its `process`. */
  servers = [];
  url;
  operatorLink;
  #dir;
  #nginx;
  #certificate;
  #http;
  #clients = [];

  /** With `password`, nginx asks the user `class` for it. */
  async start({ password }: any = {}) {
    await buildClient();
    this.#dir = await Deno.makeTempDir({ prefix: "threados-" });
    await Deno.chmod(this.#dir, 0o755); // under root, nginx's workers are another user
    this.#certificate = await makeCertificate(this.#dir);
    this.#http = Deno.createHttpClient({ caCerts: [this.#certificate] });

    const [port, ...ports] = freePorts(3);
    this.url = `https://127.0.0.1:${port}/threados/`;
    this.servers = ports.map((port) => ({ port }));
    await writeConfiguration(this.#dir, [port, ...ports], password);
    this.#nginx = new Process([nginx, "-p", this.#dir, "-c", "nginx.conf"]);
    await Promise.all([
      this.#nginx.said(/start worker process/),
      ...this.servers.map((server) => this.startServer(server)),
    ]);
    [, this.operatorLink] = await this.servers[0].process.said(/Operator link: (\S+)/);
  }

  async startServer(server) {
    const shared = ["--shared", "--disk", join(this.#dir, "data/DISK"), "--public-url", this.url];
    server.process = new Process(serveCommand(["--port", server.port, ...shared]));
    await server.process.said(/listening on/);
  }

  get certificateFile() {
    return join(this.#dir, "threados.pem");
  }

  async connect(link) {
    const client = await Client.connect(link, {}, { ca: this.#certificate });
    this.#clients.push(client);
    return client;
  }

  /** Sends the key in the link's fragment, as the page does. */
  async fetch(link, { path = link, ...options } = {}) {
    const headers = { authorization: `Bearer ${credentialsOf(link).key}` };
    const init = { ...options, headers, client: this.#http };
    const response = await fetch(new URL(path, link), init);
    const bytes = await response.bytes();
    return { status: response.status, url: response.url, bytes, text: new TextDecoder().decode(bytes) };
  }

  /** Returns the new room's operator link. */
  async newRoom(name) {
    const operator = await this.connect(this.operatorLink);
    return (await operator.out(`room new ${name}`)).match(/Operator link: (\S+)/)[1];
  }

  /** Asks each server, past nginx, for a room that is in use. Only the one that has its lock may answer. */
  async holderOf(link) {
    const { pathname, hash } = new URL(link);
    const statuses = await Promise.all(this.servers.map(async ({ port }) => {
      return (await this.fetch(`http://127.0.0.1:${port}${pathname}${hash}`, { path: "disk" })).status;
    }));
    if (String(statuses.toSorted()) !== "200,503") throw new Error(`The servers answered ${statuses}`);
    return this.servers[statuses.indexOf(200)];
  }

  async stop() {
    await Promise.all(this.#clients.map((client) => client.drop()));
    this.#http?.close();
    await Promise.all([this.#nginx?.stop(), ...this.servers.map(({ process }) => process?.stop())]);
    await Deno.remove(this.#dir, { recursive: true });
  }
}

async function makeCertificate(dir) {
  const openssl = new Process([
    ..."openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=threados".split(" "),
    ..."-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE".split(" "),
    ...["-keyout", join(dir, "threados.key"), "-out", join(dir, "threados.pem")],
  ]);
  if (await openssl.status !== 0) throw new Error(openssl.output);
  return Deno.readTextFile(join(dir, "threados.pem"));
}

/** The shipped file, with other ports and paths, inside the least that nginx needs around it. */
async function writeConfiguration(dir, [port, first, second]: number[], password) {
  const substitutes = {
    "listen 443 ": `listen 127.0.0.1:${port} `,
    ":8431 ": `:${first} `,
    ":8432 ": `:${second} `,
    "/etc/ssl/certs/": `${dir}/`,
    "/etc/ssl/private/": `${dir}/`,
  };
  let shipped = await Deno.readTextFile(join(ROOT, "docs/nginx.conf"));
  for (const [original, substitute] of Object.entries(substitutes)) {
    if (!shipped.includes(original)) throw new Error(`docs/nginx.conf has no "${original}"`);
    shipped = shipped.replace(original, () => substitute);
  }
  await Deno.writeTextFile(join(dir, "passwords"), `class:{PLAIN}${password}\n`);
  const guard = password ? `auth_basic class; auth_basic_user_file ${dir}/passwords;` : "";
  const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((kind) => `${kind}_temp_path ${kind};`).join(" ");
  await Deno.writeTextFile(
    join(dir, "nginx.conf"),
    `daemon off; pid nginx.pid; error_log stderr notice; events {}
     http { access_log off; ${guard} ${temporaries}\n${shipped} }`,
  );
}
