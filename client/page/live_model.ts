// Feeds the inspector from the server, for only as long as someone can see it.

import { effect, type ReadonlySignal } from "@preact/signals";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { request, requestBytes } from "../connection/requests.ts";
import { Model } from "../inspector/model.ts";
import { steadyFeed } from "../inspector/steady_feed.ts";
import { watched } from "../ui/preferences.ts";

const tabIsVisible = watched(document, "visibilitychange", () => !document.hidden);

export function liveModel(
  carrier: ReadonlySignal<ProtocolClient | undefined>,
  isShown: ReadonlySignal<boolean>,
): Model {
  const model = new Model({
    block: (block) =>
      request(carrier.peek(), {
        question: { type: "block", block },
        pick: (message) => message.type === "block" && message.block === block && message,
      }),
    peek: (file) => requestBytes(carrier.peek(), file),
  });

  const feed = steadyFeed(model);
  effect(() => {
    const connection = carrier.value;
    // Reading the welcome runs this again after each one.
    if (!connection?.welcome.value || !isShown.value || !tabIsVisible.value) return;
    const stopListening = connection.listen((message) => message.type === "inspection" && feed(message));
    connection.send({ type: "inspect", on: true });
    return () => {
      stopListening();
      connection.send({ type: "inspect", on: false });
    };
  });
  return model;
}
