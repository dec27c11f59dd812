// Who gets in, and what goes up and down.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { get, request as httpRequest } from "node:http";
import { buildClient } from "../../client/build.ts";
import { Client, credentialsOf, until } from "../support/client.ts";
import { boot, bytes, imageWith } from "../support/kernel.ts";
import { stoppedAfterEach } from "../support/server.ts";

/** `fetch` will not send a Host of our choosing. */
const statusWith = (url, headers) =>
  new Promise((resolve) =>
    get(url, { headers, agent: false }, (response) => resolve(response.resume().statusCode))
  );

/** A PUT whose body the test sends when it likes. */
function beginPut(url, headers) {
  const request = httpRequest(url, { method: "PUT", headers, agent: false });
  const status = new Promise((resolve) =>
    request.on("response", (response) => resolve(response.resume().statusCode))
  );
  return { request, status };
}

/** Requests with the key in a link. */
function as(link) {
  const { key } = credentialsOf(link);
  return async (path, body?, conditions = {}) => {
    const headers = { ...key && { authorization: `Bearer ${key}` }, ...conditions };
    const response = await fetch(new URL(path, link), {
      method: body === undefined ? "GET" : "PUT",
      body,
      headers,
    });
    const bytes = await response.bytes();
    const json = response.headers.get("content-type")?.includes("json") &&
      JSON.parse(new TextDecoder().decode(bytes));
    return { status: response.status, headers: response.headers, bytes, ...json };
  };
}

describe("getting in", () => {
  const start = stoppedAfterEach();

  it("gives no rights for being on loopback, and refuses a wrong key", async () => {
    const server = await start();
    expect((await (await server.connect()).call("format", { files: 8 })).error.code).toBe("EPERM");
    const client = await Client.open(server.url);
    expect((await client.ask({ type: "hello", key: "guess" }, "error")).code).toBe("EACCES");
    expect((await client.closed).code).toBe(1008);
  });

  it("needs the join key when it is set or there is a public URL, on the socket and on every route", async () => {
    for (
      const options of [{ fixedKeys: { member: "class" } }, { publicUrl: new URL("https://example.edu/") }]
    ) {
      const server = await start({ ...options, limits: { wrongKeyMs: 1 } });
      await expect(Client.connect(server.url)).rejects.toThrow("needs a key");
      expect((await server.connect()).welcome.role).toBe("member");
      const requests = [["file?name=f"], ["file?name=f", "x"], ["disk"], ["disk", "x"]];
      expect(
        await Promise.all(requests.map(async ([path, body]) => (await as(server.url)(path, body)).status)),
      )
        .toEqual([401, 401, 401, 401]);
    }
  });

  it("holds back the answer to repeated wrong keys, and not to a right one", async () => {
    const server = await start({ limits: { wrongKeyMs: 500 } });
    const order = [];
    const guesses = [1, 2].map(() => server.connect({ key: "guess" }).catch(() => order.push("wrong")));
    await Promise.race(guesses);
    await server.operator().then(() => order.push("right"));
    await Promise.all(guesses);
    expect(order).toEqual(["wrong", "right", "wrong"]);
  });

  it("refuses a foreign Origin, and without a join key a foreign Host", async () => {
    const [open, keyed] = [await start(), await start({ fixedKeys: { member: "class" } })];
    for (const origin of ["http://evil.example", "null", "http://127.0.0.1:1"]) {
      await expect(Client.open(keyed.url, { origin })).rejects.toThrow("403");
      expect(await statusWith(`${open.url}file?name=f`, { origin })).toBe(403);
    }
    await Client.connect(open.url, {}, { origin: open.url.slice(0, -1) });
    await expect(Client.open(open.url, { headers: { host: "evil.example" } })).rejects.toThrow("403");
    const hosts = [[open, "evil.example"], [open, `localhost:${open.port}`], [keyed, "lab.example"]];
    expect(await Promise.all(hosts.map(([{ url }, host]) => statusWith(`${url}healthz`, { host })))).toEqual([
      403,
      200,
      200,
    ]);
  });

  it("answers a request that offers HTTP/2 as it is, body included", async () => {
    const server = await start();
    const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "AAMAAABk" };
    expect(await statusWith(`${server.url}healthz`, headers)).toBe(200);
    const { request, status } = beginPut(`${server.url}file?name=f`, headers);
    request.end("hello");
    expect(await status).toBe(200);
    expect(await (await server.connect()).out("cat f")).toBe("hello");
  });

  it("tells what a key gives, whatever its characters", async () => {
    const { url } = await start({ fixedKeys: { operator: "größe 東+" } });
    const headers = { authorization: `Encoded ${encodeURIComponent("größe 東+")}` };
    expect(await (await fetch(`${url}role`, { headers })).json())
      .toEqual({ room: "main", url, role: "operator", isServerKey: true });
  });

  it("serves the page under a strict policy, its assets for good, and nothing beside them", async () => {
    await buildClient();
    const request = as((await start()).url);
    const page = await request("");
    expect(page.headers.get("content-security-policy")).toMatch(
      /default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    const [asset] = new TextDecoder().decode(page.bytes).match(/assets\/[\w.-]+\.js/);
    expect((await request(asset)).headers.get("cache-control")).toContain("immutable");
    for (
      const path of ["assets/..%2Findex.html", "assets/none.js", "r/..%2F..%2Fetc/", "r/none/", "deno.json"]
    ) {
      expect((await request(path)).status).toBe(404);
    }
  });
});

describe("transfers", () => {
  const start = stoppedAfterEach();

  it("carry a file byte for byte, as an attachment, and ask before replacing", async () => {
    const request = as((await start()).joinLink);
    const path = `file?name=${encodeURIComponent('é"<b>.html')}`;
    expect((await request(path, bytes(136_704))).size).toBe(136_704);
    expect(await request(path, "new")).toMatchObject({ status: 409, code: "EEXIST" });
    const { bytes: downloaded, headers } = await request(path);
    expect(downloaded).toEqual(bytes(136_704));
    expect(headers.get("content-type")).toBe("application/octet-stream");
    expect(headers.get("content-disposition")).toBe("attachment; filename*=UTF-8''%C3%A9%22%3Cb%3E.html");
    expect((await request(`${path}&replace=1`, "new")).size).toBe(3);
  });

  it("refuse what does not fit with the limit, and write nothing", async () => {
    const server = await start({ blocks: 30 });
    const request = as(server.joinLink);
    expect(await request("file?name=f", bytes(136_705))).toMatchObject({
      status: 413,
      message: expect.stringContaining("136,704"),
    });
    expect((await request(`file?name=${"n".repeat(31)}`, "x")).message).toContain("limit is 30 characters");
    expect((await request("file?name=f", bytes(20_000))).code).toBe("ENOSPC");
    expect((await as(server.viewerLink)("file?name=f", "x")).status).toBe(403);
    expect(await (await server.connect()).out("ls; ps")).toMatch(/^TID.*\n.*\n$/);
  });

  it("let only the server's operator load a disk that is larger than a new one", async () => {
    const server = await start();
    const [link] = (await (await server.connect()).out("room new lab")).match(/http\S+/);
    const { image } = boot({ blocks: 1001 }).kernel;
    expect((await as(link)("disk", image)).message).toContain("512,000 bytes");
    expect((await as(server.operatorLink)("r/lab/disk", image)).verdict).toBe("clean");
  });

  for (const path of ["disk", "file?name=new"]) {
    it(`change nothing by PUT ${path} if the key was renewed while the body came`, async () => {
      const server = await start({ blocks: 200 });
      const operator = await server.operator();
      const [link] = (await operator.out("room new a")).match(/http\S+/);
      const inside = await Client.connect(link);
      const body = path === "disk" ? await imageWith("new") : bytes(100);
      const authorization = `Bearer ${credentialsOf(server.operatorLink).key}`;
      const { request, status } = beginPut(`${server.url}r/a/${path}`, { authorization });
      await server.hasAdmitted(() => request.write(body.subarray(0, 10)));
      await operator.out("room renew");
      request.end(body.subarray(10));
      expect(await status).toBe(401);
      expect(await inside.out("ls")).toBe("");
    });
  }

  it("are stored although their room was unloaded while the body came", async () => {
    const server = await start({ limits: { idleRoomMs: 200 } });
    const [link] = (await (await server.operator()).out("room new a")).match(/http\S+/);
    const { request, status } = beginPut(`${server.url}r/a/file?name=f`, {
      authorization: `Bearer ${credentialsOf(link).key}`,
    });
    await server.hasAdmitted(() => request.write("sl"));
    await until(() => server.rooms.loaded().length === 1);
    request.end("ow");
    expect(await status).toBe(200);
    expect(await (await Client.connect(link)).out("cat f")).toBe("slow");
  });

  it("with a thread's token are that thread's own calls, and start no other", async () => {
    const server = await start();
    const ada = await server.connect({ name: "ada" });
    const headers = { authorization: `Bearer ${ada.welcome.resume}` };
    const send = async (path, body?) =>
      await (await fetch(server.url + path, { headers, body, method: body === undefined ? "GET" : "PUT" }))
        .text();
    await send("file?name=f", "up");
    expect(await send("file?name=f")).toBe("up");
    expect(JSON.parse(await send("rooms?name=team", "")).operator).toMatch(/\/r\/team\/#key=/);
    expect(await ada.out("calls")).toMatch(
      /^1 +ada \(thread 1\) started.\n2 +ada \(thread 1\): put\("f".*\n$/,
    );
    expect((await until(() => ada.changes[0])).file).toBe("f");
  });

  it("leave Authorization to a proxy that wants a password", async () => {
    const server = await start();
    const roleWith = async (headers) =>
      (await (await fetch(`${server.url}role`, { headers: { authorization: "Basic YTpi", ...headers } }))
        .json()).role;
    expect(await roleWith({})).toBe("member");
    const { key } = credentialsOf(server.operatorLink);
    expect(await roleWith({ "ThreadOS-Authorization": `Bearer ${key}` })).toBe("operator");
  });

  it("let the operator alone download and replace the disk, and keep the old one", async () => {
    const server = await start();
    const [member, operator] = [as(server.joinLink), as(server.operatorLink)];
    const client = await server.operator();
    await client.out("open old w; sync");
    const { sys, kernel } = boot({ blocks: 200 });
    await sys.put("new", "x");
    expect((await member("disk")).status).toBe(403);
    expect((await member("disk", kernel.image)).status).toBe(403);
    expect((await operator("disk")).bytes).toEqual(Deno.readFileSync(server.disk));
    expect((await operator("disk", "not a disk")).message).toContain("not a ThreadOS disk");
    expect((await operator("disk", kernel.image)).verdict).toBe("clean");
    expect((await client.next(({ type }) => type === "notice")).text).toContain("files were closed");
    await server.restart();
    expect(await (await server.operator()).out("ls; snapshot restore auto-1-load -y; ls")).toBe("new\nold\n");
  });
});

describe("a conditional save", () => {
  const start = stoppedAfterEach();
  const PATH = "file?name=f";
  const STALE = { status: 412, code: "ESTALE" };

  /** A file "f" that holds "one", and the condition that it still does. */
  async function startWithFile() {
    const server = await start();
    const [request, other] = [as(server.joinLink), await server.connect()];
    await other.out("echo -n one > f");
    const tag = (await request(PATH)).headers.get("etag");
    return { server, request, other, tag, unchanged: { "if-match": tag } };
  }

  it("can learn without an error that its file is new", async () => {
    const { request } = await startWithFile();
    expect((await request("file?name=new&optional=1")).status).toBe(204);
    expect((await request(`${PATH}&optional=1`)).status).toBe(200);
  });

  it("replaces the version that was read, and gives the tag of the new one", async () => {
    const { server, request, unchanged } = await startWithFile();
    await server.restart();
    const saved = await request(PATH, "two", unchanged);
    expect(saved).toMatchObject({ status: 200, size: 3 });
    expect(saved.headers.get("etag")).toBe((await request(PATH)).headers.get("etag"));
    expect(await request(PATH, "three", unchanged)).toMatchObject(STALE);
  });

  it("leaves a file alone that was changed, deleted or created meanwhile", async () => {
    const { request, other, unchanged } = await startWithFile();
    await other.out("echo -n two > f");
    expect(await request(`${PATH}&replace=1`, "mine", unchanged)).toMatchObject(STALE);
    expect(await request(PATH, "mine", { "if-none-match": "*" })).toMatchObject(STALE);
    expect(await other.out("cat f; rm f")).toBe("two");
    expect(await request(PATH, "mine", unchanged)).toMatchObject(STALE);
    expect(await request(PATH, "mine", { "if-match": "*" })).toMatchObject(STALE);
    expect((await request(PATH, "mine", { "if-none-match": "*" })).status).toBe(200);
  });

  it("knows its tag after a proxy has changed it, and in a list", async () => {
    const { request, tag } = await startWithFile();
    for (const changed of [`W/${tag}`, tag.replace(/"$/, '-gzip"'), `"other", ${tag}`]) {
      expect((await request(PATH, "one", { "if-match": changed })).status).toBe(200);
    }
    expect(await request(PATH, "one", { "if-match": "" })).toMatchObject(STALE);
  });

  it("sees a change that is made while its body arrives", async () => {
    const { server, other, unchanged } = await startWithFile();
    const { request, status } = beginPut(server.url + PATH, unchanged);
    await server.hasAdmitted(() => request.write("mi"));
    await other.out("echo -n two > f");
    request.end("ne");
    expect(await status).toBe(412);
    expect(await other.out("cat f")).toBe("two");
  });

  it("succeeds for exactly one of many who save at once", async () => {
    const { request, other, unchanged } = await startWithFile();
    const answers = await Promise.all(Array.from({ length: 12 }, (_, i) => request(PATH, `${i}`, unchanged)));
    const winners = answers.flatMap(({ status }, i) => status === 200 ? `${i}` : []);
    expect(winners).toEqual([await other.out("cat f")]);
  });
});
