// The join link as a QR code that the back row can scan.

import type { JSX } from "preact";
import { encode } from "uqr";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { isOnThisComputer } from "../connection/reach.ts";
import { requestLink } from "../connection/requests.ts";
import { ask } from "../ui/dialogs.tsx";
import { Warning } from "../ui/widgets.tsx";

export async function showJoinCode(connection: ProtocolClient | undefined): Promise<void> {
  const url = await requestLink(connection, "join");
  const body = (
    <>
      <QrCode text={url} />
      {isOnThisComputer(url) && (
        <Warning>
          This link works only on the server's own computer. For phones, start the server with --host 0.0.0.0.
        </Warning>
      )}
    </>
  );
  await ask({ title: "Scan to join", body, dismiss: "Done" });
}

/** Always black on white, with the margin that scanners need. */
function QrCode({ text }: { text: string }): JSX.Element {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => isDark ? `M${x} ${y}h1v1h-1z` : ""));
  return (
    <svg class="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label="QR code of the join link">
      <rect width={size} height={size} fill="#fff" />
      <path d={squares.join("")} fill="#000" shape-rendering="crispEdges" />
    </svg>
  );
}
