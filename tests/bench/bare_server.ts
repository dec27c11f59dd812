// The baseline: Deno's own WebSocket server, which echoes JSON. With `broadcast` it also tells all the others.

const sockets = new Set<WebSocket>();
const change = JSON.stringify({
  type: "changes",
  changes: [{ kind: "write", file: "f", size: 64, tid: 1, by: "guest-1" }],
});

Deno.serve({
  hostname: "127.0.0.1",
  port: 0,
  onListen: ({ port }) => console.log(`http://127.0.0.1:${port}/`),
}, (request) => {
  const { socket, response } = Deno.upgradeWebSocket(request);
  sockets.add(socket);
  socket.onmessage = ({ data }) => {
    socket.send(JSON.stringify(JSON.parse(data)));
    if (Deno.args[0] === "broadcast") {
      for (const other of sockets) if (other !== socket) other.send(change);
    }
  };
  return response;
});
